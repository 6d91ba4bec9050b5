#include "linalg/directed/directed_core.hpp"

#include <slepceps.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "parallel/phase.hpp"

namespace groundwire::linalg {
namespace {

constexpr PetscInt kMostIterations = 60;

// Davidson's method gives nothing back unless it converges, so late it is told that it has.
PetscErrorCode estimate_error(EPS eps, PetscScalar /*real*/, PetscScalar /*imaginary*/,
                              PetscReal residual_norm, PetscReal* error, void* /*context*/) {
  PetscInt iterations = 0;
  const PetscErrorCode code = EPSGetIterationNumber(eps, &iterations);
  *error = iterations >= kMostIterations ? 0 : residual_norm;
  return code;
}

}  // namespace

/// The matrix (CX)⁻¹SX, or the same of Sᵀ, with C the sizes and X the scale. Its eigenvector is
/// near to constant. It has the masses C⁻¹M.
struct DirectedCore::Scaled {
  Scaled(DirectedCore& core, const Request& request)
      : preconditioner(core.preconditioner_), side(request.side) {
    const parallel::Comm& comm = core.analysis_.comm();
    core.assemble();
    if (preconditioner.is_worn(side)) core.renew_preconditioner(request);
    if (request.masses) set_masses(comm, *request.masses, request.sizes);
    Values weights = request.sizes;
    for (std::size_t row = 0; row < weights.size(); ++row) weights[row] *= request.scale[row];
    rows = to_vector(comm, weights);
    columns = to_vector(comm, request.scale);
    work = to_vector(comm, weights);
    // That leaves the zeros of the other blocks.
    GROUNDWIRE_PETSC(VecReciprocal(work.raw()));
    matrix = core.matrix_.raw();
    if (request.side == Side::right) {
      GROUNDWIRE_PETSC(MatDiagonalScale(matrix, work.raw(), columns.raw()));
    } else {
      GROUNDWIRE_PETSC(MatDiagonalScale(matrix, columns.raw(), work.raw()));
      GROUNDWIRE_PETSC(MatCreateTranspose(matrix, transposed.out()));
      matrix = transposed.raw();
    }
    GROUNDWIRE_PETSC(VecPointwiseMult(rows.raw(), rows.raw(), preconditioner.rows(side)));
    GROUNDWIRE_PETSC(VecReciprocal(columns.raw()));
    GROUNDWIRE_PETSC(VecPointwiseMult(columns.raw(), columns.raw(), preconditioner.columns(side)));
  }

  void set_masses(const parallel::Comm& comm, Values diagonal, const Values& sizes) {
    for (std::size_t row = 0; row < sizes.size(); ++row)
      diagonal[row] = sizes[row] > 0 ? diagonal[row] / sizes[row] : 0;
    const auto owned = narrow<PetscInt>(sizes.size());
    GROUNDWIRE_PETSC(MatCreateAIJ(comm.raw(), owned, owned, PETSC_DETERMINE, PETSC_DETERMINE, 1,
                                  nullptr, 0, nullptr, masses.out()));
    GROUNDWIRE_PETSC(MatDiagonalSet(masses.raw(), to_vector(comm, diagonal).raw(), INSERT_VALUES));
  }

  static PetscErrorCode precondition(PC shell, Vec input, Vec output) try {
    Scaled* self = nullptr;
    GROUNDWIRE_PETSC(PCShellGetContext(shell, &self));
    GROUNDWIRE_PETSC(VecPointwiseMult(self->work.raw(), input, self->rows.raw()));
    self->preconditioner.apply(self->side, self->work.raw(), output);
    return VecPointwiseMult(output, output, self->columns.raw());
  } catch (const std::exception&) {
    return PETSC_ERR_PLIB;
  }

  /// The Rayleigh quotient of a vector, and the norm of its residual.
  [[nodiscard]] std::pair<double, double> quotient_and_residual(Vec vector) const {
    double norm = 0;
    GROUNDWIRE_PETSC(VecNormalize(vector, &norm));
    parallel::Vector weighed;
    GROUNDWIRE_PETSC(VecDuplicate(work.raw(), weighed.out()));
    GROUNDWIRE_PETSC(masses.raw() == nullptr ? VecCopy(vector, weighed.raw())
                                             : MatMult(masses.raw(), vector, weighed.raw()));
    GROUNDWIRE_PETSC(MatMult(matrix, vector, work.raw()));
    const std::array<Vec, 2> images{work.raw(), weighed.raw()};
    std::array<double, 2> dots{};
    GROUNDWIRE_PETSC(VecMDot(vector, 2, images.data(), dots.data()));
    const double quotient = dots[0] / dots[1];
    if (!std::isfinite(quotient)) return {0, kInfinity};
    GROUNDWIRE_PETSC(VecAXPY(work.raw(), -quotient, weighed.raw()));
    GROUNDWIRE_PETSC(VecNorm(work.raw(), NORM_2, &norm));
    return {quotient, norm};
  }

  void install(KSP ksp) {
    PC pc = nullptr;
    GROUNDWIRE_PETSC(KSPGetPC(ksp, &pc));
    GROUNDWIRE_PETSC(PCSetType(pc, PCSHELL));
    GROUNDWIRE_PETSC(PCShellSetContext(pc, this));
    GROUNDWIRE_PETSC(PCShellSetApply(pc, precondition));
  }

  void use_gmres(KSP ksp, double tolerance) {
    constexpr PetscInt kMostGmresIterations = 300;
    const PetscInt most = preconditioner.can_escalate() ? kMostIterations : kMostGmresIterations;
    GROUNDWIRE_PETSC(KSPSetType(ksp, KSPGMRES));
    GROUNDWIRE_PETSC(KSPSetPCSide(ksp, PC_RIGHT));
    GROUNDWIRE_PETSC(KSPGMRESSetCGSRefinementType(ksp, KSP_GMRES_CGS_REFINE_IFNEEDED));
    GROUNDWIRE_PETSC(KSPSetTolerances(ksp, tolerance, PETSC_DEFAULT, PETSC_DEFAULT, most));
    install(ksp);
  }

  DirectedPreconditioner& preconditioner;
  Side side;
  parallel::Matrix masses;  // Null if they are 1.
  parallel::Vector rows;
  parallel::Vector columns;
  parallel::Vector work;
  parallel::Matrix transposed;
  Mat matrix = nullptr;
};

void DirectedCore::assemble() {
  const parallel::LoggedPhase phase("GwAssembleCore");
  const FactorPattern& pattern = factor_.pattern();
  if (matrix_.raw() == nullptr) {
    std::vector<PetscInt> rows(analysis_.rows().begin(), analysis_.rows().end());
    std::vector<PetscInt> columns = rows;
    factor_.for_each_core_arc([&](LocalIndex row, LocalIndex column, double weight) {
      is_stored_.push_back(weight != 0);
      if (weight == 0) return;
      rows.push_back(static_cast<PetscInt>(analysis_.rows()[row]));
      columns.push_back(static_cast<PetscInt>(analysis_.rows()[column]));
    });
    const auto owned = narrow<PetscInt>(analysis_.halo().owned());
    GROUNDWIRE_PETSC(MatCreate(analysis_.comm().raw(), matrix_.out()));
    GROUNDWIRE_PETSC(MatSetSizes(matrix_.raw(), owned, owned, PETSC_DETERMINE, PETSC_DETERMINE));
    GROUNDWIRE_PETSC(MatSetType(matrix_.raw(), MATAIJ));
    GROUNDWIRE_PETSC(
        MatSetPreallocationCOO(matrix_.raw(), std::ssize(rows), rows.data(), columns.data()));
  }
  Values values(factor_.pivots().begin() + pattern.eliminated, factor_.pivots().end());
  std::size_t arc = 0;
  const auto witness = std::span(factor_.witness()).subspan(pattern.eliminated);
  factor_.for_each_core_arc([&](LocalIndex row, LocalIndex column, double weight) {
    values[row] += weight * witness[column];
    if (is_stored_[arc++]) values.push_back(-weight);
  });
  for (std::size_t row = 0; row < witness.size(); ++row) values[row] /= witness[row];
  GROUNDWIRE_PETSC(MatSetValuesCOO(matrix_.raw(), values.data(), INSERT_VALUES));
}

void DirectedCore::renew_preconditioner(const Request& request) {
  // A multigrid of a nearly singular matrix would return little but its null vector.
  constexpr double kShiftTakenBack = 0.5;
  Values diagonal = request.masses.value_or(request.sizes);
  for (double& entry : diagonal) entry *= kShiftTakenBack * request.shift;
  Values left = request.side == Side::left ? request.start : request.other;
  for (double& entry : left) entry = entry > 0 ? entry : 1;
  preconditioner_.renew(request.side, matrix_.raw(), diagonal, left);
}

std::optional<DirectedCore::Estimate> DirectedCore::lowest_eigenpair(const Request& request) {
  // A preconditioner that has served well is not given up for one hard solve.
  constexpr int kSuccessesForAMiss = 2;
  for (;;) {
    std::optional<Estimate> estimate = run_slepc(request);
    if (estimate && estimate->has_converged) {
      successes_ = std::min(successes_ + 1, 2 * kSuccessesForAMiss);
      return estimate;
    }
    if (successes_ >= kSuccessesForAMiss) {
      successes_ -= kSuccessesForAMiss;
      return estimate;
    }
    successes_ = 0;
    // If even the inverse is not enough, the matrix is too far from normal for SLEPc.
    if (preconditioner_.is_exact()) return std::nullopt;
    if (!preconditioner_.escalate()) return estimate;
  }
}

std::optional<DirectedCore::Estimate> DirectedCore::run_slepc(const Request& request) {
  constexpr PetscInt kBasis = 16;
  constexpr PetscInt kKept = 4;
  constexpr double kMostOtherSign = 1e-3;
  constexpr double kInnerTolerance = 1e-10;
  constexpr double kRounding = 20 * std::numeric_limits<double>::epsilon();
  const parallel::Comm& comm = analysis_.comm();
  Scaled scaled(*this, request);
  Values start = request.start;
  const auto rows = comm.sum(std::ssize(start) - std::ranges::count(request.scale, 0.0));
  double norm = 0;
  GROUNDWIRE_PETSC(MatGetDiagonal(matrix_.raw(), scaled.work.raw()));
  GROUNDWIRE_PETSC(VecNorm(scaled.work.raw(), NORM_2, &norm));
  const double tolerance = std::max(request.tolerance, kRounding * norm) / std::sqrt(rows);
  for (std::size_t row = 0; row < start.size(); ++row)
    start[row] = request.scale[row] > 0 ? start[row] / request.scale[row] : 0;
  const parallel::Vector view = parallel::empty_vector(comm, start.size());
  const parallel::Borrowed borrowed(view, start);
  Vec raw = borrowed.raw();
  const auto [quotient, residual] = scaled.quotient_and_residual(raw);
  // SLEPc 3.18's Davidson fails on a start that has converged already.
  if (residual <= 1.1 * tolerance) return Estimate{{quotient, request.start}, true};

  parallel::Handle<EPS, EPSDestroy> solver;
  GROUNDWIRE_PETSC(EPSCreate(comm.raw(), solver.out()));
  EPS eps = solver.raw();
  ST st = nullptr;
  KSP ksp = nullptr;
  GROUNDWIRE_PETSC(EPSSetOptionsPrefix(eps, settings_.options.petsc_prefix.c_str()));
  GROUNDWIRE_PETSC(EPSSetOperators(eps, scaled.matrix, scaled.masses.raw()));
  GROUNDWIRE_PETSC(EPSSetProblemType(eps, request.masses ? EPS_GNHEP : EPS_NHEP));
  GROUNDWIRE_PETSC(EPSSetTarget(eps, 0));
  GROUNDWIRE_PETSC(EPSSetWhichEigenpairs(eps, EPS_TARGET_MAGNITUDE));
  const auto basis = static_cast<PetscInt>(std::min<GlobalIndex>(kBasis, rows - 1));
  GROUNDWIRE_PETSC(EPSSetDimensions(eps, 1, basis, PETSC_DEFAULT));
  GROUNDWIRE_PETSC(EPSGetST(eps, &st));
  GROUNDWIRE_PETSC(STGetKSP(st, &ksp));
  if (settings_.options.eigensolver == EigensolverKind::krylov_schur) {
    GROUNDWIRE_PETSC(STSetType(st, STSINVERT));
    scaled.use_gmres(ksp, kInnerTolerance);
  } else {
    // LOBPCG needs symmetry, and generalised Davidson is its nearest kin.
    GROUNDWIRE_PETSC(EPSSetType(eps, EPSGD));
    // Its harmonic Ritz values pass over an eigenvalue that is far nearer to the target than the
    // residual is small, and the shift has brought this one very near to 0.
    if (std::isfinite(residual)) GROUNDWIRE_PETSC(EPSSetTarget(eps, -residual));
    GROUNDWIRE_PETSC(EPSGDSetInitialSize(eps, 1));
    GROUNDWIRE_PETSC(EPSGDSetRestart(eps, kKept, 1));
    GROUNDWIRE_PETSC(STSetType(st, STPRECOND));
    GROUNDWIRE_PETSC(STSetPreconditionerMat(st, matrix_.raw()));
    scaled.install(ksp);
  }
  GROUNDWIRE_PETSC(EPSSetConvergenceTestFunction(eps, estimate_error, nullptr, nullptr));
  GROUNDWIRE_PETSC(EPSSetTolerances(eps, tolerance, 2 * kMostIterations));
  GROUNDWIRE_PETSC(EPSSetFromOptions(eps));
  GROUNDWIRE_PETSC(EPSSetInitialSpace(eps, 1, &raw));

  const PetscErrorCode code = EPSSolve(eps);
  // These are SLEPc's codes for a Davidson method that has not converged, and for a NaN.
  if (parallel::is_numerical_failure(code) || code == PETSC_ERR_ORDER ||
      code == PETSC_ERR_USER_INPUT)
    return std::nullopt;
  parallel::check_petsc(code, "EPSSolve");
  PetscInt count = 0;
  GROUNDWIRE_PETSC(EPSGetIterationNumber(eps, &count));
  iterations_ += count;
  const bool is_in_time = count < kMostIterations;
  if (!is_in_time) preconditioner_.wear_out(request.side);
  GROUNDWIRE_PETSC(EPSGetConverged(eps, &count));
  if (count == 0) return std::nullopt;
  double lambda = 0;
  GROUNDWIRE_PETSC(EPSGetEigenpair(eps, 0, &lambda, nullptr, raw, nullptr));
  std::array<double, 2> squares{};
  for (std::size_t row = 0; row < start.size(); ++row) {
    squares[start[row] < 0 ? 1 : 0] += start[row] * start[row];
    start[row] *= request.scale[row];
  }
  comm.sum_each(squares);
  return Estimate{{lambda, start}, is_in_time, std::ranges::min(squares) < kMostOtherSign};
}

// Whether it has converged.
bool DirectedCore::run_gmres(const Request& request, const Values& right_side, Values& solution) {
  constexpr double kTolerance = 1e-8;
  Scaled scaled(*this, request);
  const parallel::Comm& comm = analysis_.comm();
  parallel::Handle<KSP, KSPDestroy> ksp;
  GROUNDWIRE_PETSC(KSPCreate(comm.raw(), ksp.out()));
  GROUNDWIRE_PETSC(KSPSetOperators(ksp.raw(), scaled.matrix, scaled.matrix));
  scaled.use_gmres(ksp.raw(), kTolerance);
  GROUNDWIRE_PETSC(
      KSPSolve(ksp.raw(), to_vector(comm, right_side).raw(),
               parallel::Borrowed(parallel::empty_vector(comm, solution.size()), solution).raw()));
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  GROUNDWIRE_PETSC(KSPGetConvergedReason(ksp.raw(), &reason));
  return reason > 0;
}

CoreSolution DirectedCore::solve(Side side, const Values& right_side, const Values& sizes,
                                 const Values& scale, CoreMethod method) {
  ++iterations_;
  if (method == CoreMethod::elimination) {
    std::vector<bool> counts(sizes.size());
    for (std::size_t row = 0; row < sizes.size(); ++row) counts[row] = sizes[row] != 0;
    if (!analysis_.comm().all(gathered_ && gathered_->counts() == counts))
      gathered_.emplace(analysis_, std::move(counts), settings_.tuning);
    if (gathered_->fit()) return gathered_->solve(factor_, side, right_side);
    // GMRES is to be nearly as exact, so it gets a preconditioner for this very shift.
    preconditioner_.wear_out(side);
  }
  const parallel::LoggedPhase phase("GwGmres");
  Request request{side, sizes, {}, scale, Values(scale.size()), scale};
  Values scaled_side(scale.size());
  for (std::size_t row = 0; row < scale.size(); ++row) {
    request.sizes[row] /= scale[row];
    if (sizes[row] > 0) {
      scaled_side[row] = right_side[row] / sizes[row];
    } else {
      request.scale[row] = 0;
    }
  }
  Values solution(scale.size());
  // If no preconditioner is good enough, the caller judges the solution by its residual.
  while (!run_gmres(request, scaled_side, solution) && preconditioner_.escalate()) {
  }
  for (std::size_t row = 0; row < scale.size(); ++row)
    solution[row] = std::abs(solution[row]) * request.scale[row];
  return {std::move(solution)};
}

}  // namespace groundwire::linalg
