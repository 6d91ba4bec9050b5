#include "linalg/krylov.hpp"

#include <slepceps.h>

#include <algorithm>
#include <cmath>
#include <exception>

#include "parallel/petsc.hpp"

namespace groundwire::linalg {
namespace {

struct Context {
  const Operator* apply = nullptr;
  std::size_t rows = 0;
  double scale = 0;
  std::exception_ptr failure{};  // It cannot pass through SLEPc's C.
};

PetscErrorCode multiply(Mat shell, Vec input, Vec output) {
  Context* context = nullptr;
  if (const PetscErrorCode code = MatShellGetContext(shell, &context); code != 0) return code;
  try {
    const PetscScalar* values = nullptr;
    GROUNDWIRE_PETSC(VecGetArrayRead(input, &values));
    const Values product = (*context->apply)({values, context->rows});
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

struct KrylovSolver::State {
  Context context;
  parallel::Vector view;
  parallel::Matrix shell;
  parallel::Handle<EPS, EPSDestroy> solver;
};

KrylovSolver::KrylovSolver(const parallel::Comm& comm, const Settings& settings, std::size_t rows)
    : comm_(comm), settings_(settings), state_(std::make_unique<State>()) {
  state_->context.rows = rows;
  state_->view = parallel::empty_vector(comm, rows);
}

KrylovSolver::~KrylovSolver() = default;

void KrylovSolver::configure(const KrylovRequest& request) {
  auto& [context, view, shell, solver] = *state_;
  context.scale = request.scale;
  const auto rows = narrow<PetscInt>(context.rows);
  const auto size = narrow<PetscInt>(comm_.sum<GlobalIndex>(rows));
  GROUNDWIRE_PETSC(MatCreateShell(comm_.raw(), rows, rows, size, size, &context, shell.out()));
  GROUNDWIRE_PETSC(
      MatShellSetOperation(shell.raw(), MATOP_MULT, reinterpret_cast<void (*)()>(multiply)));

  GROUNDWIRE_PETSC(EPSCreate(comm_.raw(), solver.out()));
  EPS eps = solver.raw();
  GROUNDWIRE_PETSC(EPSSetOptionsPrefix(eps, (settings_.options.petsc_prefix + "krylov_").c_str()));
  GROUNDWIRE_PETSC(EPSSetOperators(eps, shell.raw(), nullptr));
  GROUNDWIRE_PETSC(EPSSetProblemType(eps, EPS_HEP));
  GROUNDWIRE_PETSC(EPSSetType(eps, EPSKRYLOVSCHUR));
  GROUNDWIRE_PETSC(EPSSetWhichEigenpairs(eps, EPS_LARGEST_REAL));
  GROUNDWIRE_PETSC(
      EPSSetDimensions(eps, 1, std::min<PetscInt>(request.basis, size), PETSC_DEFAULT));
  GROUNDWIRE_PETSC(EPSSetTolerances(eps, request.tolerance, request.most_restarts));
  GROUNDWIRE_PETSC(EPSSetConvergenceTestFunction(eps, estimate_error, &context, nullptr));
  GROUNDWIRE_PETSC(EPSSetFromOptions(eps));
}

std::optional<Eigenpair> KrylovSolver::find(const Operator& apply, Values start,
                                            const KrylovRequest& request) {
  if (state_->solver.raw() == nullptr) configure(request);
  state_->context.apply = &apply;
  EPS eps = state_->solver.raw();
  const parallel::Borrowed borrowed(state_->view, start);
  Vec raw = borrowed.raw();
  GROUNDWIRE_PETSC(EPSSetInitialSpace(eps, 1, &raw));

  const PetscErrorCode code = EPSSolve(eps);
  if (state_->context.failure) std::rethrow_exception(state_->context.failure);
  PetscInt converged = 0;
  if (!parallel::is_numerical_failure(code)) {
    parallel::check_petsc(code, "EPSSolve");
    GROUNDWIRE_PETSC(EPSGetConverged(eps, &converged));
  }
  if (converged == 0) return std::nullopt;
  double lambda = 0;
  GROUNDWIRE_PETSC(EPSGetEigenpair(eps, 0, &lambda, nullptr, raw, nullptr));
  return Eigenpair{lambda, std::move(start)};
}

Eigenpair largest_eigenpair(const parallel::Comm& comm, const Settings& settings,
                            const Operator& apply, Values start, const KrylovRequest& request) {
  KrylovSolver solver(comm, settings, start.size());
  if (auto pair = solver.find(apply, std::move(start), request)) return std::move(*pair);
  fail(ErrorKind::no_convergence,
       "SLEPc's Krylov-Schur did not converge; use another method, or more moderate weights");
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
