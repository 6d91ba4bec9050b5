// Moves that come and go at random, against the dense solve.
#include "internals/dense_matrix.hpp"
#include "objective/lowest/inverse/local_resistances.hpp"
#include "objective/lowest/inverse/resistances.hpp"
#include "support/dense.hpp"

namespace groundwire::test {
namespace {

using matrix::Update;

class Moves : public testing::TestWithParam<int> {
 protected:
  Random random{static_cast<std::uint64_t>(GetParam())};
  const Sketch sketch = random_graph(random, 60);
  const graph::Network network = build(sketch);
  const graph::GroundedGraph grounded{network, std::vector<graph::Key>{0}};
  const parallel::QuietPetscErrors quiet;
  const linalg::SolverOptions options{};
  const Tuning tuning{.least_core_rows = 3, .most_gathered_rows = GetParam() % 2 == 0 ? 1000 : 0};
  objective::LowestEigenvalue lowest{grounded, options, tuning};
};

TEST_P(Moves, AtNodesAndBetweenThemCanBeUndoneInAnyOrder) {
  std::vector<std::pair<Edge, Update>> made;
  for (int round = 0; round < 24; ++round) {
    if (round % 3 == 2 || round >= 20) {
      const auto gone = made.begin() + draw(random, std::ssize(made));
      undo(lowest, gone->second);
      made.erase(gone);
    } else {
      const Id target = 2 + draw(random, sketch.nodes - 2);
      const Edge edge{round % 2 == 0 ? 0 : draw(random, target), target,
                      std::array{0.3, 2.0, 1e12}[draw(random, GetParam() % 2 == 0 ? 3 : 2)]};
      Update move{.node = address_of(grounded, target), .weight = edge.weight};
      if (edge.source != 0) move.other = address_of(grounded, edge.source);
      apply(lowest, made.emplace_back(edge, move).second);
    }
    DenseSystem dense(sketch, {0});
    for (const auto& [edge, move] : made)
      dense.add(edge.source, edge.target, dense.weight(edge.source, edge.target) + edge.weight);
    EXPECT_NEAR(lowest.eigenpair(1e-6).lambda / dense.lambda(), 1, 1e-6) << round;
  }
}

TEST_P(Moves, KeepEveryResistanceAndPotentialUpToDate) {
  lowest.final_bracket();
  const moves::Candidates candidates(grounded, {moves::Question::any_edges});
  moves::Selection selection(candidates, {});
  objective::Resistances inverse(lowest, selection, 1e-13);
  const linalg::Values ones = lowest.pencil().ones();
  inverse.set_right_side(ones);
  const LocalIndex nodes = grounded.graph().owned();
  const auto take_best = [&](bool is_link) {
    selection.take(selection.highest([&](LocalIndex candidate) {
      return (candidate >= nodes) == is_link ? inverse.gain(candidate) : 0;
    }));
    return selection.taken().back();
  };
  for (const bool is_link : {false, true, false, false})
    inverse.add(inverse.try_move(take_best(is_link)));
  inverse.remove(selection.taken().front());
  selection.give_back(selection.taken().front());

  const Tuning direct;
  objective::LowestEigenvalue other(grounded, options, direct);
  objective::Resistances fresh(other, selection, 0);
  fresh.set_right_side(ones);
  ASSERT_EQ(inverse.is_direct(), GetParam() % 2 == 0);
  EXPECT_THAT(inverse.potentials(),
              testing::Pointwise(testing::DoubleNear(1e-7), fresh.potentials()));
  for (LocalIndex candidate = 0; candidate < nodes; ++candidate) {
    const double excess = inverse.in_series(candidate) - fresh.in_series(candidate);
    EXPECT_LT(inverse.is_direct() ? std::abs(excess) : excess, 1e-7);
  }
  for (int look = 0; look < 5; ++look) {
    const moves::Move link = take_best(/*is_link=*/true);
    const double exact = fresh.try_move(link).in_series();
    const LocalIndex candidate = candidates.find(link);
    EXPECT_TRUE(candidate == kNoIndex || inverse.in_series(candidate) < exact + 1e-7);
  }
}

TEST_P(Moves, LocalResistancesAreLowerBounds) {
  lowest.final_bracket();
  const Tuning direct;
  objective::LowestEigenvalue other(grounded, options, direct);
  for (const double sigma : {0.0, 0.3}) {
    linalg::Inverse inverse = other.inverse({}, -sigma, 0);
    const linalg::Values exact = inverse.diagonal();
    const linalg::Values ones = lowest.pencil().ones();
    const linalg::Values image = inverse.solve(ones);
    const double energy = linalg::dot(world(), ones, image);
    const auto [local, times] = objective::local_resistances(lowest.pencil(), sigma);
    for (LocalIndex node = 0; node < exact.size(); ++node) {
      if (!grounded.is_follower(node)) continue;
      const double beyond = std::max(0.0, image[node] - times[node]);
      EXPECT_LE(local[node] + beyond * beyond / energy, exact[node] * (1 + 1e-10));
      EXPECT_GE(local[node], 1 / (lowest.pencil().diagonal()[node] + sigma));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, Moves, testing::Range(0, 4));

// Each clique gives the factor a supernode that is wider than a panel. The rows below it are some
// of the hubs, so their entries are partly gathered and partly read in place.
TEST(Inverse, HasTheDiagonalOfDenseBlocks) {
  constexpr Id kHubs = 45;
  Random random(3);
  Sketch sketch;
  sketch.path(0, kHubs);
  for (const Id size : {13, 20, 36, 60}) {
    const Id first = sketch.path(1, 1);
    sketch.clique(first, size);
    for (Id hub = 2; hub <= kHubs; hub += 1 + draw(random, 3)) {
      for (Id member = first; member < sketch.nodes; ++member) sketch.join(hub, member);
    }
  }
  for (Edge& edge : sketch.edges) edge.weight = static_cast<double>(1 + draw(random, 9));
  const graph::Network network = build_weighted(sketch);
  const graph::GroundedGraph grounded(network, std::vector<graph::Key>{0});
  const Tuning tuning;
  objective::LowestEigenvalue lowest(grounded, {}, tuning);
  linalg::Inverse inverse = lowest.inverse({}, 0, 0);
  ASSERT_TRUE(inverse.is_direct());
  DenseMatrix(sketch, {{kGround, 0, linalg::kInfinity}}).expect_inverse(grounded, inverse, 0);
}

}  // namespace
}  // namespace groundwire::test
