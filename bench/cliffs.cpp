// Each case times a solve, from the edges to the last eigenvalue. It also runs its baseline, which
// it should not exceed by much, and reports the ratio.
#include "cliffs.hpp"

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <numeric>
#include <vector>

#include "graph/hash.hpp"
#include "groundwire/solve.hpp"
#include "parallel/error.hpp"
#include "run/state.hpp"

namespace groundwire::bench {
namespace {

using Edges = std::vector<Edge>;

Edges path(std::int64_t nodes) {
  Edges edges;
  for (std::int64_t node = 1; node < nodes; ++node) edges.push_back({node - 1, node});
  return edges;
}

Edges with_clique(Edges edges, std::int64_t first, std::int64_t size) {
  for (std::int64_t node = first; node < first + size; ++node) {
    for (std::int64_t other = first; other < node; ++other) edges.push_back({other, node});
  }
  return edges;
}

Edges lollipop(std::int64_t clique, std::int64_t length) {
  return with_clique(path(clique + length), 0, clique);
}

Edges barbell(std::int64_t clique, std::int64_t length) {
  return with_clique(with_clique(path(2 * clique + length), 0, clique), clique + length, clique);
}

// Random Hamiltonian cycles, and a random matching if the degree is odd. Their few common edges
// merge.
Edges random_regular(std::int64_t nodes, int degree) {
  Edges edges;
  std::vector<std::int64_t> order(nodes);
  std::iota(order.begin(), order.end(), 0);
  for (int missing = degree; missing > 0; missing -= 2) {
    std::ranges::sort(order, {}, [&](std::int64_t node) { return graph::mix(missing, node); });
    for (std::int64_t place = 0; place < nodes; place += missing == 1 ? 2 : 1) {
      edges.push_back({order[place], order[(place + 1) % nodes]});
    }
  }
  return edges;
}

Edges hypercube(std::int64_t most_nodes) {
  const auto nodes = static_cast<std::int64_t>(std::bit_floor<std::uint64_t>(most_nodes));
  Edges edges;
  for (std::int64_t node = 0; node < nodes; ++node) {
    for (std::int64_t bit = 1; bit < nodes; bit *= 2) {
      if ((node & bit) != 0) edges.push_back({node - bit, node});
    }
  }
  return edges;
}

// Ten equal blocks. Each node draws four neighbours from its own block, and one in four draws
// another from all nodes.
Edges block_model(std::int64_t nodes) {
  constexpr int kDrawsInBlock = 4;
  const std::int64_t block = nodes / 10;
  Edges edges;
  for (std::int64_t node = 0; node < 10 * block; ++node) {
    const auto draw = [&](int turn, std::int64_t below) {
      return static_cast<std::int64_t>(graph::mix(node, turn) % below);
    };
    for (int turn = 0; turn < kDrawsInBlock; ++turn) {
      edges.push_back({node, node - node % block + draw(turn, block)});
    }
    if (node % 4 == 0) edges.push_back({node, draw(kDrawsInBlock, 10 * block)});
  }
  return edges;
}

// Between 1/spread and spread, evenly in the logarithm.
double uneven_weight(std::int64_t source, std::int64_t target, double spread) {
  return std::pow(spread, static_cast<double>(graph::mix(source, target) % 2001) / 1000 - 1);
}

// Each arc has a weight of its own.
Edges uneven_grid(std::int64_t side, double spread, double unit) {
  Edges arcs;
  const auto join = [&](std::int64_t first, std::int64_t second) {
    arcs.push_back({first, second, unit * uneven_weight(first, second, spread)});
    arcs.push_back({second, first, unit * uneven_weight(second, first, spread)});
  };
  for (std::int64_t node = 0; node < side * side; ++node) {
    if ((node + 1) % side != 0) join(node, node + 1);
    if (node + side < side * side) join(node, node + side);
  }
  return arcs;
}

// Each node has arcs to between one and six random others.
Edges peer_to_peer(std::int64_t nodes) {
  Edges arcs;
  for (std::int64_t node = 0; node < nodes; ++node) {
    for (auto turn = 1 + graph::mix(node, 0) % 6; turn > 0; --turn)
      arcs.push_back({node, static_cast<std::int64_t>(graph::mix(node, turn) % nodes)});
  }
  return arcs;
}

Edges pairs(std::int64_t count) {
  Edges edges;
  for (std::int64_t pair = 0; pair < count; ++pair) edges.push_back({2 * pair, 2 * pair + 1});
  return edges;
}

using MakeNetwork = std::function<Network()>;

struct TimedSolve {
  MakeNetwork network;
  Options options{.k = 50};
  Grounding grounding{.random_count = 5};

  [[nodiscard]] Result run() const {
    Options chosen = options;
    chosen.petsc_prefix = "";
    return solve(network(), grounding, chosen);
  }
};

// The edges are made only if the case runs. Each rank hands in a slice of them.
MakeNetwork built_by(const Session& session, const std::function<Edges()>& make,
                     const ReadOptions& options = {.unweighted = true, .undirected = true}) {
  return [&session, make, options] {
    const Edges edges = make();
    const std::size_t begin = edges.size() * session.rank() / session.size();
    const std::size_t end = edges.size() * (session.rank() + 1) / session.size();
    MPI_Barrier(detail::Access::state(session).comm.raw());
    return Network::from_edges(session, std::span(edges).subspan(begin, end - begin), options);
  };
}

MakeNetwork generated(const Session& session, std::string_view kind, int nodes) {
  return [&session, name = fmt::format("gen:{}:{}", kind, nodes)] {
    return Network::read(session, name);
  };
}

void time_cliff(benchmark::State& state, const TimedSolve& cliff, const TimedSolve& baseline) {
  for ([[maybe_unused]] const auto round : state) {
    const double baseline_seconds = baseline.run().seconds.total;
    const Result result = cliff.run();
    state.SetIterationTime(result.seconds.total);
    state.counters["baseline_seconds"] = baseline_seconds;
    state.counters["times_baseline"] = result.seconds.total / baseline_seconds;
    state.counters["lambda"] = result.lambda_final;
  }
}

void register_cliff(const std::string& name, const TimedSolve& cliff, const TimedSolve& baseline) {
  benchmark::RegisterBenchmark(("cliff/" + name).c_str(), time_cliff, cliff, baseline)
      ->Iterations(1)
      ->UseManualTime()
      ->Unit(benchmark::kMillisecond);
}

int parse_divisor(std::string_view option) {
  constexpr int kMostDivisor = 100;
  if (option == "--cliffs") return 1;
  for (int divisor = 1; divisor <= kMostDivisor; ++divisor) {
    if (option == fmt::format("--cliffs={}", divisor)) return divisor;
  }
  fail(ErrorKind::usage, "'{}': write --cliffs, or --cliffs=DIVISOR with a number from 1 to {}",
       option, kMostDivisor);
}

void register_shapes(const Session& session, int divisor) {
  const TimedSolve long_path{built_by(session, [=] { return path(100'000 / divisor); })};
  register_cliff("clique/lollipop",
                 {built_by(session, [=] { return lollipop(700 / divisor, 30'000 / divisor); })},
                 long_path);
  register_cliff("clique/barbell",
                 {built_by(session, [=] { return barbell(500 / divisor, 30'000 / divisor); })},
                 long_path);
  register_cliff("size/social", {generated(session, "social", 10'000'000 / divisor)},
                 {generated(session, "social", 1'000'000 / divisor)});
}

// Greedy against Fast, where thousands of candidates are nearly tied.
void register_ties(const Session& session, int divisor) {
  const auto against_fast = [&](const std::string& name, const std::function<Edges()>& make,
                                std::int64_t grounded) {
    const MakeNetwork graph = built_by(session, make);
    register_cliff("greedy/" + name,
                   {graph, {.k = 10, .method = "greedy"}, {.random_count = grounded}},
                   {graph, {.k = 10}, {.random_count = grounded}});
  };
  against_fast(
      "regular3", [=] { return random_regular(50'000 / divisor, 3); }, 5);
  against_fast(
      "regular6", [=] { return random_regular(50'000 / divisor, 6); }, 5);
  against_fast(
      "one_grounded", [=] { return random_regular(50'000 / divisor, 6); }, 1);
  against_fast(
      "hypercube", [=] { return hypercube(65'536 / divisor); }, 5);
  against_fast(
      "blocks", [=] { return block_model(50'000 / divisor); }, 5);
}

// Against the same network without directions, or the same run without the proof.
void register_directed(const Session& session, int divisor) {
  const ReadOptions arcs{.weighted = true, .directed = true};
  const auto grid = [side = std::lround(std::sqrt(200'000 / divisor))] {
    return uneven_grid(side, 10, 1);
  };
  register_cliff(
      "directed/uneven_grid", {built_by(session, grid, arcs), {.k = 0}, {{"0"}}},
      {built_by(session, grid, {.weighted = true, .undirected = true}), {.k = 0}, {{"0"}}});
  const auto peers = [=] { return peer_to_peer(14'000 / divisor); };
  register_cliff("directed/peer_to_peer",
                 {built_by(session, peers, {.directed = true, .unweighted = true})},
                 {built_by(session, peers)});
  const MakeNetwork small = built_by(
      session, [] { return uneven_grid(8, 1e4, 1e-6); }, arcs);
  register_cliff("directed/certify",
                 {small, {.k = 3, .edge_weight = 6e-7, .certify = true}, {{"0"}}},
                 {small, {.k = 3, .edge_weight = 6e-7}, {{"0"}}});
}

// Against the same run with few of them.
void register_counts(const Session& session, int divisor) {
  const MakeNetwork roads = generated(session, "road", 200'000 / divisor);
  register_cliff("many/grounded", {roads, {.k = 10}, {.random_count = 20'000 / divisor}},
                 {roads, {.k = 10}});
  const auto joining = [&](std::int64_t count) {
    TimedSolve run{built_by(session, [=] { return pairs(count); }), {.k = count}, {{"0"}}};
    run.options.all_components = true;
    return run;
  };
  register_cliff("many/components", joining(10'000 / divisor), joining(1000 / divisor));
  // It has the size of the roads of Florida.
  const MakeNetwork state = generated(session, "road", 1'070'000 / divisor);
  register_cliff("many/edges", {state, {.k = 5000 / divisor}}, {state});
}

}  // namespace

void register_cliffs(const Session& session, std::string_view option) {
  const int divisor = parse_divisor(option);
  register_shapes(session, divisor);
  register_ties(session, divisor);
  register_directed(session, divisor);
  register_counts(session, divisor);
}

}  // namespace groundwire::bench
