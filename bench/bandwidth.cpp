// How near the eigensolver's kernels come to the speed of memory. Each round times a kernel on the
// core of one graph, and then a loop that only sums as many bytes. The counter `of_stream` is the
// ratio of their best speeds. A kernel's bytes are those of the arrays that it must read or write,
// each counted once.
#include "bandwidth.hpp"

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <functional>
#include <numeric>

#include "linalg/preconditioners/gauss_seidel.hpp"
#include "linalg/schur/core.hpp"
#include "matrix/orderings.hpp"
#include "parallel/phase.hpp"
#include "run/state.hpp"

namespace groundwire::bench {
namespace {

struct Kernel {
  std::size_t bytes = 0;
  std::function<void()> run;
};

// The core of a run with 5 grounded nodes and 50 moves, and vectors to work on.
struct Workbench {
  explicit Workbench(const graph::Network& network)
      : grounded(network, graph::draw_nodes(network, 5, 1)) {
    static_cast<void>(core.move_window(0, 0));
  }

  const Tuning tuning{};
  linalg::Settings settings{{}, tuning};
  const graph::GroundedGraph grounded;
  const matrix::Pencil pencil{grounded};
  matrix::Orderings orderings{pencil, settings, 50};
  linalg::Elimination elimination{orderings.for_eigenpairs().analysis, {}, 0};
  linalg::Core core{elimination};
  // Long enough for any of the kernels.
  const linalg::Values input = linalg::Values(grounded.graph().known() + core.size(), 1);
  linalg::Values output = input;
};

Kernel product(Workbench& on) {
  const linalg::SlicedRows<double>& couplings = on.core.stiffness().couplings();
  return {
      couplings.bytes() + sizeof(double) * (on.core.stiffness().halo().size() + on.core.owned()),
      [&] { linalg::kernels::sum_flows(couplings, on.input.data(), on.output.data()); }};
}

// One forwards and one backwards, as a cycle has them on its finest level.
Kernel sweeps(Workbench& on) {
  const auto smoother =
      std::make_shared<const linalg::GaussSeidel>(on.core.comm(), on.core.stiffness_matrix());
  const linalg::kernels::Triangles& matrix = smoother->triangles();
  const std::size_t vectors =
      sizeof(double) * (matrix.inverse_diagonal.size() + 2 * on.core.owned());
  return {2 * (matrix.lower.bytes() + vectors) + matrix.upper.bytes(), [&on, smoother] {
            linalg::kernels::sweep_forwards(smoother->triangles(), 1, on.input.data(),
                                            on.output.data());
            linalg::kernels::sweep_backwards(smoother->triangles(), 1, on.input.data(),
                                             on.output.data());
          }};
}

// To all nodes. An eliminated node has a start, a pivot and a mass, and each node a number and two
// copies of its entry.
Kernel expansion(Workbench& on) {
  const linalg::FactorPattern& pattern = on.elimination.factor().pattern();
  constexpr std::size_t kEntry = sizeof(LocalIndex) + sizeof(double);
  constexpr std::size_t kNode = kEntry + sizeof(double);
  return {
      kEntry * pattern.starts[pattern.eliminated] + kNode * (pattern.eliminated + pattern.owned),
      [&] {
        benchmark::DoNotOptimize(on.elimination.factor().expand(
            std::span(on.input).first(pattern.core_size()), 0, on.output));
      }};
}

void race_the_stream(benchmark::State& state, const Session* session, const std::string& name,
                     Kernel (*make)(Workbench&)) {
  const Network network = Network::read(*session, name);
  Workbench workbench(detail::Access::state(network).network);
  const parallel::Comm& comm = workbench.core.comm();
  const Kernel kernel = make(workbench);
  const std::vector<std::uint64_t> words(kernel.bytes / sizeof(std::uint64_t), 1);
  const auto seconds_for = [&](const std::function<void()>& work) {
    MPI_Barrier(comm.raw());
    const parallel::Stopwatch stopwatch;
    work();
    return comm.max(stopwatch.seconds());
  };
  const auto stream = [&] {
    benchmark::DoNotOptimize(std::accumulate(words.begin(), words.end(), std::uint64_t{0}));
  };
  double best = linalg::kInfinity;
  double best_of_stream = best;
  for ([[maybe_unused]] const auto round : state) {
    const double seconds = seconds_for(kernel.run);
    state.SetIterationTime(seconds);
    best = std::min(best, seconds);
    best_of_stream = std::min(best_of_stream, seconds_for(stream));
  }
  const auto bytes = comm.sum(static_cast<GlobalIndex>(kernel.bytes));
  state.SetBytesProcessed(state.iterations() * bytes);
  state.counters["stream_bytes_per_second"] = {static_cast<double>(bytes) / best_of_stream,
                                               benchmark::Counter::kDefaults,
                                               benchmark::Counter::kIs1024};
  state.counters["of_stream"] = best_of_stream / best;
}

}  // namespace

void register_bandwidth_cases(const Session& session, const std::string& name,
                              const std::string& graph) {
  for (const auto& [job, make] :
       {std::pair("product", &product), {"sweeps", &sweeps}, {"expansion", &expansion}}) {
    benchmark::RegisterBenchmark(fmt::format("{}/bandwidth/{}", name, job).c_str(), race_the_stream,
                                 &session, graph, make)
        ->Iterations(15)
        ->UseManualTime()
        ->Unit(benchmark::kMillisecond);
  }
}

}  // namespace groundwire::bench
