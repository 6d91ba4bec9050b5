#include "spectral/krylov.hpp"

#include <slepceps.h>

#include <algorithm>
#include <cmath>
#include <exception>

#include "graph/hash.hpp"
#include "parallel/petsc.hpp"

namespace groundwire::spectral {
namespace {

constexpr PetscInt kMostRestarts = 10'000;

struct Context {
  const Operator& apply;
  std::size_t rows;
  double scale;
  std::exception_ptr failure;  // It cannot pass through SLEPc's C.
};

PetscErrorCode multiply(Mat shell, Vec input, Vec output) {
  Context* context = nullptr;
  if (const PetscErrorCode code = MatShellGetContext(shell, &context); code != 0) return code;
  try {
    const PetscScalar* values = nullptr;
    GROUNDWIRE_PETSC(VecGetArrayRead(input, &values));
    const NodeVector product = context->apply({values, context->rows});
    GROUNDWIRE_PETSC(VecRestoreArrayRead(input, &values));
    PetscScalar* result = nullptr;
    GROUNDWIRE_PETSC(VecGetArrayWrite(output, &result));
    std::ranges::copy(product, result);
    GROUNDWIRE_PETSC(VecRestoreArrayWrite(output, &result));
    return PetscErrorCode{};
  } catch (...) {
    context->failure = std::current_exception();
    return PETSC_ERR_LIB;
  }
}

PetscErrorCode estimate_error(EPS /*eps*/, PetscScalar eigenvalue, PetscScalar /*imaginary*/,
                              PetscReal residual_norm, PetscReal* error, void* context) {
  *error = residual_norm / std::max(std::abs(eigenvalue), static_cast<Context*>(context)->scale);
  return PetscErrorCode{};
}

}  // namespace

std::vector<Eigenpair> largest_eigenpairs(const parallel::Comm& comm, const Operator& apply,
                                          const NodeVector& start, const KrylovRequest& request) {
  const auto rows = narrow<PetscInt>(start.size());
  const auto size = narrow<PetscInt>(comm.sum<GlobalIndex>(rows));
  const PetscInt count = std::min<PetscInt>(request.count, size - 1);
  Context context{apply, start.size(), request.scale, nullptr};
  parallel::Matrix shell;
  GROUNDWIRE_PETSC(MatCreateShell(comm.raw(), rows, rows, size, size, &context, shell.out()));
  GROUNDWIRE_PETSC(
      MatShellSetOperation(shell.raw(), MATOP_MULT, reinterpret_cast<void (*)()>(multiply)));

  parallel::Handle<EPS, EPSDestroy> solver;
  GROUNDWIRE_PETSC(EPSCreate(comm.raw(), solver.out()));
  EPS eps = solver.raw();
  GROUNDWIRE_PETSC(EPSSetOptionsPrefix(eps, (request.options_prefix + "krylov_").c_str()));
  GROUNDWIRE_PETSC(EPSSetOperators(eps, shell.raw(), nullptr));
  GROUNDWIRE_PETSC(EPSSetProblemType(eps, EPS_HEP));
  GROUNDWIRE_PETSC(EPSSetType(eps, EPSKRYLOVSCHUR));
  GROUNDWIRE_PETSC(EPSSetWhichEigenpairs(eps, EPS_LARGEST_REAL));
  GROUNDWIRE_PETSC(
      EPSSetDimensions(eps, count, std::min<PetscInt>(request.basis, size), PETSC_DEFAULT));
  GROUNDWIRE_PETSC(EPSSetTolerances(eps, request.tolerance, kMostRestarts));
  GROUNDWIRE_PETSC(EPSSetConvergenceTestFunction(eps, estimate_error, &context, nullptr));
  GROUNDWIRE_PETSC(EPSSetFromOptions(eps));
  const parallel::Vector view = parallel::empty_vector(comm, rows);
  NodeVector vector = start;
  const parallel::Borrowed borrowed(view, vector);
  Vec raw = borrowed.raw();
  GROUNDWIRE_PETSC(EPSSetInitialSpace(eps, 1, &raw));

  const PetscErrorCode code = EPSSolve(eps);
  if (context.failure) std::rethrow_exception(context.failure);
  PetscInt converged = 0;
  if (!parallel::is_numerical_failure(code)) {
    parallel::check_petsc(code, "EPSSolve");
    GROUNDWIRE_PETSC(EPSGetConverged(eps, &converged));
  }
  if (converged < count) {
    fail(ErrorKind::no_convergence,
         "SLEPc's Krylov-Schur did not converge; use another method, or more moderate weights");
  }
  std::vector<Eigenpair> pairs(count);
  for (PetscInt i = 0; i < count; ++i) {
    GROUNDWIRE_PETSC(EPSGetEigenpair(eps, i, &pairs[i].lambda, nullptr, raw, nullptr));
    pairs[i].vector = vector;
  }
  return pairs;
}

Operator deflated(const parallel::Comm& comm, Operator apply, NodeVector direction) {
  const double norm_squared = dot(comm, direction, direction);
  return [comm, norm_squared, apply = std::move(apply),
          direction = std::move(direction)](std::span<const double> input) {
    const auto projected = [&](NodeVector vector) {
      const double part = dot(comm, direction, vector) / norm_squared;
      for (std::size_t node = 0; node < vector.size(); ++node)
        vector[node] -= part * direction[node];
      return vector;
    };
    return projected(apply(projected({input.begin(), input.end()})));
  };
}

NodeVector random_vector(const graph::GroundedGraph& grounded, std::uint64_t seed) {
  NodeVector vector(grounded.graph().owned());
  for (LocalIndex node = 0; node < vector.size(); ++node) {
    const auto bits = static_cast<std::int64_t>(graph::mix(seed, grounded.graph().keys()[node]));
    if (grounded.is_follower(node)) vector[node] = 0x1p-63 * static_cast<double>(bits);
  }
  return vector;
}

}  // namespace groundwire::spectral
