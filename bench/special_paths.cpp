// Each case is a run without one special path, beside the same run with it. A path that gains under
// 10% of the time and 0.5% of λ on every network should be deleted.
#include "special_paths.hpp"

#include <benchmark/benchmark.h>

#include <limits>

#include "groundwire/solve.hpp"
#include "run/state.hpp"

namespace groundwire::bench {
namespace {

struct SpecialPath {
  const char* name;
  const char* method;
  Tuning without;
  std::int64_t k = 50;
};

void run_without(benchmark::State& state, const Session& session, const std::string& file,
                 const SpecialPath& path) {
  const Network network = Network::read(session, file, {.unweighted = true, .undirected = true});
  const auto run = [&](const Tuning& tuning) {
    detail::Access::state(session).tuning = tuning;
    return solve(network, {.random_count = 5}, {.k = path.k, .method = path.method});
  };
  const auto seconds = [](const Result& result) {
    return result.seconds.total - result.seconds.read;
  };
  for ([[maybe_unused]] const auto round : state) {
    const Result without = run(path.without);
    const Result usual = run({});
    state.SetIterationTime(seconds(without));
    state.counters["time_over_usual"] = seconds(without) / seconds(usual);
    state.counters["lambda_over_usual"] = without.lambda_final / usual.lambda_final;
  }
}

}  // namespace

void register_special_paths(const Session& session, const std::string& name,
                            const std::string& file) {
  constexpr double kNever = std::numeric_limits<double>::infinity();
  constexpr std::int64_t kTooMany = 1'000'000'000'000;
  for (const SpecialPath& path :
       {SpecialPath{"twins", "fast", {.least_twin_degree = kTooMany}},
        SpecialPath{"expander", "fast", {.least_expander_nonzeros = kTooMany}},
        SpecialPath{"temple", "fast", {.useful_gap = kNever}},
        SpecialPath{"renewal", "fast", {.renewal_effort = kNever}},
        SpecialPath{"definiteness", "fast", {.most_pieces = 0}},
        SpecialPath{"proof_factor", "fast", {.most_proof_iterations = kNever}, 1000},
        SpecialPath{"narrowing", "refine", {.least_core_nodes_for_a_move = kTooMany}}}) {
    benchmark::RegisterBenchmark((name + "/without/" + path.name).c_str(), run_without, session,
                                 file, path)
        ->Iterations(1)
        ->UseManualTime()
        ->Unit(benchmark::kMillisecond);
  }
}

}  // namespace groundwire::bench
