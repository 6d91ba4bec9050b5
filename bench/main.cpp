// usage: mpirun -n P groundwire_bench [--benchmark_...] [GRAPH ... | --cliffs[=DIVISOR]]
#include <benchmark/benchmark.h>
#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>
#include <vector>

#include "bandwidth.hpp"
#include "cases.hpp"
#include "cliffs.hpp"
#include "graph/generators.hpp"
#include "groundwire/output.hpp"
#include "halo.hpp"
#include "outages.hpp"
#include "reading.hpp"
#include "run/state.hpp"
#include "special_paths.hpp"

namespace groundwire::bench {
namespace {

namespace fs = std::filesystem;

class Silence : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run>& /*runs*/) override {}
};

// A generated graph goes through a file in the working folder, so that there is something to read.
std::string write_generated(const Session& session, const std::string& name) {
  const parallel::Comm& comm = detail::Access::state(session).comm;
  std::string text;
  for (const graph::KeyPair& edge : comm.gather(graph::generate(comm, name).edges)) {
    text += fmt::format("{} {}\n", edge.first, edge.second);
  }
  std::string file = fmt::format("bench-{}-{}.txt", comm.broadcast(getpid()), name);
  write_file(session, file, text);
  return file;
}

void run(const Session& session, std::vector<char*> words) {
  // Only the root may open the output file.
  const bool speaks = session.rank() == 0;
  std::erase_if(
      words, [&](std::string_view word) { return !speaks && word.starts_with("--benchmark_out"); });
  auto count = static_cast<int>(words.size());
  benchmark::Initialize(&count, words.data());
  std::vector<std::string> graphs(words.begin() + 1, words.begin() + count);
  if (graphs.empty()) graphs = {"gen:road:100000", "gen:social:100000"};

  std::vector<std::string> generated;
  for (const std::string& name : graphs) {
    if (name.starts_with("--cliffs")) {
      register_cliffs(session, name);
      continue;
    }
    const bool is_generated = graph::is_generated(name);
    if (is_generated) generated.push_back(write_generated(session, name));
    register_cases(session, fs::path(name).filename(), is_generated ? generated.back() : name);
    register_special_paths(session, fs::path(name).filename(), name);
    register_reading_cases(session, fs::path(name).filename(), name);
    register_outage_cases(session, fs::path(name).filename(), name);
    register_bandwidth_cases(session, fs::path(name).filename(), name);
    register_halo_cases(session, fs::path(name).filename(), name);
  }
  Silence silence;
  benchmark::AddCustomContext("ranks", std::to_string(session.size()));
  benchmark::RunSpecifiedBenchmarks(speaks ? nullptr : &silence);
  benchmark::Shutdown();
  for (const std::string& file : generated) {
    if (speaks) fs::remove(file);
  }
}

}  // namespace
}  // namespace groundwire::bench

// NOLINTNEXTLINE(bugprone-exception-escape): only running out of memory escapes.
int main(int argc, char** argv) {
  const groundwire::Session session(MPI_COMM_WORLD);
  try {
    groundwire::bench::run(session, {argv, argv + argc});
    return 0;
  } catch (const groundwire::Error& error) {
    if (session.rank() == 0) fmt::print(stderr, "error: {}\n", error.what());
    return static_cast<int>(error.kind());
  }
}
