// Refine and the bounds where several modes compete, against dense solves.
#include <cmath>
#include <numbers>

#include "linalg/dense_spectrum.hpp"
#include "methods/brute_force.hpp"
#include "objective/lowest/modes/soft_minimum.hpp"
#include "support/arcs.hpp"

namespace groundwire::test {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

// The finite eigenvalues of the pencil, the lowest first. Node 0 is grounded, and so are the
// leaders.
VectorXd pencil_eigenvalues(const Sketch& sketch, const VectorXd& masses,
                            const std::vector<Id>& leaders = {}) {
  MatrixXd whole = MatrixXd::Zero(sketch.nodes, sketch.nodes);
  for (const auto& [source, target, weight] : sketch.edges) {
    whole(source, source) += weight;
    whole(target, target) += weight;
    whole(source, target) -= weight;
    whole(target, source) -= weight;
  }
  std::vector<Id> followers;
  for (Id node = 1; node < sketch.nodes; ++node) {
    if (std::ranges::count(leaders, node) == 0) followers.push_back(node);
  }
  const VectorXd own = masses(followers);
  const linalg::DenseSpectrum inverse(own.asDiagonal(), whole(followers, followers));
  return inverse.values.reverse().head((own.array() > 0).count()).cwiseInverse();
}

// Every third is 0.
VectorXd draw_masses(Random& random, const Sketch& sketch, Options& options) {
  VectorXd masses(sketch.nodes);
  std::vector<GivenMasses::Item>& list = options.masses.emplace().list;
  for (Id node = 0; node < sketch.nodes; ++node) {
    masses[node] = node % 3 == 2 ? 0 : std::ldexp(1, static_cast<int>(draw(random, 7)) - 3);
    list.push_back({std::to_string(node), masses[node]});
  }
  return masses;
}

// Three nearly alike areas on node 0, each with a low mode of its own, and priced lines in them.
struct Areas {
  explicit Areas(int seed) {
    constexpr Id kSize = 6;
    Random random(seed);
    const auto near = [&](double size) {
      return size * (1 + static_cast<double>(draw(random, 30)) / 100);
    };
    for (Id area = 0; area < 3; ++area) {
      const Id first = sketch.nodes;
      sketch.path(0, kSize);
      if (area > 0) sketch.edges.push_back({first - 2, first + 2, 0.01});
      for (Id line = 0; line < 6; ++line) {
        const Id from = line % 2 == 0 ? 0 : first + draw(random, 2);
        lines.list.push_back({std::to_string(from), std::to_string(first + 2 + draw(random, 4)),
                              near(0.1 * static_cast<double>(1 + line)),
                              std::round(near(static_cast<double>(4 + 3 * line)))});
      }
    }
    for (Edge& edge : sketch.edges) edge.weight = near(edge.weight);
  }

  Sketch sketch;
  GivenEdges lines;
};

TEST(CompetingModes, RefineFindsTheOptimumThatItsSwapsMiss) {
  int by_swaps = 0;
  int cases = 0;
  for (int seed = 0; seed < 4; ++seed) {
    const Areas areas(seed);
    const Network network = to_network(areas.sketch);
    for (const double budget : {30, 45, 60}) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", budget " << budget);
      Options options{.method = "optimum", .candidate_edges = areas.lines, .budget = budget};
      const double best = solve(network, ground({0}), options).lambda_final;
      options.method = "refine";
      EXPECT_GT(solve(network, ground({0}), options).lambda_final, 0.995 * best);
      options.sweeps = 6;
      by_swaps +=
          static_cast<int>(solve(network, ground({0}), options).lambda_final > 0.995 * best);
      ++cases;
    }
  }
  EXPECT_LT(by_swaps, cases) << "these instances do not need the annealing";
}

// Arcs have no reduced model. With each arc both ways, the undirected optimum is theirs too.
TEST(CompetingModes, AnnealingServesAnObjectiveWithoutAModel) {
  Areas areas(1);
  std::erase_if(areas.lines.list, [](const GivenEdges::Item& line) { return line.source != "0"; });
  Arcs arcs = areas.sketch.edges;
  for (const Edge& edge : areas.sketch.edges)
    arcs.push_back({edge.target, edge.source, edge.weight});
  for (const double budget : {30, 45}) {
    Options options{.method = "optimum", .candidate_edges = areas.lines, .budget = budget};
    const double best = solve(to_network(areas.sketch), ground({0}), options).lambda_final;
    options.method = "refine";
    bool anneals = false;
    const Result result =
        solve(weighted_network(arcs, /*is_directed=*/true), ground({0}), options,
              {.progress = [&](const Progress& now) { anneals |= now.stage == "annealing"; }});
    EXPECT_TRUE(anneals);
    EXPECT_GT(result.lambda_final, 0.995 * best) << budget;
  }
}

// A dense middle with cliques on stalks, each of which has a low mode.
Sketch middle_with_branches(Random& random) {
  Sketch sketch;
  sketch.clique(0, 12);
  for (int branch = 0; branch < 7; ++branch)
    sketch.clique(sketch.path(1 + draw(random, 11), 1), 3 + draw(random, 4));
  return sketch;
}

TEST(CompetingModes, LeadersAreTheBestAndInterlacingBoundsThem) {
  const Tuned tuned({.hub_degree = 10});
  for (int seed = 0; seed < 4; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Sketch sketch = middle_with_branches(random);
    Options options{.k = 3, .method = "optimum"};
    const VectorXd masses =
        seed % 2 == 0 ? VectorXd::Ones(sketch.nodes) : draw_masses(random, sketch, options);
    const double best = leaders(to_network(sketch), ground({0}), options).lambda_final;
    options.method = "refine";
    options.certify = true;
    const Result result = leaders(to_network(sketch), ground({0}), options);
    std::vector<Id> chosen;
    for (const Leader& leader : result.leaders.value()) chosen.push_back(std::stoll(leader.node));
    EXPECT_NEAR(result.lambda_final / pencil_eigenvalues(sketch, masses, chosen)[0], 1, 2e-6);
    EXPECT_GT(result.lambda_final, 0.998 * best);
    EXPECT_GE(result.upper_bound.value(), best * (1 - 1e-6));
    EXPECT_LT(result.upper_bound.value(), 1.01 * pencil_eigenvalues(sketch, masses)[3]);
  }
}

// Each kind of proof decides for some of these.
TEST(MasslessNodes, LeaveTheBoundsTrueAndNear) {
  constexpr int kCases = 16;
  double log_ratios = 0;
  for (int seed = 0; seed < kCases; ++seed) {
    SCOPED_TRACE(seed);
    const Tuned tuned({.most_gathered_rows = seed % 8 == 4 ? 0 : 1000});
    Random random(seed);
    const Areas areas(seed);
    Options options{.k = 2 + seed % 3, .method = "optimum", .certify = true};
    if (seed % 2 == 0) {
      options.edge_weight = std::array{0.05, 1.0, 30.0}[seed % 3];
    } else {
      options.candidate_edges = areas.lines;
    }
    draw_masses(random, areas.sketch, options);
    const Result result = solve(to_network(areas.sketch), ground({0}), options);
    EXPECT_GE(result.upper_bound.value(), result.lambda_final * (1 - 1e-6));
    log_ratios += std::log(result.upper_bound.value() / result.lambda_final);
    options.method = "refine";
    options.certify = false;
    EXPECT_GT(solve(to_network(areas.sketch), ground({0}), options).lambda_final,
              0.995 * result.lambda_final);
  }
  EXPECT_LT(std::exp(log_ratios / kCases), 1.5);
}

// The branch that no candidate reaches holds λ down, once the other has one line.
TEST(IdleMoves, AreNotPaidForAndTheSummarySaysSo) {
  Sketch sketch;
  const Id reached = sketch.path(0, 6);
  sketch.path(0, 4);
  GivenEdges lines;
  for (Id node = reached; node > 2; --node)
    lines.list.push_back({"0", std::to_string(node), 5, static_cast<double>(node)});
  for (const char* method : {"fast", "refine", "optimum"}) {
    SCOPED_TRACE(method);
    const Result result = solve(to_network(sketch), ground({0}),
                                {.method = method, .candidate_edges = lines, .budget = 15});
    const bool is_search = result.method != "fast";
    EXPECT_NEAR(result.lambda_final, 2 - 2 * std::cos(std::numbers::pi / 9), 1e-6);
    EXPECT_EQ(result.added.size() == 1, is_search);
    EXPECT_EQ(to_text(result).find("stays unspent") != std::string::npos, is_search);
  }
}

TEST(Stages, AreNamedBeforeEachCountStartsAgain) {
  std::vector<Progress> heard;
  const Areas areas(0);
  std::ignore = solve(to_network(areas.sketch), ground({0}),
                      {.method = "refine", .candidate_edges = areas.lines, .budget = 40},
                      {.progress = [&](const Progress& now) { heard.push_back(now); }});
  std::vector<std::string> stages;
  for (std::size_t i = 0; i < heard.size(); ++i) {
    if (heard[i].stage.empty() || (i > 0 && heard[i].stage == heard[i - 1].stage)) continue;
    EXPECT_EQ(heard[i].phase, stages.emplace_back(heard[i].stage));
  }
  EXPECT_THAT(stages, testing::ElementsAre("starting with fast", "starting again with greedy",
                                           "swapping in the first design", "annealing",
                                           "confirming the design", "dropping idle moves"));
}

TEST(SoftMinimum, HasTheGainsOfADenseSolve) {
  Random random(1);
  const auto uniform = [&] { return static_cast<double>(draw(random, 1000)) / 1000; };
  for (int trial = 0; trial < 40; ++trial) {
    VectorXd values(8);
    VectorXd term(8);
    for (int i = 0; i < 8; ++i) {
      values[i] = i == 0 ? 3 : values[i - 1] * (i == trial % 8 ? 1 : 0.8 + 0.2 * uniform());
      term[i] = (uniform() - 0.5) * std::sqrt(values[i] / 2);
    }
    const VectorXd after =
        linalg::DenseSpectrum(MatrixXd(values.asDiagonal()) - term * term.transpose())
            .values.reverse();
    const int power = 1 << (trial % 7);
    EXPECT_NEAR(1 + objective::soft_gains(values, term, power)[0],
                objective::soft_minimum(after, power) / objective::soft_minimum(values, power),
                1e-8);
    EXPECT_NEAR(objective::fall_of_highest(values, term.array().square(), 0), values[0] - after[0],
                1e-6);
  }
}

}  // namespace
}  // namespace groundwire::test
