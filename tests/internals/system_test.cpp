// Moves that come and go at random, against the dense solve.
#include "design/methods/methods.hpp"
#include "design/moves/resistances.hpp"
#include "internals/built.hpp"
#include "support/dense.hpp"

namespace groundwire::test {
namespace {

using spectral::Move;

class Moves : public testing::TestWithParam<int> {
 protected:
  Random random{static_cast<std::uint64_t>(GetParam())};
  const Sketch sketch = random_graph(random, 60);
  const graph::Network network = build(sketch);
  const graph::GroundedGraph grounded{network, std::vector<graph::Key>{0}};
  const parallel::QuietPetscErrors quiet;
  const Options options{.any_edge = true};
  const Tuning tuning{.least_core_rows = 3, .most_gathered_rows = GetParam() % 2 == 0 ? 1000 : 0};
  spectral::System system{grounded, options, tuning};
};

TEST_P(Moves, AtNodesAndBetweenThemCanBeUndoneInAnyOrder) {
  std::vector<std::pair<Edge, Move>> made;
  for (int round = 0; round < 24; ++round) {
    if (round % 3 == 2 || round >= 20) {
      const auto gone = made.begin() + draw(random, std::ssize(made));
      system.undo(gone->second);
      made.erase(gone);
    } else {
      const Id target = 2 + draw(random, sketch.nodes - 2);
      const Edge edge{round % 2 == 0 ? 0 : draw(random, target), target,
                      std::array{0.3, 2.0, 1e12}[draw(random, GetParam() % 2 == 0 ? 3 : 2)]};
      Move move{.node = address_of(grounded, target), .weight = edge.weight};
      if (edge.source != 0) move.other = address_of(grounded, edge.source);
      system.apply(made.emplace_back(edge, move).second);
    }
    DenseSystem dense(sketch, {0});
    for (const auto& [edge, move] : made)
      dense.add(edge.source, edge.target, dense.weight(edge.source, edge.target) + edge.weight);
    EXPECT_NEAR(system.eigenpair(1e-6).lambda / dense.lambda(), 1, 1e-6) << round;
  }
}

TEST_P(Moves, KeepEveryResistanceAndPotentialUpToDate) {
  system.restart();
  design::MoveSet moves(grounded, options);
  design::Resistances inverse(system, moves, 1e-13);
  const spectral::Values ones = system.matrix().ones();
  inverse.set_right_side(ones);
  const LocalIndex nodes = grounded.graph().owned();
  for (const bool is_link : {false, true, false, false}) {
    inverse.look_at(moves.take_best(system, [&](LocalIndex candidate) {
      return (candidate >= nodes) == is_link ? inverse.gain(candidate) : 0;
    }));
    inverse.apply();
  }
  const design::Move first = moves.taken().front();
  inverse.look_back_at(first);
  inverse.undo();
  moves.give_back(first);

  const Tuning direct;
  spectral::System other(grounded, options, direct);
  design::Resistances fresh(other, moves, 0);
  fresh.set_right_side(ones);
  ASSERT_EQ(inverse.is_direct(), GetParam() % 2 == 0);
  EXPECT_THAT(inverse.potentials(),
              testing::Pointwise(testing::DoubleNear(1e-7), fresh.potentials()));
  for (LocalIndex candidate = 0; candidate < nodes; ++candidate) {
    const double excess = inverse.in_series(candidate) - fresh.in_series(candidate);
    EXPECT_LT(inverse.is_direct() ? std::abs(excess) : excess, 1e-7);
  }
  for (int look = 0; look < 5; ++look) {
    const design::Move link = moves.take(moves.highest(
        [&](LocalIndex candidate) { return candidate >= nodes ? inverse.gain(candidate) : 0; }));
    fresh.look_at(link);
    const LocalIndex candidate = moves.candidates().find(link);
    EXPECT_TRUE(candidate == kNoIndex || inverse.in_series(candidate) < fresh.in_series() + 1e-7);
  }
}

TEST_P(Moves, LocalResistancesAreLowerBounds) {
  system.restart();
  const spectral::Values exact =
      spectral::System(grounded, options, Tuning()).inverse({}, -0.3, 0).diagonal();
  const spectral::Values local = system.matrix().local_resistances(0.3);
  for (LocalIndex node = 0; node < exact.size(); ++node) {
    if (!grounded.is_follower(node)) continue;
    EXPECT_LE(local[node], exact[node] * (1 + 1e-12));
    EXPECT_GE(local[node], 1 / (system.matrix().diagonal()[node] + 0.3));
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, Moves, testing::Range(0, 4));

}  // namespace
}  // namespace groundwire::test
