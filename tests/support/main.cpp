// Every rank runs every test, in one order. Tests use EXPECT and not ASSERT around collective
// calls, unless the condition is the same on all ranks.
#include <gtest/gtest.h>

#include "support/world.hpp"

int main(int argc, char** argv) {
  const groundwire::Session session(MPI_COMM_WORLD);
  groundwire::test::set_session(&session);
  // Only failures are printed by the other ranks.
  GTEST_FLAG_SET(brief, session.rank() != 0);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
