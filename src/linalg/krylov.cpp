#include "linalg/krylov.hpp"

#include <slepceps.h>

#include <algorithm>
#include <cmath>
#include <exception>

#include "parallel/petsc.hpp"

namespace groundwire::linalg {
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
    const Values product = context->apply({values, context->rows});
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

Eigenpair largest_eigenpair(const parallel::Comm& comm, const Settings& settings,
                            const Operator& apply, Values start, const KrylovRequest& request) {
  const auto rows = narrow<PetscInt>(start.size());
  const auto size = narrow<PetscInt>(comm.sum<GlobalIndex>(rows));
  Context context{apply, start.size(), request.scale, nullptr};
  parallel::Matrix shell;
  GROUNDWIRE_PETSC(MatCreateShell(comm.raw(), rows, rows, size, size, &context, shell.out()));
  GROUNDWIRE_PETSC(
      MatShellSetOperation(shell.raw(), MATOP_MULT, reinterpret_cast<void (*)()>(multiply)));

  parallel::Handle<EPS, EPSDestroy> solver;
  GROUNDWIRE_PETSC(EPSCreate(comm.raw(), solver.out()));
  EPS eps = solver.raw();
  GROUNDWIRE_PETSC(EPSSetOptionsPrefix(eps, (settings.options.petsc_prefix + "krylov_").c_str()));
  GROUNDWIRE_PETSC(EPSSetOperators(eps, shell.raw(), nullptr));
  GROUNDWIRE_PETSC(EPSSetProblemType(eps, EPS_HEP));
  GROUNDWIRE_PETSC(EPSSetType(eps, EPSKRYLOVSCHUR));
  GROUNDWIRE_PETSC(EPSSetWhichEigenpairs(eps, EPS_LARGEST_REAL));
  GROUNDWIRE_PETSC(
      EPSSetDimensions(eps, 1, std::min<PetscInt>(request.basis, size), PETSC_DEFAULT));
  GROUNDWIRE_PETSC(
      EPSSetTolerances(eps, request.tolerance, request.most_restarts.value_or(kMostRestarts)));
  GROUNDWIRE_PETSC(EPSSetConvergenceTestFunction(eps, estimate_error, &context, nullptr));
  GROUNDWIRE_PETSC(EPSSetFromOptions(eps));
  const parallel::Vector view = parallel::empty_vector(comm, rows);
  const parallel::Borrowed borrowed(view, start);
  Vec raw = borrowed.raw();
  GROUNDWIRE_PETSC(EPSSetInitialSpace(eps, 1, &raw));

  const PetscErrorCode code = EPSSolve(eps);
  if (context.failure) std::rethrow_exception(context.failure);
  PetscInt converged = 0;
  if (!parallel::is_numerical_failure(code)) {
    parallel::check_petsc(code, "EPSSolve");
    GROUNDWIRE_PETSC(EPSGetConverged(eps, &converged));
  }
  if (converged == 0 && request.most_restarts) return {0, std::move(start)};
  if (converged == 0) {
    fail(ErrorKind::no_convergence,
         "SLEPc's Krylov-Schur did not converge; use another method, or more moderate weights");
  }
  double lambda = 0;
  GROUNDWIRE_PETSC(EPSGetEigenpair(eps, 0, &lambda, nullptr, raw, nullptr));
  return {lambda, std::move(start)};
}

Operator deflated(const parallel::Comm& comm, Operator apply, Values direction) {
  const double norm_squared = dot(comm, direction, direction);
  return [comm, norm_squared, apply = std::move(apply),
          direction = std::move(direction)](std::span<const double> input) {
    const auto projected = [&](Values vector) {
      add_scaled(vector, -dot(comm, direction, vector) / norm_squared, direction);
      return vector;
    };
    return projected(apply(projected({input.begin(), input.end()})));
  };
}

}  // namespace groundwire::linalg
