// Each case is one phase of `solve GRAPH --random-grounded 5 -k 50`. All ranks run it together, and
// the time is the slowest rank's. Cases that end in no_condense are the baseline of their siblings.
#include "cases.hpp"

#include <benchmark/benchmark.h>

#include <functional>
#include <optional>

#include "design/certify/certify.hpp"
#include "design/methods/methods.hpp"
#include "graph/edge_list.hpp"
#include "graph/partition/partition.hpp"
#include "groundwire/solve.hpp"
#include "io/read_graph.hpp"
#include "run/state.hpp"

namespace groundwire::bench {
namespace {

constexpr std::int64_t kGrounded = 5;
constexpr std::int64_t kBudget = 50;

struct Input {
  const Session& session;
  parallel::Comm comm;
  std::string file;
  bool condense;
};

template <class Work>
void time_together(benchmark::State& state, const parallel::Comm& comm, const Work& work) {
  MPI_Barrier(comm.raw());
  const parallel::Stopwatch stopwatch;
  work();
  state.SetIterationTime(comm.max(stopwatch.seconds()));
}

struct Problem {
  explicit Problem(const Input& input)
      : network(graph::build_network(input.comm, io::read_edges(input.comm, input.file))),
        grounded(network, graph::draw_nodes(network, kGrounded, 1)),
        options{.k = kBudget, .condense = input.condense, .petsc_prefix = ""} {}

  design::Design run(const std::string& method) {
    return design::run(design::method_named(method), system, moves, {{kBudget}, observer}).design;
  }

  graph::Network network;
  graph::GroundedGraph grounded;
  Options options;
  Tuning tuning;
  design::MoveSet moves{grounded, options};
  spectral::System system{grounded, options, tuning};
  design::Observer observer;
};

graph::Graph read_and_assemble(const Input& input) {
  graph::EdgeList list = io::read_edges(input.comm, input.file);
  return graph::assemble(input.comm, list);
}

void read(benchmark::State& state, const Input& input) {
  for ([[maybe_unused]] const auto round : state) {
    time_together(state, input.comm, [&] { read_and_assemble(input); });
  }
}

void partition(benchmark::State& state, const Input& input) {
  const graph::Graph assembled = read_and_assemble(input);
  for ([[maybe_unused]] const auto round : state) {
    graph::Graph graph = assembled;
    time_together(state, input.comm, [&] { graph = graph::partition(std::move(graph)); });
    state.counters["ghosts"] = input.comm.sum<double>(graph.known() - graph.owned());
  }
}

// The ordering, the matrices, the preconditioner and the first eigenvalue.
void prepare(benchmark::State& state, const Input& input) {
  for ([[maybe_unused]] const auto round : state) {
    Problem problem(input);
    time_together(state, input.comm, [&] { problem.system.restart(); });
    state.counters["core_nodes"] = static_cast<double>(problem.system.core_nodes());
  }
}

// Runs Fast for a step in each round, and times its scoring or its eigensolve with the proof.
void step(benchmark::State& state, const Input& input, bool times_scoring) {
  Problem problem(input);
  spectral::System& system = problem.system;
  system.eigenpair();
  const auto run = [&](bool is_timed, const auto& work) {
    is_timed ? time_together(state, input.comm, work) : work();
  };
  for ([[maybe_unused]] const auto round : state) {
    design::Move best;
    run(times_scoring, [&] { best = problem.moves.take_best(design::fast_score(system)); });
    run(!times_scoring, [&] {
      system.apply(best);
      system.eigenpair();
    });
  }
}

void eigensolve(benchmark::State& state, const Input& input) { step(state, input, false); }

void score(benchmark::State& state, const Input& input) { step(state, input, true); }

void whole_run(benchmark::State& state, const Input& input) {
  for ([[maybe_unused]] const auto round : state) {
    Result result;
    time_together(state, input.comm, [&] {
      result = solve(Network::read(input.session, input.file), {.random_count = kGrounded},
                     {.k = kBudget, .condense = input.condense, .petsc_prefix = ""});
    });
    state.counters["lambda"] = result.lambda_final;
  }
}

// From the partitioned graph to the last eigenvalue. The method fast is the baseline.
void run_method(benchmark::State& state, const Input& input, const std::string& name) {
  for ([[maybe_unused]] const auto round : state) {
    Problem problem(input);
    time_together(state, input.comm, [&] { state.counters["lambda"] = problem.run(name).lambda; });
  }
}

void fast(benchmark::State& state, const Input& input) { run_method(state, input, "fast"); }
void refine(benchmark::State& state, const Input& input) { run_method(state, input, "refine"); }
void greedy(benchmark::State& state, const Input& input) { run_method(state, input, "greedy"); }

void prove(benchmark::State& state, const Input& input, bool is_upper) {
  Problem problem(input);
  const design::Design found = problem.run("fast");
  for ([[maybe_unused]] const auto round : state) {
    time_together(state, input.comm, [&] {
      state.counters["bound"] =
          is_upper
              ? design::prove_ceiling(problem.system, problem.moves, {kBudget}, found).upper_bound
              : design::prove_lower_bound(problem.system, found.lambda);
    });
  }
}

void lower_bound(benchmark::State& state, const Input& input) { prove(state, input, false); }
void upper_bound(benchmark::State& state, const Input& input) { prove(state, input, true); }

}  // namespace

void register_cases(const Session& session, const std::string& name, const std::string& file) {
  struct Case {
    const char* name;
    void (*run)(benchmark::State&, const Input&);
    int rounds;  // Fixed, for all ranks must run the same number.
    bool condense = true;
  };
  for (const Case& one :
       {Case{"read", read, 5}, Case{"partition", partition, 5}, Case{"prepare", prepare, 3},
        Case{"prepare/no_condense", prepare, 3, false}, Case{"eigensolve", eigensolve, 10},
        Case{"eigensolve/no_condense", eigensolve, 10, false}, Case{"score", score, 10},
        Case{"whole_run", whole_run, 2}, Case{"whole_run/no_condense", whole_run, 1, false},
        Case{"method/fast", fast, 1}, Case{"method/refine", refine, 1},
        Case{"method/greedy", greedy, 1}, Case{"lower_bound", lower_bound, 2},
        Case{"upper_bound", upper_bound, 2}}) {
    const Input input{session, detail::Access::state(session).comm, file, one.condense};
    benchmark::RegisterBenchmark((name + "/" + one.name).c_str(), one.run, input)
        ->Iterations(one.rounds)
        ->UseManualTime()
        ->Unit(benchmark::kMillisecond);
  }
}

}  // namespace groundwire::bench
