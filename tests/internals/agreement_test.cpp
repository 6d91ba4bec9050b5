// What an exception frees. The errors of one rank alone end the job, and are in tests/host.
#include "parallel/agreement.hpp"

#include <new>
#include <stdexcept>

#include "parallel/petsc.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

// PETSc counts the references to a vector, which tells whether its handles have let go.
class Agreement : public testing::Test {
 protected:
  [[nodiscard]] parallel::Vector share() const {
    parallel::Vector handle;
    GROUNDWIRE_PETSC(PetscObjectReference(object()));
    *handle.out() = vector_.raw();
    return handle;
  }
  [[nodiscard]] PetscInt count_shares() const {
    PetscInt references = 0;
    GROUNDWIRE_PETSC(PetscObjectGetReference(object(), &references));
    return references - 1;
  }
  void give_up_a_trial() const {
    try {
      [[maybe_unused]] const parallel::Vector handle = share();
      throw std::runtime_error("not this move");
    } catch (const std::runtime_error&) {
      EXPECT_GT(count_shares(), 0) << "freed before the ranks were known to be in step";
    }
  }

 private:
  [[nodiscard]] PetscObject object() const { return reinterpret_cast<PetscObject>(vector_.raw()); }

  parallel::Vector vector_ = parallel::empty_vector(world(), 1);
};

TEST_F(Agreement, AnErrorOfAllRanksFreesEverything) {
  expect_error(ErrorKind::internal, "memory ran out", [&] {
    parallel::run_in_step(world(), [&] {
      const parallel::Vector handle = share();
      throw std::bad_alloc();
    });
  });
  EXPECT_EQ(count_shares(), 0);
  EXPECT_FALSE(parallel::is_stranded());
}

TEST_F(Agreement, WhatCaughtExceptionsLeaveDoesNotPileUp) {
  parallel::run_in_step(world(), [&] {
    give_up_a_trial();
    parallel::fail_together(world(), [] {});
    EXPECT_EQ(count_shares(), 0);
    give_up_a_trial();
    static_cast<void>(share());
    EXPECT_EQ(count_shares(), 0);
    give_up_a_trial();
  });
  EXPECT_EQ(count_shares(), 0);
}

}  // namespace
}  // namespace groundwire::test
