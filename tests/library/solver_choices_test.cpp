#include <fmt/format.h>

#include "parallel/petsc.hpp"
#include "support/dense.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

const char* other_amg() { return parallel::petsc_has("hypre") ? "boomeramg" : "gamg"; }

TEST(SolverChoices, EachMeetsEpsilon) {
  Random random(1);
  const Sketch sketch = random_graph(random, 250);
  for (const char* eigensolver : {"lobpcg", "krylov-schur"}) {
    for (const char* preconditioner : {"auto", "gamg", other_amg(), "jacobi", "cholesky"}) {
      for (const bool condense : {true, false}) {
        SCOPED_TRACE(fmt::format("{} {} {}", eigensolver, preconditioner, condense));
        const Result result = solve_and_check(sketch, {0},
                                              {.k = 3,
                                               .eigensolver = eigensolver,
                                               .preconditioner = preconditioner,
                                               .condense = condense});
        EXPECT_EQ(result.core_nodes < sketch.nodes - 1, condense);
      }
    }
  }
}

TEST(SolverChoices, EachWorksOnATinyGraph) {
  for (const Id followers : {2, 10}) {
    Sketch path;
    path.path(0, followers);
    for (const char* eigensolver : {"lobpcg", "krylov-schur"}) {
      for (const char* preconditioner : {"gamg", other_amg(), "cholesky"}) {
        SCOPED_TRACE(fmt::format("{} {} {}", followers, eigensolver, preconditioner));
        solve_and_check(path, {0},
                        {.k = 1, .eigensolver = eigensolver, .preconditioner = preconditioner});
      }
    }
  }
}

TEST(SolverChoices, EpsilonFromLooseToTight) {
  Random random(2);
  const Sketch sketch = random_graph(random, 300);
  for (const double epsilon : {0.9, 0.1, 1e-5, 1e-9}) {
    SCOPED_TRACE(epsilon);
    Result result = solve(to_network(sketch), ground({0}), {.k = 4, .epsilon = epsilon});
    // A loose ε allows other picks, so hold only the eigenvalues.
    result.method = "evaluate";
    expect_right(sketch, result);
  }
}

// On a long path each Jacobi iteration gains so little that it looks converged.
TEST(SolverChoices, AStalledIterationIsNotTakenForConverged) {
  Sketch path;
  path.path(0, 500);
  solve_and_check(path, {0}, {.k = 1, .preconditioner = "jacobi", .condense = false});
}

TEST(SolverChoices, AnEpsilonBelowRoundingIsNoConvergence) {
  Sketch sketch;
  sketch.grid(0, 8);
  expect_error(ErrorKind::no_convergence, "larger epsilon",
               [&] { solve_and_check(sketch, {0}, {.k = 1, .epsilon = 1e-18}); });
}

TEST(SolverChoices, AnExpanderAgreesWithTheUncondensedSolve) {
  const Network network = Network::read(session(), "gen:social:30000");
  const Grounding grounding{.random_count = 3};
  const Result tuned = solve(network, grounding, {.k = 4});
  const Result plain = solve(
      network, grounding, {.k = 4, .epsilon = 1e-6, .preconditioner = "jacobi", .condense = false});
  EXPECT_EQ(targets_of(tuned), targets_of(plain));
  EXPECT_NEAR(tuned.added[1].lambda / plain.added[1].lambda, 1, 1e-3);
  EXPECT_NEAR(tuned.lambda_final / plain.lambda_final, 1, 1e-6);
}

TEST(DenseCore, WithHubsGivesTheSameLambdaAsADirectSolver) {
  Sketch sketch;
  for (int clique = 0; clique < 50; ++clique) sketch.clique(sketch.nodes - 1, 90);
  for (Id node = 1; node < 700; ++node) sketch.join(0, node);
  const Network network = to_network(sketch);
  const Result result = solve(network, ground({1}), {.k = 6, .condense = false});
  GivenEdges edges;
  for (const AddedEdge& edge : result.added) edges.list.push_back({edge.source, edge.target});
  EXPECT_NEAR(result.lambda_final /
                  evaluate(network, ground({1}), {.edges = edges, .preconditioner = "cholesky"})
                      .lambda_final,
              1, 1e-6);
}

}  // namespace
}  // namespace groundwire::test
