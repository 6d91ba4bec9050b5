// The two facts that every result rests on: the core brackets λ, and only true claims are proven.
#include "internals/dense_matrix.hpp"
#include "linalg/schur/core_solver.hpp"
#include "linalg/schur/partial_expansion.hpp"
#include "linalg/schur/recycled_basis.hpp"
#include "objective/lowest/lowest_eigenvalue.hpp"
#include "support/dense.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

class Condensed : public testing::TestWithParam<int> {
 protected:
  linalg::Estimate solve_core(linalg::CoreSolver& solver) {
    solver.improve(1e-13);
    std::vector<double> by_node(grounded.graph().owned());
    return core.expand(solver.vector(), solver.residual(), by_node);
  }
  linalg::CoreSolver make_solver() { return {core, settings, linalg::Values(core.owned(), 1)}; }

  // Edges of very different weights, and now and then a leader.
  linalg::Update random_move(int move) {
    const double weight = move % 4 == 3 ? linalg::kInfinity : std::pow(30.0, move % 4 - 1);
    return {.node = address_of(grounded, 1 + draw(random, sketch.nodes - 1)), .weight = weight};
  }
  linalg::Values random_vector() {
    linalg::Values vector(core.owned());
    for (double& entry : vector) entry = static_cast<double>(1 + draw(own_random, 100));
    return core.masked(vector);
  }
  [[nodiscard]] double quotient_of(const linalg::Values& vector) const {
    return linalg::dot(world(), vector, core.residual(vector, 0)) / core.mass_of(vector);
  }

  Random own_random{static_cast<std::uint64_t>(world().rank())};
  Random random{static_cast<std::uint64_t>(GetParam())};
  const Sketch sketch = random_graph(random, 300);
  DenseSystem dense{sketch, {0}};
  const double lambda = dense.spectrum().lowest;
  const graph::Network network = build(sketch);
  const graph::GroundedGraph grounded{network, std::vector<graph::Key>{0}};
  const Tuning tuning{};
  linalg::Settings settings{{}, tuning};
  // Far deeper than the solver goes, so that the lumping errors are large.
  linalg::Elimination elimination{
      std::make_shared<linalg::Analysis>(world(), matrix::Pencil(grounded).subdomain(tuning),
                                         std::span<linalg::Update>(),
                                         linalg::Depth{0.03 / lambda, 1000}, tuning),
      {},
      0};
  linalg::Core core{elimination};
};

TEST_P(Condensed, BracketsLambdaAndClosesInWithTheShift) {
  EXPECT_LT(core.size(), sketch.nodes * 3 / 4);
  double last_width = 10;
  for (const double distance : {1.0, 1e-2, 1e-4}) {
    ASSERT_TRUE(core.move_window(lambda * (1 - distance), lambda * (1 + distance)));
    linalg::CoreSolver solver = make_solver();
    const linalg::Estimate estimate = solve_core(solver);
    EXPECT_LE(estimate.core_quotient, lambda * (1 + 1e-9));
    EXPECT_GE(estimate.quotient, lambda * (1 - 1e-9));
    const double width = estimate.quotient / estimate.core_quotient - 1;
    EXPECT_LT(width, std::exchange(last_width, width) / 10);
  }
  EXPECT_FALSE(core.move_window(0, 1000));
}

TEST_P(Condensed, AnUpdateEqualsANewElimination) {
  ASSERT_TRUE(core.move_window(lambda / 2, 2 * lambda));
  for (int edge = 0; edge < 10; ++edge) {
    const graph::Key node = 1 + draw(random, sketch.nodes - 1);
    core.apply(elimination.apply(
        {.node = address_of(grounded, node), .weight = edge % 2 == 0 ? 0.1 : 50}));
  }
  linalg::Values probe(core.owned());
  for (double& entry : probe) entry = static_cast<double>(draw(random, 100));
  const auto products = [&] {
    linalg::Values both(core.owned());
    core.multiply(probe, both);
    for (const double entry : core.residual(probe, 1)) both.push_back(entry);
    return both;
  };
  const linalg::Values updated = products();
  ASSERT_TRUE(core.move_window(0, 2 * lambda));
  ASSERT_TRUE(core.move_window(lambda / 2, 2 * lambda));
  EXPECT_THAT(updated, testing::Pointwise(testing::DoubleNear(1e-8), products()));
}

TEST_P(Condensed, TheLastProductServesOnlyWhereItHolds) {
  ASSERT_TRUE(core.move_window(0, 2 * lambda));
  linalg::Values vector = random_vector();
  const auto product = [&] {
    linalg::Values result(core.owned());
    core.multiply(vector, result);
    return result;
  };
  for (int move = 0; move < 12; ++move) {
    std::ignore = product();
    core.apply(elimination.apply(random_move(move)));
    for (double& entry : vector) entry *= move % 3 == 0 ? -1 : 0.7;
    // The other ranks can see this change only in their ghosts.
    for (double& entry : vector) entry += move % 2 == 0 && world().is_root() ? 1e-3 : 0;
    const linalg::Values remembered = product();
    std::ignore = core.residual(random_vector(), 0);
    EXPECT_THAT(remembered, testing::Pointwise(testing::DoubleNear(1e-9), product())) << move;
  }
}

TEST_P(Condensed, OnlyTrueBoundsAreProven) {
  ASSERT_TRUE(core.move_window(0, 2 * lambda));
  linalg::CoreSolver exact = make_solver();
  const double lowest = solve_core(exact).core_quotient;
  EXPECT_TRUE(exact.prove_above(lowest * (1 - 1e-5), lowest));

  // A rough vector's quotient is too high, and no persistence may confirm it.
  linalg::CoreSolver rough = make_solver();
  rough.improve(0.9);
  const double quotient =
      linalg::dot(world(), rough.vector(), rough.residual()) / core.mass_of(rough.vector());
  for (int attempt = 0; attempt < 8; ++attempt)
    EXPECT_FALSE(rough.prove_above(lowest * (1 + 1e-7), quotient));
}

TEST_P(Condensed, TheTestForDefinitenessAcceptsRoughVectorsAndNoFalseClaim) {
  ASSERT_TRUE(core.move_window(0, 2 * lambda));
  linalg::CoreSolver solver = make_solver();
  const double lowest = solve_core(solver).core_quotient;
  int beyond_supersolutions = 0;
  for (const GlobalIndex pieces : {0, 3, 20, 1000}) {
    linalg::DefinitenessTest test(core, {.wanted_pieces = pieces});
    for (const double noise : {0.0, 1e-6, 1e-4, 1e-3, 1e-2, 0.3}) {
      // It is nearly the eigenvector. The constant keeps it positive where that vanishes.
      linalg::Values vector = solver.vector();
      const double floor = noise * linalg::largest_entry(world(), vector);
      for (double& entry : vector)
        entry += floor * static_cast<double>(1 + draw(random, 1000)) / 1000;
      for (const double excess : {1e-8, 1e-4, 1e-2, 1.0})
        EXPECT_FALSE(test.passes(vector, core.residual(vector, lowest * (1 + excess))));
      const linalg::Values image = core.residual(vector, lowest / 2);
      const bool falls_short =
          world().any(std::ranges::any_of(image, [](double entry) { return entry < 0; }));
      beyond_supersolutions += test.passes(vector, image) && falls_short ? 1 : 0;
    }
  }
  EXPECT_GT(beyond_supersolutions, 0);
}

TEST_P(Condensed, ARenewedPreconditionerFindsTheSameVector) {
  ASSERT_TRUE(core.move_window(0, 2 * lambda));
  linalg::CoreSolver plain = make_solver();
  const double lowest = solve_core(plain).core_quotient;
  using Kind = linalg::PreconditionerKind;
  for (const Kind kind : {Kind::by_profile, Kind::gamg, Kind::cholesky}) {
    settings.options.preconditioner = kind;
    linalg::Eigensolver solver(core, settings);
    solver.renew_preconditioner();
    linalg::Values vector(core.owned(), 1);
    solver.improve(vector, 1e-13);
    EXPECT_NEAR(
        linalg::dot(world(), vector, core.residual(vector, 0)) / core.mass_of(vector) / lowest, 1,
        1e-8);
  }
}

TEST_P(Condensed, PetscsCopyOfTheMatrixFollowsMovesAndLeaders) {
  ASSERT_TRUE(core.move_window(lambda / 2, 2 * lambda));
  for (int move = 0; move < 12; ++move) {
    core.apply(elimination.apply(random_move(move)));
    // A duplicate has PETSc's own product.
    parallel::Matrix matrix;
    GROUNDWIRE_PETSC(MatDuplicate(core.stiffness_matrix(), MAT_COPY_VALUES, matrix.out()));
    linalg::Values probe = random_vector();
    linalg::Values product(core.owned());
    // The same vector again, its negative, and one that differs only on one rank.
    for (const double factor : {1.0, 1.0, -1.0, world().is_root() ? 2.0 : 1.0}) {
      for (double& entry : probe) entry *= factor;
      GROUNDWIRE_PETSC(MatMult(matrix.raw(), parallel::Borrowed(core.input(), probe).raw(),
                               parallel::Borrowed(core.output(), product).raw()));
      EXPECT_THAT(core.masked(product),
                  testing::Pointwise(testing::DoubleNear(1e-8), core.residual(probe, 0)));
    }
  }
}

TEST_P(Condensed, TheTestForDefinitenessFollowsTheMoves) {
  ASSERT_TRUE(core.move_window(0, 2 * lambda));
  // The second one copies the couplings only after all moves.
  linalg::DefinitenessTest following(core, {.wanted_pieces = 6});
  linalg::DefinitenessTest late(core, {.wanted_pieces = 6});
  for (int move = 0; move < 16; ++move) {
    const linalg::Values vector = random_vector();
    static_cast<void>(following.passes(vector, core.residual(vector, 0)));
    core.apply(elimination.apply(random_move(move)));
  }
  linalg::CoreSolver solver = make_solver();
  const double lowest = solve_core(solver).core_quotient;
  linalg::Values vector = solver.vector();
  linalg::add_scaled(vector, 1e-5 * linalg::largest_entry(world(), vector), random_vector());
  EXPECT_FALSE(following.passes(vector, core.residual(vector, lowest * (1 + 1e-8))));
  for (int step = 0; step < 60; ++step) {
    const linalg::Values image = core.residual(vector, lowest * (1 - std::pow(0.8, step)));
    EXPECT_EQ(following.passes(vector, image), late.passes(vector, image)) << step;
  }
}

TEST_P(Condensed, TheRecycledBasisKeepsASolutionThroughSinglePrecision) {
  ASSERT_TRUE(core.move_window(0, 2 * lambda));
  linalg::CoreSolver solver = make_solver();
  const double lowest = solve_core(solver).core_quotient;
  linalg::RecycledBasis basis(core);
  basis.add_solution(solver.vector(), solver.residual());
  linalg::Values best;
  // So many that it shrinks several times; some are nearly or wholly in its span.
  for (int round = 0; round < 70; ++round) {
    linalg::Values vector = solver.vector();
    linalg::add_scaled(vector, std::pow(1e-3, round % 7), random_vector());
    basis.add(vector);
    basis.find_lowest(best);
    ASSERT_NEAR(quotient_of(best) / lowest, 1, 1e-8) << round;
  }
  EXPECT_TRUE(basis.prepare(lowest * (1 - 1e-7)));
  EXPECT_FALSE(basis.prepare(lowest * (1 + 1e-7)));

  // A residual that rounding has left in the span is solved for, or a proof would stall on it.
  ASSERT_TRUE(basis.prepare(lowest / 2));
  linalg::Values direction(core.owned());
  const linalg::Values residual = core.residual(best, lowest / 2);
  basis.deflate(residual, direction);
  EXPECT_NEAR(linalg::dot(world(), direction, residual) / linalg::dot(world(), best, residual), 1,
              0.01);
}

TEST_P(Condensed, APartialExpansionBoundsLambdaAndFindsTheBestNode) {
  const linalg::Values weights = matrix::Pencil(grounded).diagonal();
  const auto merit = [&](LocalIndex node, double entry) {
    return node % 3 == 0 ? -linalg::kInfinity : weights[node] * entry * entry;
  };
  ASSERT_TRUE(core.move_window(0, 2 * lambda));
  linalg::PartialExpansion part(elimination.factor(), weights, 0.01 / lambda);
  linalg::PartialExpansion trees(elimination.factor(), weights, linalg::kInfinity);
  for (int move = 0; move < 5; ++move) {
    if (move == 2) {
      ASSERT_TRUE(core.move_window(lambda / 2, 2 * lambda));
    }
    linalg::CoreSolver solver = make_solver();
    solver.improve(1e-13);
    linalg::Values whole(weights.size());
    const linalg::Estimate exact = core.expand(solver.vector(), solver.residual(), whole);
    const auto quotient = [&](linalg::PartialExpansion& expansion, double loss) {
      return core.expand(solver.vector(), solver.residual(), expansion, loss).quotient;
    };
    EXPECT_LE(quotient(part, 1e-6), exact.quotient * (1 + 1e-3));
    // Summaries that have followed the moves give what new ones give.
    linalg::PartialExpansion fresh(elimination.factor(), weights, linalg::kInfinity);
    const double by_trees = quotient(trees, 1e9);
    EXPECT_DOUBLE_EQ(by_trees, quotient(fresh, 1e9));
    EXPECT_GE(std::min(by_trees, quotient(part, 1e9)), dense.lambda() * (1 - 1e-9));

    double best = 0;
    for (LocalIndex node = 0; node < whole.size(); ++node)
      best = std::max(best, merit(node, whole[node]));
    double found = 0;
    for (const auto& [node, value] : part.contenders(world(), merit)) {
      EXPECT_DOUBLE_EQ(value, merit(node, whole[node]));
      found = std::max(found, value);
    }
    EXPECT_DOUBLE_EQ(world().max(found), world().max(best));

    const graph::Key key = 1 + draw(random, sketch.nodes - 1);
    const linalg::Update update{.node = address_of(grounded, key), .weight = 1};
    core.apply(elimination.apply(update));
    if (update.is_at(world().rank())) {
      part.follow_move(update.node.index);
      trees.follow_move(update.node.index);
    }
    dense.add(0, key);
  }
}

TEST_P(Condensed, TheMultigridFollowsMovesAsTheGalerkinProductWould) {
  ASSERT_TRUE(core.move_window(0, 2 * lambda));
  const Tuning levels{.most_coarsest_rows = 5};
  const linalg::Settings chosen{{}, levels};
  linalg::Eigensolver solver(core, chosen);
  for (int move = 0; move < 10; ++move) {
    const linalg::RankOneChange change = elimination.apply(
        {.node = address_of(grounded, 1 + draw(random, sketch.nodes - 1)), .weight = 5});
    core.apply(change);
    solver.apply(change);
  }
  // A cycle is symmetric, to single precision. With levels that had missed the moves, or undamped
  // Jacobi steps between many ranks, repeating it would diverge.
  linalg::Values error(core.owned(), 1);
  linalg::Values other(core.owned());
  for (double& entry : other) entry = static_cast<double>(draw(random, 100));
  const auto cycle = [&](const linalg::Values& residual) {
    linalg::Values correction(core.owned());
    solver.precondition(residual, correction);
    return correction;
  };
  EXPECT_NEAR(linalg::dot(world(), error, cycle(other)) / linalg::dot(world(), other, cycle(error)),
              1, 1e-6);
  const auto energy = [&] { return linalg::dot(world(), error, core.residual(error, 0)); };
  const double before = energy();
  for (int round = 0; round < 20; ++round) {
    const double last = energy();
    linalg::add_scaled(error, -1, cycle(core.residual(error, 0)));
    EXPECT_LE(energy(), last + 1e-12 * before);
  }
  EXPECT_LT(energy(), 0.01 * before);
}

INSTANTIATE_TEST_SUITE_P(Seeds, Condensed, testing::Range(0, 8));

}  // namespace
}  // namespace groundwire::test
