// From a file in the page cache to a partitioned network with its components. Each round also reads
// the same network as an edge list, which is the baseline.
#include "reading.hpp"

#include <benchmark/benchmark.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <limits>

#include "run/state.hpp"

namespace groundwire::bench {
namespace {

void load(benchmark::State& state, const Session* session, const std::string& graph,
          const char* extension) {
  const parallel::Comm& comm = detail::Access::state(*session).comm;
  const int process = comm.broadcast(getpid());
  const std::string baseline = fmt::format("bench-{}-baseline.txt", process);
  const std::string file = fmt::format("bench-{}.{}", process, extension);
  for (const Network network =
           Network::read(*session, graph, {.unweighted = true, .undirected = true});
       const std::string& path : {baseline, file}) {
    network.write(path);
  }
  const auto seconds_for = [&](const std::string& path) {
    MPI_Barrier(comm.raw());
    return detail::Access::state(Network::read(*session, path)).read_seconds;
  };
  double best = std::numeric_limits<double>::infinity();
  double best_baseline = best;
  for ([[maybe_unused]] const auto round : state) {
    best_baseline = std::min(best_baseline, seconds_for(baseline));
    const double seconds = seconds_for(file);
    state.SetIterationTime(seconds);
    best = std::min(best, seconds);
  }
  if (!comm.is_root()) return;
  state.counters["MB/s"] = 1e-6 * static_cast<double>(std::filesystem::file_size(file)) / best;
  state.counters["speedup"] = best_baseline / best;
  std::filesystem::remove(baseline);
  std::filesystem::remove(file);
}

}  // namespace

void register_reading_cases(const Session& session, const std::string& name,
                            const std::string& graph) {
  for (const char* extension : {"txt", "mtx", "graph", "gwb"}) {
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the registry owns the benchmark.
    auto* registered = benchmark::RegisterBenchmark(
        fmt::format("{}/load/{}", name, extension).c_str(), load, &session, graph, extension);
    registered->Iterations(3)->UseManualTime()->Unit(benchmark::kMillisecond);
  }
}

}  // namespace groundwire::bench
