// The library inside another program.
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
  expect_right(sketch, solve(network_from_matrix(session(), matrix.raw()), ground({0}), {.k = 2}));
}

}  // namespace
}  // namespace groundwire::test
