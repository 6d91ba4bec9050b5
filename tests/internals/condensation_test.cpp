// The two facts that every result rests on: the core brackets λ, and only true claims are proven.
#include "spectral/condensation.hpp"

#include "spectral/core_solver.hpp"
#include "spectral/grounded_system.hpp"
#include "spectral/prefetched_product.hpp"
#include "support/dense.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

graph::Network build(const Sketch& sketch) {
  graph::EdgeList list{graph::Labels(world())};
  for (const Edge& edge : sketch.edges) {
    if (world().is_root()) list.edges.push_back({edge.source, edge.target});
  }
  return graph::build_network(world(), std::move(list));
}

class Condensed : public testing::TestWithParam<int> {
 protected:
  spectral::Estimate solve_core(spectral::CoreSolver& solver) {
    solver.improve(1e-13);
    std::vector<double> by_node(grounded.graph().owned());
    return condensation.expand(solver.vector(), solver.residual(), by_node);
  }
  spectral::CoreSolver make_solver() {
    return {core, settings, spectral::CoreVector(core.owned(), 1)};
  }

  Random random{static_cast<std::uint64_t>(GetParam())};
  const Sketch sketch = random_graph(random, 300);
  DenseSystem dense{sketch, {0}};
  const double lambda = dense.spectrum().lowest;
  const graph::Network network = build(sketch);
  const graph::GroundedGraph grounded{network, std::vector<graph::Key>{0}};
  const spectral::Subdomain domain = spectral::make_subdomain(spectral::GroundedMatrix(grounded));
  // Far deeper than the solver goes, so that the lumping errors are large.
  spectral::Condensation condensation{
      world(), domain, spectral::choose_elimination_order(domain, 0.03 / lambda, 1000)};
  const spectral::Core& core = condensation.core();
  const spectral::Settings settings{};
};

TEST_P(Condensed, BracketsLambdaAndClosesInWithTheShift) {
  EXPECT_LT(core.size(), sketch.nodes * 3 / 4);
  double last_width = 10;
  for (const double distance : {1.0, 1e-2, 1e-4}) {
    ASSERT_TRUE(condensation.focus(lambda * (1 - distance), lambda * (1 + distance)));
    spectral::CoreSolver solver = make_solver();
    const spectral::Estimate estimate = solve_core(solver);
    EXPECT_LE(estimate.core_quotient, lambda * (1 + 1e-9));
    EXPECT_GE(estimate.quotient, lambda * (1 - 1e-9));
    const double width = estimate.quotient / estimate.core_quotient - 1;
    EXPECT_LT(width, std::exchange(last_width, width) / 10);
  }
  EXPECT_FALSE(condensation.focus(0, 1000));
}

TEST_P(Condensed, AnUpdateEqualsANewElimination) {
  ASSERT_TRUE(condensation.focus(lambda / 2, 2 * lambda));
  for (int edge = 0; edge < 10; ++edge) {
    const graph::Key node = 1 + draw(random, sketch.nodes - 1);
    condensation.add_ground(*grounded.graph().locate({&node, 1}).front(), edge % 2 == 0 ? 0.1 : 50);
  }
  spectral::CoreVector probe(core.owned());
  for (double& entry : probe) entry = static_cast<double>(draw(random, 100));
  const auto products = [&] {
    spectral::CoreVector both(core.owned());
    core.multiply(probe, both);
    for (const double entry : core.residual(probe, 1)) both.push_back(entry);
    return both;
  };
  const spectral::CoreVector updated = products();
  ASSERT_TRUE(condensation.focus(0, 2 * lambda));
  ASSERT_TRUE(condensation.focus(lambda / 2, 2 * lambda));
  EXPECT_THAT(updated, testing::Pointwise(testing::DoubleNear(1e-8), products()));
}

TEST_P(Condensed, OnlyTrueBoundsAreProven) {
  ASSERT_TRUE(condensation.focus(0, 2 * lambda));
  spectral::CoreSolver exact = make_solver();
  const double lowest = solve_core(exact).core_quotient;
  EXPECT_TRUE(exact.prove_above(lowest * (1 - 1e-5), lowest));

  // A rough vector's quotient is too high, and no persistence may confirm it.
  spectral::CoreSolver rough = make_solver();
  rough.improve(0.9);
  const double quotient = core.dot(rough.vector(), rough.residual()) / core.mass_of(rough.vector());
  for (int attempt = 0; attempt < 8; ++attempt)
    EXPECT_FALSE(rough.prove_above(lowest * (1 + 1e-7), quotient));
}

TEST_P(Condensed, AShiftedPreconditionerFindsTheSameVector) {
  ASSERT_TRUE(condensation.focus(0, 2 * lambda));
  spectral::CoreSolver plain = make_solver();
  const double lowest = solve_core(plain).core_quotient;
  using enum spectral::PreconditionerKind;
  for (const auto kind : {automatic, gamg, cholesky}) {
    const spectral::Settings chosen{.preconditioner = kind, .options_prefix = ""};
    spectral::Eigensolver solver(core, chosen, /*is_expander=*/false);
    solver.renew_preconditioner(0.95 * lowest);
    spectral::CoreVector vector(core.owned(), 1);
    solver.improve(vector, 1e-13);
    EXPECT_NEAR(core.dot(vector, core.residual(vector, 0)) / core.mass_of(vector) / lowest, 1,
                1e-8);
  }
}

TEST_P(Condensed, PrefetchingChangesNoProduct) {
  spectral::CoreVector probe(core.owned());
  for (double& entry : probe) entry = static_cast<double>(draw(random, 100));
  const parallel::Matrix matrix = core.shifted_matrix(lambda);
  spectral::prefetch_in_products(world(), matrix, /*cached_entries=*/0);
  spectral::CoreVector product(core.owned(), 7);
  const parallel::Vector input = parallel::empty_vector(world(), core.owned());
  const parallel::Vector output = parallel::empty_vector(world(), core.owned());
  GROUNDWIRE_PETSC(MatMult(matrix.raw(), parallel::Borrowed(input, probe).raw(),
                           parallel::Borrowed(output, product).raw()));
  EXPECT_THAT(product, testing::Pointwise(testing::DoubleNear(1e-8), core.residual(probe, lambda)));
}

INSTANTIATE_TEST_SUITE_P(Seeds, Condensed, testing::Range(0, 8));

TEST(Tracker, ManyEdgesAtOnceAreNotTakenForTheRiseOfOne) {
  Sketch sketch;
  sketch.grid(0, 150);
  const graph::Network network = build(sketch);
  const graph::GroundedGraph grounded(network, std::vector<graph::Key>{0});
  std::vector<graph::Key> keys;
  for (graph::Key key = 3; key < sketch.nodes; key += 7) keys.push_back(key);
  const auto addresses = grounded.graph().locate(keys);
  spectral::GroundedSystem system(grounded, {});
  const auto add = [&](std::size_t i) {
    system.add_edge({grounded.grounded().front(), {keys[i], *addresses[i]}, 0.1});
  };
  system.eigenpair();
  for (std::size_t i = 1; i < keys.size(); ++i) add(i);
  system.eigenpair();
  const GlobalIndex core_nodes = system.core_nodes();
  add(0);
  system.eigenpair();
  EXPECT_EQ(system.core_nodes(), core_nodes);
}

}  // namespace
}  // namespace groundwire::test
