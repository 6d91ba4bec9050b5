// Each case is one phase of `solve GRAPH --random-grounded 5 -k 50`. All ranks run it together, and
// the time is the slowest rank's. Cases that end in no_condense are the baseline of their siblings.
#include "cases.hpp"

#include <benchmark/benchmark.h>

#include <functional>
#include <optional>

#include "certify/lower_bound.hpp"
#include "certify/upper_bound.hpp"
#include "graph/assemble.hpp"
#include "graph/partition/partition.hpp"
#include "groundwire/solve.hpp"
#include "io/read_graph.hpp"
#include "run/state.hpp"
#include "select/methods.hpp"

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
        settings{.condense = input.condense, .options_prefix = "", .expected_edges = kBudget} {}

  graph::Network network;
  graph::GroundedGraph grounded;
  spectral::Settings settings;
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

// With the matrices and the preconditioner.
void condense(benchmark::State& state, const Input& input) {
  const Problem problem(input);
  for ([[maybe_unused]] const auto round : state) {
    std::optional<spectral::GroundedSystem> system;
    time_together(state, input.comm, [&] { system.emplace(problem.grounded, problem.settings); });
    state.counters["core_nodes"] = static_cast<double>(system->core_nodes());
  }
}

// Runs Fast for a step in each round, and times its scoring or its eigensolve with the proof.
void step(benchmark::State& state, const Input& input, bool times_scoring) {
  const Problem problem(input);
  spectral::GroundedSystem system(problem.grounded, problem.settings);
  select::Candidates candidates(problem.grounded);
  system.eigenpair();
  const auto run = [&](bool is_timed, const auto& work) {
    is_timed ? time_together(state, input.comm, work) : work();
  };
  for ([[maybe_unused]] const auto round : state) {
    graph::Node best;
    run(times_scoring, [&] { best = select::best_by_fast_score(system, candidates); });
    run(!times_scoring, [&] {
      system.add_edge(candidates.take(best));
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

select::Task task_of(const Problem& problem) {
  return {select::Candidates(problem.grounded), problem.settings, kBudget};
}

// From the partitioned graph to the last eigenvalue. The method fast is the baseline.
void run_method(benchmark::State& state, const Input& input, std::string_view name) {
  const Problem problem(input);
  const select::Method& method = *std::ranges::find(select::methods(), name, &select::Method::name);
  for ([[maybe_unused]] const auto round : state) {
    time_together(state, input.comm, [&] {
      state.counters["lambda"] = select::run(method, task_of(problem)).lambda();
    });
  }
}

void fast(benchmark::State& state, const Input& input) { run_method(state, input, "fast"); }
void refine(benchmark::State& state, const Input& input) { run_method(state, input, "refine"); }
void greedy(benchmark::State& state, const Input& input) { run_method(state, input, "greedy"); }

void prove(benchmark::State& state, const Input& input, bool is_upper) {
  const Problem problem(input);
  const select::Task task = task_of(problem);
  const select::Selection found = select::run(select::methods().front(), task);
  for ([[maybe_unused]] const auto round : state) {
    time_together(state, input.comm, [&] {
      state.counters["bound"] =
          is_upper
              ? certify::UpperBound(task, found.initial()).for_edges(kBudget, found.lambda())
              : certify::prove_lower_bound(found.system().matrix(), task.settings, found.lambda());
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
       {Case{"read", read, 5}, Case{"partition", partition, 5}, Case{"condense", condense, 3},
        Case{"condense/no_condense", condense, 3, false}, Case{"eigensolve", eigensolve, 10},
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
