// Each case times a solve with 5 random grounded nodes, from the edges to the last eigenvalue. It
// also runs its baseline, which it should not exceed by much, and reports the ratio.
#include "cliffs.hpp"

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <algorithm>
#include <bit>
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

struct TimedSolve {
  std::function<Network()> network;
  std::string method = "fast";
  std::int64_t k = 50;

  [[nodiscard]] Result run() const {
    return solve(network(), {.random_count = 5}, {.k = k, .method = method, .petsc_prefix = ""});
  }
};

// The edges are made only if the case runs. Each rank hands in a slice of them.
template <class... Sizes>
std::function<Network()> built_by(const Session& session, Edges (*make)(Sizes...),
                                  std::type_identity_t<Sizes>... sizes) {
  return [&session, make, sizes...] {
    const Edges edges = make(sizes...);
    const std::size_t begin = edges.size() * session.rank() / session.size();
    const std::size_t end = edges.size() * (session.rank() + 1) / session.size();
    MPI_Barrier(detail::Access::state(session).comm.raw());
    return Network::from_edges(session, std::span(edges).subspan(begin, end - begin),
                               {.unweighted = true, .undirected = true});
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

}  // namespace

void register_cliffs(const Session& session, std::string_view option) {
  const int divisor = parse_divisor(option);

  const TimedSolve long_path{built_by(session, path, 100'000 / divisor)};
  register_cliff("clique/lollipop", {built_by(session, lollipop, 700 / divisor, 30'000 / divisor)},
                 long_path);
  register_cliff("clique/barbell", {built_by(session, barbell, 500 / divisor, 30'000 / divisor)},
                 long_path);

  const auto register_greedy = [](const std::string& name, const std::function<Network()>& graph) {
    register_cliff("greedy/" + name, {graph, "greedy", 10}, {graph, "fast", 10});
  };
  register_greedy("regular3", built_by(session, random_regular, 50'000 / divisor, 3));
  register_greedy("regular6", built_by(session, random_regular, 50'000 / divisor, 6));
  register_greedy("hypercube", built_by(session, hypercube, 65'536 / divisor));
  register_greedy("blocks", built_by(session, block_model, 50'000 / divisor));

  const auto social = [&](int nodes) {
    const std::string name = fmt::format("gen:social:{}", nodes / divisor);
    return TimedSolve{[&session, name] { return Network::read(session, name); }};
  };
  register_cliff("size/social", social(10'000'000), social(1'000'000));
}

}  // namespace groundwire::bench
