// The ranking of all single outages. The baseline is Fast with 50 edges on the same network, and
// neither time includes reading it.
#include "outages.hpp"

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include "groundwire/solve.hpp"

namespace groundwire::bench {
namespace {

void study(benchmark::State& state, const Session* session, const std::string& graph) {
  const auto seconds_of = [](const Result& run) { return run.seconds.total - run.seconds.read; };
  const Grounding grounding{.random_count = 5};
  const Network network = Network::read(*session, graph, {.unweighted = true, .undirected = true});
  const double baseline = seconds_of(solve(network, grounding, {.k = 50}));
  for ([[maybe_unused]] const auto repeat : state) {
    const Result result = outages(network, grounding);
    const OutageRanking ranking = result.outages.value_or(OutageRanking());
    state.SetIterationTime(seconds_of(result));
    state.counters["bridges"] = static_cast<double>(ranking.bridges);
    state.counters["proven"] = ranking.proven ? 1 : 0;
    state.counters["over_fast"] = seconds_of(result) / baseline;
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
