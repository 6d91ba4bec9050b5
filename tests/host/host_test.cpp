// Who starts and ends MPI and PETSc. Each test needs a process of its own.
#include <gtest/gtest.h>
#include <slepcsys.h>

#include <csignal>

#include "groundwire/groundwire.hpp"

namespace groundwire {
namespace {

void expect_a_solve(MPI_Comm comm) {
  // The network keeps the session alive.
  const Network network = Network::read(Session(comm), "gen:road:400");
  const Result result = solve(network, {.labels = {"0"}}, {.k = 2});
  EXPECT_GT(result.lambda_final, result.lambda_initial);
}

bool mpi_has_ended() {
  int finalised = 0;
  MPI_Finalized(&finalised);
  return finalised != 0;
}

TEST(Host, StartsAndEndsEverythingItself) {
  {
    const Session session(MPI_COMM_WORLD);
    expect_a_solve(MPI_COMM_WORLD);
    EXPECT_EQ(std::signal(SIGPIPE, SIG_DFL), SIG_DFL);
    EXPECT_FALSE(mpi_has_ended());
  }
  EXPECT_TRUE(mpi_has_ended());
  EXPECT_THROW(Session{MPI_COMM_WORLD}, Error);
}

TEST(Host, LeavesTheHostsPetscRunning) {
  ASSERT_EQ(PetscInitializeNoArguments(), 0);
  expect_a_solve(MPI_COMM_WORLD);
  expect_a_solve(MPI_COMM_WORLD);
  PetscBool has_ended = PETSC_TRUE;
  ASSERT_EQ(PetscFinalized(&has_ended), 0);
  EXPECT_FALSE(has_ended);
  EXPECT_EQ(PetscFinalize(), 0);
}

// PETSc's own allocator counts every object and array that is still held.
TEST(Host, LeaksNoPetscObject) {
  const Session session(MPI_COMM_WORLD, {"-malloc_dump"});
  const auto bytes_held_after_every_path = [&] {
    const Network network = Network::read(session, "gen:road:30");
    const Grounding grounding{.labels = {"0"}};
    std::ignore = compare(network, grounding, {.k = 2, .sweeps = 1, .certify = true},
                          {.methods = {"greedy", "refine", "eigenvector"}});
    for (const char* preconditioner : {"gamg", "jacobi", "cholesky"}) {
      std::ignore =
          solve(network, grounding,
                {.k = 1, .eigensolver = "krylov-schur", .preconditioner = preconditioner});
    }
    const auto fail = [](const Progress& /*progress*/) { throw std::runtime_error("enough"); };
    EXPECT_THROW(std::ignore = solve(network, grounding, {.k = 1}, {.progress = fail}), Error);
    PetscLogDouble bytes = 0;
    EXPECT_EQ(PetscMallocGetCurrentUsage(&bytes), 0);
    return bytes;
  };
  // The first round also registers PETSc's types.
  const double first = bytes_held_after_every_path();
  EXPECT_GT(first, 0);
  EXPECT_EQ(bytes_held_after_every_path(), first);
}

TEST(Host, NeedsOnlyItsOwnRanks) {
  MPI_Init(nullptr, nullptr);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank == 0 ? MPI_UNDEFINED : 0, 0, &part);
  for (int session = 0; session < 2 && rank != 0; ++session) expect_a_solve(part);
  EXPECT_FALSE(mpi_has_ended());
  MPI_Finalize();
}

}  // namespace
}  // namespace groundwire
