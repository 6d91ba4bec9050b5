// A poll that throws inside a solve, after so many calls and not after some time.
#include "internals/dense_matrix.hpp"
#include "parallel/petsc.hpp"
#include "search/task.hpp"

namespace groundwire::test {
namespace {

using linalg::EigensolverKind;
using Stop = search::Observer::Stop;

class Interruptions : public testing::TestWithParam<EigensolverKind> {
 protected:
  static Sketch grid() {
    Sketch sketch;
    sketch.grid(0, 12);
    return sketch;
  }
  [[nodiscard]] auto stop_at(int call, std::string_view in_phase) {
    return lowest.polling([=](std::string_view phase) mutable {
      if (phase == in_phase && --call == 0) throw Stop();
    });
  }

  const Sketch sketch = grid();
  const graph::Network network = build(sketch);
  const graph::GroundedGraph grounded{network, std::vector<graph::Key>{0}};
  const DenseMatrix dense{sketch, {{kGround, 0, linalg::kInfinity}}};
  const parallel::QuietPetscErrors quiet;
  const linalg::SolverOptions options{.eigensolver = GetParam(),
                                      .preconditioner = linalg::PreconditionerKind::jacobi,
                                      .condense = false};
  // Without pieces a proof has to iterate.
  const Tuning tuning{.most_pieces = 0, .most_gathered_rows = 0};
  objective::LowestEigenvalue lowest{grounded, options, tuning};
};

TEST_P(Interruptions, LeaveTheObjectiveUsable) {
  for (const int call : {1, 2, 8}) {
    const auto stop = stop_at(call, "finding the eigenvalue");
    EXPECT_THROW(lowest.eigenpair(1e-6), Stop);
  }
  // Krylov-Schur's vector is so good that its proof takes no iteration.
  if (options.eigensolver == EigensolverKind::lobpcg) {
    const auto stop = stop_at(1, "confirming the eigenvalue");
    EXPECT_THROW(lowest.eigenpair(1e-6), Stop);
  }
  EXPECT_NEAR(lowest.eigenpair(1e-6).lambda / dense.lambda(), 1, 1e-6);

  linalg::Inverse inverse = lowest.inverse({}, 0, 1e-13);
  const auto stop = stop_at(5, "solving linear systems");
  EXPECT_THROW(static_cast<void>(inverse.solve(lowest.pencil().ones())), Stop);
  dense.expect_inverse(grounded, inverse, 0);
}

TEST_P(Interruptions, LeaveAnUpperBoundThatCostsNoSolve) {
  const auto stop = stop_at(1, "finding the eigenvalue");
  const linalg::Eigenpair& pair = lowest.eigenpair(linalg::kInfinity);
  EXPECT_EQ(lowest.work().iterations, 0);
  EXPECT_GT(pair.lambda, 1.01 * dense.lambda());
  EXPECT_DOUBLE_EQ(lowest.pencil().energy(pair.vector),
                   pair.lambda * linalg::dot(world(), pair.vector, pair.vector));
}

INSTANTIATE_TEST_SUITE_P(Solvers, Interruptions,
                         testing::Values(EigensolverKind::lobpcg, EigensolverKind::krylov_schur));

}  // namespace
}  // namespace groundwire::test
