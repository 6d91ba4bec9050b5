#include "support/world.hpp"

#include <petscsys.h>

#include <cstdlib>
#include <fstream>
#include <sstream>

#include "run/state.hpp"

namespace groundwire::test {
namespace {

const Session* current_session = nullptr;

}  // namespace

void set_session(const Session* session) { current_session = session; }

const Session& session() { return *current_session; }

// A LOBPCG that breaks down leaves objects behind. On MPI_COMM_WORLD they would outlive PETSc, and
// MPICH's MPI_Finalize would fail.
parallel::Comm world() { return parallel::Comm(PETSC_COMM_WORLD); }

Tuned::Tuned(const Tuning& tuning) { detail::Access::state(session()).tuning = tuning; }

Tuned::~Tuned() { detail::Access::state(session()).tuning = {}; }

Folder::Folder() {
  std::string name = std::filesystem::temp_directory_path() / "groundwire-XXXXXX";
  if (world().is_root()) {
    EXPECT_NE(mkdtemp(name.data()), nullptr);
  }
  world().broadcast_range(name);
  path_ = name;
}

Folder::~Folder() {
  MPI_Barrier(MPI_COMM_WORLD);
  std::error_code ignored;
  if (world().is_root()) std::filesystem::remove_all(path_, ignored);
}

std::string Folder::write(const std::string& name, const std::string& content) const {
  MPI_Barrier(MPI_COMM_WORLD);
  if (world().is_root()) std::ofstream(path(name), std::ios::binary) << content;
  MPI_Barrier(MPI_COMM_WORLD);
  return path(name);
}

std::string read_file(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

Network read_text(const std::string& content, const std::string& name) {
  const Folder folder;
  return Network::read(session(), folder.write(name, content));
}

void expect_error(ErrorKind kind, const std::string& part, const std::function<void()>& call) {
  try {
    call();
    ADD_FAILURE() << "no error that says: " << part;
  } catch (const Error& error) {
    EXPECT_EQ(error.kind(), kind) << error.what();
    EXPECT_THAT(error.what(), testing::HasSubstr(part));
  }
}

}  // namespace groundwire::test
