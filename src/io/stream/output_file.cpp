#include "io/stream/output_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <exception>
#include <filesystem>
#include <memory>
#include <random>
#include <system_error>

#include "graph/hash.hpp"
#include "groundwire/detail/text.hpp"
#include "io/stream/parallel_file.hpp"
#include "parallel/agreement.hpp"

namespace groundwire::io {
namespace {

namespace fs = std::filesystem;

constexpr mode_t kReadWriteForAll = 0666;  // Less the umask.
constexpr int kMostLinks = 40;

[[noreturn]] void fail_to_write(const std::string& path, int error) {
  fail(ErrorKind::input_output, "cannot write '{}': {}; choose another path, or {}", path,
       std::generic_category().message(error),
       error == ENOENT ? "create the folder" : "make room there");
}

void require(bool succeeded, const std::string& path) {
  if (!succeeded) fail_to_write(path, errno);
}

fs::path follow_links(fs::path path) {
  std::error_code error;
  for (int links = 0; links < kMostLinks && fs::is_symlink(path, error); ++links) {
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return path;
}

bool is_locked(const fs::path& path) {
  const int file = ::open(path.c_str(), O_WRONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
  if (file < 0) return errno != ENOENT;
  const bool is_taken = ::flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  ::close(file);
  return is_taken;
}

// A writer locks its draft, so a draft of this destination that has no lock is a killed run's, and
// so are the files whose names extend the draft's.
fs::path name_draft_and_remove_stale(const fs::path& destination) {
  const std::string prefix =
      fmt::format(".groundwire-{:016x}-", graph::hash_text(destination.filename().native()));
  const std::string draft = fmt::format("{}{:08x}", prefix, std::random_device()());
  const fs::path folder = destination.has_parent_path() ? destination.parent_path() : ".";
  std::error_code error;
  for (fs::directory_iterator file(folder, error), end; !error && file != end;
       file.increment(error)) {
    const std::string name = file->path().filename();
    if (name.starts_with(prefix) && !is_locked(folder / name.substr(0, draft.size())))
      ::unlink(file->path().c_str());
  }
  return folder / draft;
}

int create_new(const fs::path& path) {
  return ::open(path.c_str(), O_WRONLY | O_CLOEXEC | O_CREAT | O_EXCL, kReadWriteForAll);
}

// A new file beside the destination, which vanishes unless it takes the destination's place.
class OutputFile {
 public:
  explicit OutputFile(const std::string& path)
      : path_(path),
        destination_(follow_links(path)),
        draft_(is_written_in_place(path) ? fs::path() : name_draft_and_remove_stale(destination_)),
        descriptor_(draft_.empty() ? ::open(path.c_str(), O_WRONLY | O_CLOEXEC | O_APPEND)
                                   : create_new(draft_)) {
    require(descriptor_ >= 0, path_);
    if (!draft_.empty()) ::flock(descriptor_, LOCK_EX | LOCK_NB);
  }
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile() {
    if (!shared_draft_.empty()) ::unlink(shared_draft_.c_str());
    if (!draft_.empty()) ::unlink(draft_.c_str());
    ::close(descriptor_);
  }

  void write(std::string_view text) const { require(detail::write_all(descriptor_, text), path_); }

  /// The path of a second draft for all ranks to write, or nothing for a pipe or a device. On NFS,
  /// MPI-IO would wait for ever for the lock on the first.
  std::string create_shared_draft() {
    if (draft_.empty()) return "";
    shared_draft_ = draft_.native() + ".all";
    const int file = create_new(shared_draft_);
    require(file >= 0, path_);
    ::close(file);
    return shared_draft_;
  }

  void publish() const {
    if (draft_.empty()) return;
    require(::fsync(descriptor_) == 0, path_);
    replace_destination(draft_);
  }

  void publish_shared_draft() const { replace_destination(shared_draft_); }

 private:
  void replace_destination(const fs::path& draft) const {
    struct stat old {};
    if (::stat(destination_.c_str(), &old) == 0) ::chmod(draft.c_str(), old.st_mode & ALLPERMS);
    require(::rename(draft.c_str(), destination_.c_str()) == 0, path_);
  }

  std::string path_;  // As the user gave it, for errors.
  fs::path destination_;
  fs::path draft_;
  fs::path shared_draft_;
  int descriptor_;
};

// Only the root has the file.
void append_in_rank_order(const parallel::Comm& comm, const OutputFile* file,
                          std::string_view mine) {
  constexpr std::size_t kMessageBytes = std::size_t{4} << 20U;
  constexpr int kTag = 2;
  const std::vector<std::size_t> sizes = comm.gather(std::vector{mine.size()});
  for (std::size_t sent = 0; sent < mine.size() && !comm.is_root(); sent += kMessageBytes) {
    const std::string_view piece = mine.substr(sent, kMessageBytes);
    MPI_Ssend(piece.data(), static_cast<int>(piece.size()), MPI_CHAR, 0, kTag, comm.raw());
  }
  parallel::on_root(comm, [&] {
    // After a failure the others must still be rid of their pieces.
    std::exception_ptr failure;
    const auto write = [&](std::string_view text) {
      try {
        if (!failure) file->write(text);
      } catch (const Error&) {
        failure = std::current_exception();
      }
    };
    write(mine);
    std::string piece;
    for (int rank = 1; rank < comm.size(); ++rank) {
      for (std::size_t left = sizes[rank]; left > 0; left -= piece.size()) {
        piece.resize(std::min(left, kMessageBytes));
        MPI_Recv(piece.data(), static_cast<int>(piece.size()), MPI_CHAR, rank, kTag, comm.raw(),
                 MPI_STATUS_IGNORE);
        write(piece);
      }
    }
    if (failure) std::rethrow_exception(failure);
  });
}

}  // namespace

// /dev/stdout and the like name an open file, which must not be replaced even if it is regular.
bool is_written_in_place(const std::string& path) {
  std::error_code error;
  return fs::is_other(path, error) || path.starts_with("/dev/std") || path.starts_with("/dev/fd/");
}

void check_writable(const std::string& path) {
  if (path.empty()) fail_to_write(path, ENOENT);
  std::error_code error;
  if (fs::is_directory(path, error)) fail_to_write(path, EISDIR);
  require(::access(path.c_str(), W_OK) == 0 || errno == ENOENT, path);
  if (!is_written_in_place(path)) const OutputFile trial(path);
}

void write_atomically(const std::string& path, std::string_view text) {
  const OutputFile file(path);
  file.write(text);
  file.publish();
}

void write_collectively(const parallel::Comm& comm, const std::string& path,
                        const std::function<void(const Append&)>& fill) {
  try {
    std::unique_ptr<OutputFile> file;
    std::string shared_draft;
    parallel::on_root(comm, [&] {
      file = std::make_unique<OutputFile>(path);
      if (comm.size() > 1) shared_draft = file->create_shared_draft();
    });
    if (const std::unique_ptr<ParallelFile> shared = ParallelFile::open(comm, shared_draft)) {
      const auto agree_on = [&](int error) {
        parallel::fail_together(comm, [&] {
          if (error != 0) fail_to_write(path, error);
        });
      };
      fill([&](std::string_view mine) { agree_on(shared->append(mine)); });
      agree_on(shared->finish());
      parallel::on_root(comm, [&] { file->publish_shared_draft(); });
    } else {
      fill([&](std::string_view mine) { append_in_rank_order(comm, file.get(), mine); });
      parallel::on_root(comm, [&] { file->publish(); });
    }
  } catch (const parallel::AgreedError&) {
    // A rank that hears of the error may end the job, so the draft must be gone by then.
    MPI_Barrier(comm.raw());
    throw;
  }
}

}  // namespace groundwire::io
