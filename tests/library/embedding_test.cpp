// The library inside another program.
#include <cfenv>
#include <limits>
#include <stdexcept>

#include "groundwire/petsc.hpp"
#include "parallel/petsc.hpp"
#include "support/dense.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

Sketch lattice() {
  Sketch sketch;
  sketch.grid(0, 12);
  return sketch;
}

bool is_last_rank() { return session().rank() == session().size() - 1; }

TEST(Embedding, TwoHalvesSolveDifferentProblemsAtOnce) {
  const int half = session().rank() % 2;
  MPI_Comm comm = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, half, 0, &comm);
  const Session part(comm);
  MPI_Comm_free(&comm);
  const Result result = solve(to_network(lattice(), part), ground({half}), {.k = 2 + half});
  EXPECT_EQ(result.ranks, (session().size() + 1 - half) / 2);
  EXPECT_EQ(std::ssize(result.added), 2 + half);
  expect_right(lattice(), result);
}

TEST(Embedding, OneRankCancelsForAll) {
  std::int64_t done = 0;
  Callbacks callbacks;
  if (is_last_rank()) {
    callbacks = {.progress = [&](const Progress& progress) { done = progress.done; },
                 .cancel = [&] { return done == 3; }};
  }
  const Result result = solve(to_network(lattice()), ground({0}), {.k = 10}, callbacks);
  EXPECT_TRUE(result.cancelled);
  EXPECT_EQ(result.added.size(), 3);
  expect_right(lattice(), result);
}

TEST(Embedding, ACallbackThatThrowsOnOneRankStopsAllAndTheProgramGoesOn) {
  const Network network = to_network(lattice());
  const Callbacks callbacks{.progress = [](const Progress& progress) {
    if (is_last_rank() && progress.done == 1) throw std::runtime_error("disk on fire");
  }};
  expect_error(ErrorKind::internal, "disk on fire",
               [&] { std::ignore = solve(network, ground({0}), {.k = 2}, callbacks); });
  expect_right(lattice(), solve(network, ground({0}), {.k = 2}));
}

TEST(Embedding, OnlyOptionsWithOurPrefixApplyAndNoneAreLeftBehind) {
  const parallel::DefaultOptions hosts(
      "", {{"eps_type", "no_such_type"}, {"st_pc_type", "none_either"}});
  solve_and_check(lattice(), {0}, {.k = 1});
  EXPECT_FALSE(parallel::option_value("groundwire_", "st_pc_hypre_boomeramg_P_max"));
  const parallel::DefaultOptions ours("mine_", {{"eps_max_it", "1"}});
  expect_error(ErrorKind::no_convergence, "-eps_max_it",
               [] { solve_and_check(lattice(), {0}, {.k = 1, .petsc_prefix = "mine_"}); });
}

TEST(Embedding, ArgumentsThatDifferBetweenRanksAreAnError) {
  if (session().size() == 1) GTEST_SKIP();
  const Network network = to_network(lattice());
  const Id mine = is_last_rank() ? 1 : 0;
  const auto expect_refusal = [](const auto& call) {
    expect_error(ErrorKind::usage, "differ between the ranks", [&] { std::ignore = call(); });
  };
  expect_refusal([&] { return solve(network, ground({0}), {.k = -mine}); });
  expect_refusal([&] { return evaluate(network, ground({mine})); });
  expect_refusal([&] { return compare(network, {.random_count = 1}, {}, {.trials = 1 + mine}); });
  expect_refusal([&] { return Network::read(session(), fmt::format("gen:road:9:{}", mine)); });
  expect_refusal([&] { return Network::from_edges(session(), {}, {.weighted = is_last_rank()}); });
}

TEST(Embedding, ANullCommunicatorIsAnError) {
  expect_error(ErrorKind::usage, "MPI_COMM_NULL", [] { const Session none(MPI_COMM_NULL); });
}

TEST(Embedding, TheHostsFloatingPointTrapsAreSuspendedAndPutBack) {
  constexpr int kTraps = FE_DIVBYZERO | FE_INVALID | FE_OVERFLOW;
  if (feenableexcept(kTraps) == -1) GTEST_SKIP();
  const Result result =
      solve(to_network(lattice()), ground({0}), {.k = 2, .method = "refine", .certify = true});
  EXPECT_EQ(fedisableexcept(kTraps), kTraps);
  expect_right(lattice(), result);
}

TEST(Embedding, ACancelledComparisonSaysSo) {
  const Comparison comparison =
      compare(to_network(lattice()), ground({0}), {.k = 3}, {}, {.cancel = [] { return true; }});
  EXPECT_TRUE(comparison.cancelled);
  EXPECT_THAT(to_text(comparison), testing::HasSubstr("stopped early"));
}

TEST(Embedding, AListedEdgeWithoutAWeightGetsThatOfTheOptions) {
  const Result result =
      evaluate(to_network(lattice()), ground({0}),
               {.edges = {.list = {{"0", "30"}, {"0", "40", 1}}}, .edge_weight = 50});
  EXPECT_EQ(result.added.at(0).weight, 50);
  EXPECT_EQ(result.added.at(1).weight, 1);
}

TEST(Embedding, WeightsThatAreNotUsedAreCounted) {
  const std::vector<Edge> edges = {{0, 1, 2}, {1, 2}};
  EXPECT_EQ(
      Network::from_edges(session(), edges, {.unweighted = true}).info().input.ignored_weights,
      session().size());
}

TEST(Embedding, AMatWithoutRowsIsAnError) {
  parallel::Matrix shell;
  GROUNDWIRE_PETSC(
      MatCreateShell(MPI_COMM_WORLD, 2, 2, PETSC_DETERMINE, PETSC_DETERMINE, nullptr, shell.out()));
  expect_error(ErrorKind::usage, "gives no rows",
               [&] { std::ignore = network_from_matrix(session(), shell.raw()); });
}

TEST(Embedding, IdsUseAll64Bits) {
  constexpr Id kLeast = std::numeric_limits<Id>::min();
  constexpr Id kMost = std::numeric_limits<Id>::max();
  const Sketch sketch{3, {{kLeast, 0}, {0, kMost}}};
  EXPECT_THAT(targets_of(solve(to_network(sketch), ground({kLeast}), {.k = 1})),
              testing::ElementsAre(kMost));
}

TEST(Embedding, ANetworkWithoutNodesHasNoSolution) {
  const Network empty = Network::from_edges(session(), {});
  EXPECT_EQ(empty.info().components, 0);
  expect_error(ErrorKind::usage, "no follower",
               [&] { std::ignore = evaluate(empty, {.random_count = 1}); });
}

TEST(Embedding, ANetworkFromAMat) {
  const Sketch sketch = lattice();
  const auto size = static_cast<PetscInt>(sketch.nodes);
  parallel::Matrix matrix;
  GROUNDWIRE_PETSC(MatCreateAIJ(MPI_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, size, size, 6, nullptr,
                                6, nullptr, matrix.out()));
  expect_error(ErrorKind::usage, "not assembled",
               [&] { std::ignore = network_from_matrix(session(), matrix.raw()); });
  const auto set = [&](Id row, Id column, double value) {
    GROUNDWIRE_PETSC(MatSetValue(matrix.raw(), row, column, value, INSERT_VALUES));
  };
  for (const Edge& edge : sketch.edges) set(edge.source, edge.target, -1);
  set(3, 3, 4);
  set(0, 99, 0);
  parallel::finish_assembly(matrix);
  const Network network =
      network_from_matrix(session(), matrix.raw(), {.undirected = true, .diagonal = false});
  EXPECT_EQ(network.info().input.self_loops, 1);
  expect_right(sketch, solve(network, ground({0}), {.k = 2}));
}

}  // namespace
}  // namespace groundwire::test
