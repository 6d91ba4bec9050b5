#include "linalg/schur/eigensolver.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "linalg/preconditioners/choice.hpp"
#include "parallel/host_state.hpp"
#include "parallel/phase.hpp"

namespace groundwire::linalg {
namespace {

// After this many iterations LOBPCG hands back its vector, and the caller decides how to go on.
constexpr int kLongestRun = 500;
// Below this a gain is rounding error.
constexpr double kLeastTolerance = 1e-14;
// Of the last eigenvalue.
constexpr double kCoarseShiftPart = 0.9;

std::string choose_type(const Core& core, const Settings& settings) {
  if (core.size() <= settings.tuning.most_lapack_rows) return EPSLAPACK;
  return parallel::option_value(settings.options.petsc_prefix, "eps_type")
      .value_or(settings.options.eigensolver == EigensolverKind::lobpcg ? EPSLOBPCG
                                                                        : EPSKRYLOVSCHUR);
}

bool takes_a_preconditioner(std::string_view type) {
  return type == EPSLOBPCG || type == EPSRQCG || type == EPSGD || type == EPSJD;
}

// LOBPCG wants a second start vector, and never uses it. Unlike the random one that it would draw,
// this one costs nothing, and is nearly orthogonal to the first already.
parallel::Vector alternating_vector(const Core& core) {
  parallel::Vector vector;
  double* entries = nullptr;
  GROUNDWIRE_PETSC(MatCreateVecs(core.stiffness_matrix(), vector.out(), nullptr));
  GROUNDWIRE_PETSC(VecGetArray(vector.raw(), &entries));
  for (LocalIndex row = 0; row < core.owned(); ++row) entries[row] = row % 2 == 0 ? 1 : -1;
  GROUNDWIRE_PETSC(VecRestoreArray(vector.raw(), &entries));
  return vector;
}

}  // namespace

Eigensolver::Eigensolver(const Core& core, const Settings& settings)
    : core_(core), settings_(settings), spare_start_(alternating_vector(core)) {
  configure();
}

void Eigensolver::configure() {
  const std::string& prefix = settings_.options.petsc_prefix;
  const std::string type = choose_type(core_, settings_);
  eps_ = {};
  GROUNDWIRE_PETSC(EPSCreate(core_.comm().raw(), eps_.out()));
  EPS eps = eps_.raw();
  ST st = nullptr;
  KSP ksp = nullptr;
  BV bv = nullptr;
  GROUNDWIRE_PETSC(EPSSetOptionsPrefix(eps, prefix.c_str()));
  GROUNDWIRE_PETSC(EPSSetOperators(eps, core_.stiffness_matrix(), core_.mass_matrix()));
  GROUNDWIRE_PETSC(EPSSetProblemType(eps, EPS_GHEP));
  GROUNDWIRE_PETSC(EPSSetType(eps, type.c_str()));
  GROUNDWIRE_PETSC(EPSSetTolerances(eps, PETSC_DEFAULT, 2 * kLongestRun));
  GROUNDWIRE_PETSC(EPSGetBV(eps, &bv));
  // LOBPCG makes eight bases in each solve, and any other type takes three collectives for each.
  if (type == EPSLOBPCG) GROUNDWIRE_PETSC(BVSetType(bv, BVVECS));
  GROUNDWIRE_PETSC(BVSetMatMultMethod(bv, BV_MATMULT_VECS));
  GROUNDWIRE_PETSC(EPSGetST(eps, &st));
  GROUNDWIRE_PETSC(STGetKSP(st, &ksp));
  GROUNDWIRE_PETSC(KSPGetPC(ksp, &pc_));
  if (takes_a_preconditioner(type) || type == EPSLAPACK) {
    GROUNDWIRE_PETSC(EPSSetWhichEigenpairs(eps, EPS_SMALLEST_REAL));
    GROUNDWIRE_PETSC(STSetType(st, type == EPSLAPACK ? STSHIFT : STPRECOND));
    GROUNDWIRE_PETSC(KSPSetType(ksp, type == EPSJD ? KSPBCGSL : KSPPREONLY));
  } else {
    GROUNDWIRE_PETSC(EPSSetTarget(eps, 0));
    GROUNDWIRE_PETSC(EPSSetWhichEigenpairs(eps, EPS_TARGET_MAGNITUDE));
    GROUNDWIRE_PETSC(EPSSetDimensions(eps, 1, 8, PETSC_DEFAULT));
    GROUNDWIRE_PETSC(STSetType(st, STSINVERT));
    GROUNDWIRE_PETSC(KSPSetType(ksp, KSPCG));
    GROUNDWIRE_PETSC(KSPSetTolerances(ksp, 1e-10, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
  }
  // The dense solver refuses a stopping test.
  if (type != EPSLAPACK) interruption_.watch(eps);
  if (type == EPSJD || !takes_a_preconditioner(type)) interruption_.watch(ksp);
  // The gain of an iteration is only known for a single vector.
  stops_by_gain_ = type == EPSLOBPCG && !parallel::option_value(prefix, "eps_nev") &&
                   !parallel::option_value(prefix, "eps_lobpcg_blocksize");
  if (stops_by_gain_)
    GROUNDWIRE_PETSC(EPSSetConvergenceTestFunction(eps, estimate_error, this, nullptr));

  set_up(type);
  GROUNDWIRE_PETSC(KSPSetReusePreconditioner(ksp, PETSC_TRUE));
  if (parallel::option_value(prefix, "eps_tol")) {
    GROUNDWIRE_PETSC(EPSGetTolerances(eps, &users_tolerance_.emplace(), nullptr));
  }
}

// The dense solver takes no preconditioner, but the proofs do.
void Eigensolver::set_up(std::string_view type) {
  const bool is_dense = type == EPSLAPACK;
  const std::string prefix = settings_.options.petsc_prefix + "st_";
  ST st = nullptr;
  GROUNDWIRE_PETSC(EPSGetST(eps_.raw(), &st));
  multigrid_.reset();
  Preconditioner chosen;
  if (!parallel::option_value(prefix, "pc_type"))
    chosen = choose_preconditioner(pc_, core_, settings_);
  multigrid_ = std::move(chosen.multigrid);
  // One application as an iteration, which goes by vectors. LOBPCG would hand the preconditioner a
  // dense matrix, which PCMG's kernels do not take, nor hypre once SLEPc has padded it.
  if (type == EPSLOBPCG && !parallel::option_value(prefix, "ksp_type")) {
    chosen.defaults.insert(chosen.defaults.end(), {{"ksp_type", "richardson"},
                                                   {"ksp_max_it", "1"},
                                                   {"ksp_norm_type", "none"},
                                                   {"ksp_rtol", "0"},
                                                   {"ksp_atol", "0"}});
  }
  const parallel::DefaultOptions defaults(prefix, chosen.defaults);
  Mat stiffness = core_.stiffness_matrix();
  if (!is_dense) GROUNDWIRE_PETSC(STSetPreconditionerMat(st, stiffness));
  GROUNDWIRE_PETSC(EPSSetFromOptions(eps_.raw()));
  const parallel::HostStateGuard guard;  // MUMPS may call METIS.
  GROUNDWIRE_PETSC(EPSSetUp(eps_.raw()));
  if (is_dense) GROUNDWIRE_PETSC(PCSetOperators(pc_, stiffness, stiffness));
  GROUNDWIRE_PETSC(PCSetUp(pc_));
}

// SLEPc's own test of ‖r‖/λ is far too strict where λ is tiny beside the matrix's norm.
PetscErrorCode Eigensolver::estimate_error(EPS /*eps*/, PetscScalar eigenvalue,
                                           PetscScalar /*imaginary*/, PetscReal residual_norm,
                                           PetscReal* error, void* context) {
  auto& solver = *static_cast<Eigensolver*>(context);
  const double gain = solver.estimates_ == 0 ? 1 : solver.last_eigenvalue_ / eigenvalue - 1;
  // Where the gains fall slowly, many more like this one are still to come.
  constexpr double kMostToCome = 10;
  const double fall = std::exchange(solver.last_gain_, gain) - gain;
  const double to_come = fall * kMostToCome <= gain ? kMostToCome : std::max(1.0, gain / fall);
  solver.last_eigenvalue_ = eigenvalue;
  const bool has_run_long = solver.estimates_++ == solver.longest_run_;
  *error = has_run_long ? 0 : std::max(0.0, std::min(to_come * gain, residual_norm / eigenvalue));
  return PetscErrorCode{};
}

bool Eigensolver::try_solve(Vec start, double tolerance) {
  const parallel::LoggedPhase phase(
      core_.size() <= settings_.tuning.most_lapack_rows ? "GwTinyCore" : "GwSolveCore");
  EPS eps = eps_.raw();
  PetscInt most_iterations = 0;
  GROUNDWIRE_PETSC(EPSGetTolerances(eps, nullptr, &most_iterations));
  // Without this, SLEPc would return its last answer.
  GROUNDWIRE_PETSC(EPSSetOperators(eps, core_.stiffness_matrix(), core_.mass_matrix()));
  GROUNDWIRE_PETSC(EPSSetTolerances(eps, tolerance, most_iterations));
  std::array starts = {start, spare_start_.raw()};
  GROUNDWIRE_PETSC(EPSSetInitialSpace(eps, stops_by_gain_ ? 2 : 1, starts.data()));
  estimates_ = 0;
  const PetscErrorCode code = EPSSolve(eps);
  interruption_.rethrow();
  if (parallel::is_numerical_failure(code)) return false;
  parallel::check_petsc(code, "EPSSolve");

  EPSConvergedReason reason = EPS_CONVERGED_ITERATING;
  GROUNDWIRE_PETSC(EPSGetConvergedReason(eps, &reason));
  if (reason == EPS_DIVERGED_ITS) {
    fail(ErrorKind::no_convergence,
         "SLEPc did not converge within {} iterations; raise -eps_max_it, or use the default "
         "eigensolver and preconditioner",
         most_iterations);
  }
  return reason > 0;
}

int Eigensolver::improve(Values& vector, double tolerance) {
  // The other solvers test a residual, whose square is about the eigenvalue's error.
  tolerance = std::max(tolerance, kLeastTolerance);
  tolerance = users_tolerance_.value_or(stops_by_gain_ ? tolerance : std::sqrt(tolerance) / 10);
  const parallel::Borrowed start(core_.input(), vector);
  longest_run_ = kLongestRun;
  if (multigrid_) multigrid_->set_shift(kCoarseShiftPart * last_eigenvalue_);
  // LOBPCG's three vectors become dependent when it has converged to rounding. Stop before that.
  while (!try_solve(start.raw(), tolerance)) {
    if (!stops_by_gain_ || longest_run_ == 0) {
      fail(ErrorKind::no_convergence,
           "SLEPc or its linear solver broke down; use the default eigensolver and preconditioner");
    }
    longest_run_ = std::max(0, std::min(longest_run_, estimates_) - 2);
    configure();
  }
  PetscInt iterations = 0;
  GROUNDWIRE_PETSC(EPSGetIterationNumber(eps_.raw(), &iterations));
  GROUNDWIRE_PETSC(EPSGetEigenvector(eps_.raw(), 0, start.raw(), nullptr));
  // The matrix has no positive entry off the diagonal, so this cannot raise the quotient.
  GROUNDWIRE_PETSC(VecAbs(start.raw()));
  vector = core_.masked(std::move(vector));
  return static_cast<int>(iterations);
}

void Eigensolver::precondition(const Values& residual, Values& correction) const {
  GROUNDWIRE_PETSC(PCApply(pc_, parallel::Borrowed(core_.input(), residual).raw(),
                           parallel::Borrowed(core_.output(), correction).raw()));
  correction = core_.masked(std::move(correction));
}

}  // namespace groundwire::linalg
