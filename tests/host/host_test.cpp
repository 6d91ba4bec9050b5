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
