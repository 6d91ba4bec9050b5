// Rounds of taking an edge out, finding λ and putting the edge back. The time includes preparing
// the System. The baseline is one evaluation of the network, with reading it but without starting
// MPI.
#include "outages.hpp"

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <algorithm>

#include "groundwire/system.hpp"
#include "parallel/phase.hpp"

namespace groundwire::bench {
namespace {

void study(benchmark::State& state, const Session* session, const std::string& graph) {
  constexpr std::int64_t kMostRounds = 600;
  constexpr std::int64_t kMostWork = 10'000'000;  // Rounds times edges.
  const Grounding grounding{.random_count = 5};
  const Network network = Network::read(*session, graph, {.unweighted = true, .undirected = true});
  const double baseline = evaluate(network, grounding).seconds.total;
  const std::int64_t rounds =
      std::clamp<std::int64_t>(kMostWork / network.info().edges, 10, kMostRounds);
  const std::vector<LabelledEdge> edges = System(network, grounding).edges();
  for ([[maybe_unused]] const auto repeat : state) {
    const parallel::Stopwatch stopwatch;
    System system(network, grounding);
    double cuts = 0;
    for (std::int64_t round = 0; round < rounds; ++round) {
      const auto& [source, target, weight] = edges[round * std::ssize(edges) / rounds];
      system.remove_edge(source, target);
      cuts += system.eigenvalue() == 0 ? 1 : 0;
      system.add_edge(source, target, weight);
    }
    const double seconds = stopwatch.seconds();
    state.SetIterationTime(seconds);
    state.counters["rounds"] = static_cast<double>(rounds);
    state.counters["cuts"] = cuts;
    state.counters["round_ms"] = 1e3 * seconds / static_cast<double>(rounds);
    state.counters["evaluate_ms"] = 1e3 * baseline;
  }
}

}  // namespace

void register_outage_cases(const Session& session, const std::string& name,
                           const std::string& graph) {
  // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the registry owns the benchmark.
  auto* registered =
      benchmark::RegisterBenchmark(fmt::format("{}/outages", name).c_str(), study, &session, graph);
  registered->Iterations(1)->UseManualTime()->Unit(benchmark::kMillisecond);
}

}  // namespace groundwire::bench
