// Each case is one phase of `solve GRAPH --random-grounded 5 -k 50`. All ranks run it together, and
// the time is the slowest rank's. Cases that end in no_condense are the baseline of their siblings.
#include "cases.hpp"

#include <benchmark/benchmark.h>
#include <unistd.h>

#include <filesystem>
#include <functional>
#include <optional>

#include "graph/edge_list.hpp"
#include "graph/hash.hpp"
#include "graph/partition/partition.hpp"
#include "groundwire/detail/measure.hpp"
#include "groundwire/solve.hpp"
#include "io/read_graph.hpp"
#include "io/stream/output_file.hpp"
#include "objective/lowest/lowest_eigenvalue.hpp"
#include "run/state.hpp"
#include "search/bounds.hpp"
#include "search/methods.hpp"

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
        options{.condense = input.condense} {}

  [[nodiscard]] moves::Design run(const std::string& method) const {
    return search::run(search::method_named(method), task).design;
  }

  graph::Network network;
  graph::GroundedGraph grounded;
  linalg::SolverOptions options;
  Tuning tuning;
  moves::Candidates candidates{grounded};
  objective::LowestEigenvalue lowest{grounded, options, tuning, kBudget};
  search::Observer observer;
  search::Task task{lowest, candidates, {kBudget}, observer};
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
    time_together(state, input.comm, [&] { problem.lowest.final_bracket(); });
    state.counters["core_nodes"] = static_cast<double>(problem.lowest.work().core_nodes);
  }
}

// Runs Fast for a step in each round, and times its scoring or its eigensolve with the proof.
void step(benchmark::State& state, const Input& input, bool times_scoring) {
  Problem problem(input);
  objective::LowestEigenvalue& lowest = problem.lowest;
  moves::Selection selection = problem.task.empty_selection();
  lowest.eigenpair();
  const auto run = [&](bool is_timed, const auto& work) {
    is_timed ? time_together(state, input.comm, work) : work();
  };
  for ([[maybe_unused]] const auto round : state) {
    run(times_scoring, [&] { selection.take(most_promising(lowest, selection)); });
    run(!times_scoring, [&] {
      lowest.assign(selection.changes());
      lowest.eigenpair();
    });
  }
}

void eigensolve(benchmark::State& state, const Input& input) { step(state, input, false); }

void score(benchmark::State& state, const Input& input) { step(state, input, true); }

// The memory is the process's peak, so it tells only of a case that runs alone.
void run_whole(benchmark::State& state, const Input& input, Options options,
               decltype(&solve) choose = solve,
               const ReadOptions& reading = {.unweighted = true, .undirected = true}) {
  options.k = kBudget;
  options.condense = input.condense;
  options.petsc_prefix = "";
  for ([[maybe_unused]] const auto round : state) {
    Result result;
    time_together(state, input.comm, [&] {
      result = choose(Network::read(input.session, input.file, reading),
                      {.random_count = kGrounded}, options, {});
    });
    state.counters[std::string(detail::measure_of(result).field)] = detail::final_of(result);
    state.counters["MiB"] = result.peak_memory_mib.max;
  }
}

void whole_run(benchmark::State& state, const Input& input) { run_whole(state, input, {}); }

void whole_run_for_leaders(benchmark::State& state, const Input& input) {
  run_whole(state, input, {.method = "fast"}, leaders);
}

void whole_run_for_trace(benchmark::State& state, const Input& input) {
  run_whole(state, input, {.method = "greedy", .objective = "trace"});
}

void refined_run_for_trace(benchmark::State& state, const Input& input) {
  run_whole(state, input, {.method = "refine", .certify = true, .objective = "trace"}, leaders);
}

// One for each node, to where a short walk from it ends. The labels must be integers.
void write_nearby_candidates(const Input& input, const std::string& path) {
  constexpr int kHops = 6;
  const graph::Graph graph = graph::partition(read_and_assemble(input));
  const std::vector<graph::Key> keys = graph.keys_with_ghosts();
  std::string text = input.comm.is_root() ? "source,target,weight,cost\n" : "";
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    const std::uint64_t lot = graph::mix(keys[node]);
    LocalIndex end = node;
    for (int hop = 0; (hop < kHops || end == node) && end < graph.owned() && graph.degree(end) > 0;
         ++hop)
      end = graph.neighbours(end)[graph::mix(lot, hop) % graph.degree(end)];
    if (end != node)
      text += fmt::format("{},{},{},{}\n", keys[node], keys[end], 1 + lot % 4, 5 + lot % 45);
  }
  io::write_collectively(input.comm, path, [&](const io::Append& append) { append(text); });
}

void whole_run_with_candidates(benchmark::State& state, const Input& input) {
  const std::string path = fmt::format("bench-{}-candidates.csv", input.comm.broadcast(getpid()));
  write_nearby_candidates(input, path);
  run_whole(state, input, {.candidate_edges = GivenEdges{.file = path}});
  if (input.comm.is_root()) std::filesystem::remove(path);
}

// Nothing is grounded, and any absent edge may be added.
void whole_run_for_connectivity(benchmark::State& state, const Input& input) {
  const auto choose = [](const Network& network, const Grounding& /*drawn*/, const Options& options,
                         const Callbacks& callbacks) {
    return solve(network, {}, options, callbacks);
  };
  run_whole(state, input, {.largest_component = true, .objective = "connectivity"}, choose);
}

// One edge in eight becomes one-way. The labels must be integers.
void whole_run_with_directions(benchmark::State& state, const Input& input) {
  Input one_way = input;
  one_way.file = fmt::format("bench-{}-arcs.txt", input.comm.broadcast(getpid()));
  {
    const graph::Graph graph = read_and_assemble(input);
    const std::vector<graph::Key> keys = graph.keys_with_ghosts();
    std::string text;
    for (LocalIndex node = 0; node < graph.owned(); ++node) {
      for (const LocalIndex other : graph.neighbours(node)) {
        if (graph::mix(keys[node], keys[other]) % 16 != 0)
          text += fmt::format("{} {}\n", keys[node], keys[other]);
      }
    }
    io::write_collectively(input.comm, one_way.file,
                           [&](const io::Append& append) { append(text); });
  }
  run_whole(state, one_way, {.largest_component = true}, solve, {.directed = true});
  if (input.comm.is_root()) std::filesystem::remove(one_way.file);
}

// From the partitioned graph to the last eigenvalue. The method fast is the baseline.
void run_method(benchmark::State& state, const Input& input, const std::string& name) {
  for ([[maybe_unused]] const auto round : state) {
    Problem problem(input);
    time_together(state, input.comm, [&] { state.counters["lambda"] = problem.run(name).value; });
  }
}

void fast(benchmark::State& state, const Input& input) { run_method(state, input, "fast"); }
void refine(benchmark::State& state, const Input& input) { run_method(state, input, "refine"); }
void greedy(benchmark::State& state, const Input& input) { run_method(state, input, "greedy"); }

void prove(benchmark::State& state, const Input& input, bool is_upper) {
  Problem problem(input);
  const moves::Design found = problem.run("fast");
  for ([[maybe_unused]] const auto round : state) {
    time_together(state, input.comm, [&] {
      state.counters["bound"] = is_upper ? search::prove_upper_bound(problem.task, found).value
                                         : search::prove_lower_bound(problem.lowest, found.value);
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
  for (const Case& one : {Case{"read", read, 5},
                          Case{"partition", partition, 5},
                          Case{"prepare", prepare, 3},
                          Case{"prepare/no_condense", prepare, 3, false},
                          Case{"eigensolve", eigensolve, 10},
                          Case{"eigensolve/no_condense", eigensolve, 10, false},
                          Case{"score", score, 10},
                          Case{"whole_run", whole_run, 2},
                          Case{"whole_run/no_condense", whole_run, 1, false},
                          Case{"whole_run/candidate_edges", whole_run_with_candidates, 1},
                          Case{"whole_run/connectivity", whole_run_for_connectivity, 1},
                          Case{"whole_run/trace", whole_run_for_trace, 1},
                          Case{"whole_run/trace/refined_leaders", refined_run_for_trace, 1},
                          Case{"whole_run/leaders", whole_run_for_leaders, 1},
                          Case{"whole_run/directed", whole_run_with_directions, 1},
                          Case{"method/fast", fast, 1},
                          Case{"method/refine", refine, 1},
                          Case{"method/greedy", greedy, 1},
                          Case{"lower_bound", lower_bound, 2},
                          Case{"upper_bound", upper_bound, 2}}) {
    const Input input{session, detail::Access::state(session).comm, file, one.condense};
    benchmark::RegisterBenchmark((name + "/" + one.name).c_str(), one.run, input)
        ->Iterations(one.rounds)
        ->UseManualTime()
        ->Unit(benchmark::kMillisecond);
  }
}

}  // namespace groundwire::bench
