// A pulse that throws inside a solve, after so many calls and not after some time.
#include "design/methods/methods.hpp"
#include "internals/dense_matrix.hpp"
#include "parallel/petsc.hpp"

namespace groundwire::test {
namespace {

using Stop = design::Observer::Stop;

class Interruptions : public testing::TestWithParam<const char*> {
 protected:
  static Sketch grid() {
    Sketch sketch;
    sketch.grid(0, 12);
    return sketch;
  }
  void stop_at(int call, std::string_view in_phase) {
    system.set_pulse([=](std::string_view phase) mutable {
      if (phase == in_phase && --call == 0) throw Stop();
    });
  }

  const Sketch sketch = grid();
  const graph::Network network = build(sketch);
  const graph::GroundedGraph grounded{network, std::vector<graph::Key>{0}};
  const DenseMatrix dense{sketch, {{kGround, 0, linalg::kInfinity}}};
  const parallel::QuietPetscErrors quiet;
  const Options options{.eigensolver = GetParam(), .preconditioner = "jacobi", .condense = false};
  // Without pieces a proof has to iterate.
  const Tuning tuning{.most_pieces = 0, .most_gathered_rows = 0};
  spectral::System system{grounded, options, tuning};
};

TEST_P(Interruptions, LeaveTheSystemUsable) {
  for (const int call : {1, 7}) {
    stop_at(call, "finding the eigenvalue");
    EXPECT_THROW(system.eigenpair(1e-6), Stop);
  }
  // Krylov-Schur's vector is so good that its proof takes no iteration.
  if (options.eigensolver == "lobpcg") {
    stop_at(1, "confirming the eigenvalue");
    EXPECT_THROW(system.eigenpair(1e-6), Stop);
  }
  system.set_pulse({});
  EXPECT_NEAR(system.eigenpair(1e-6).lambda / dense.lambda(), 1, 1e-6);
  EXPECT_FALSE(system.has_given_up());

  spectral::Inverse inverse = system.inverse({}, 0, 1e-13);
  stop_at(5, "solving linear systems");
  EXPECT_THROW(static_cast<void>(inverse.solve(system.matrix().ones())), Stop);
  dense.expect_inverse(grounded, inverse, 0);
}

TEST_P(Interruptions, ByTheDeadlineGiveAnUpperBoundThatIsMarked) {
  system.give_up_after(0);
  const spectral::Eigenpair& pair = system.eigenpair(1e-6);
  EXPECT_TRUE(system.has_given_up());
  EXPECT_GT(pair.lambda, 1.01 * dense.lambda());
  EXPECT_DOUBLE_EQ(system.matrix().energy(pair.vector),
                   pair.lambda * spectral::dot(world(), pair.vector, pair.vector));
}

INSTANTIATE_TEST_SUITE_P(Solvers, Interruptions, testing::Values("lobpcg", "krylov-schur"));

}  // namespace
}  // namespace groundwire::test
