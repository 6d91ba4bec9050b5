#include "linalg/directed/directed_core.hpp"

#include <slepceps.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "linalg/preconditioners/choice.hpp"
#include "linalg/sparse_matrix.hpp"
#include "parallel/phase.hpp"

namespace groundwire::linalg {
namespace {

constexpr PetscInt kMostIterations = 60;

parallel::Vector to_vector(const parallel::Comm& comm, const Values& values) {
  parallel::Vector vector;
  GROUNDWIRE_PETSC(
      VecCreateMPI(comm.raw(), narrow<PetscInt>(values.size()), PETSC_DETERMINE, vector.out()));
  double* entries = nullptr;
  GROUNDWIRE_PETSC(VecGetArrayWrite(vector.raw(), &entries));
  std::ranges::copy(values, entries);
  GROUNDWIRE_PETSC(VecRestoreArrayWrite(vector.raw(), &entries));
  return vector;
}

// Davidson's method gives nothing back unless it converges, so late it is told that it has.
PetscErrorCode estimate_error(EPS eps, PetscScalar /*real*/, PetscScalar /*imaginary*/,
                              PetscReal residual_norm, PetscReal* error, void* /*context*/) {
  PetscInt iterations = 0;
  const PetscErrorCode code = EPSGetIterationNumber(eps, &iterations);
  *error = iterations >= kMostIterations ? 0 : residual_norm;
  return code;
}

}  // namespace

/// The matrix (MX)⁻¹SX, or the same of Sᵀ, with X the scale. Its eigenvector is near to constant.
struct DirectedCore::Scaled {
  Scaled(DirectedCore& core, const Request& request)
      : preconditioner(core.preconditioners_[static_cast<int>(request.side)]) {
    const parallel::Comm& comm = core.analysis_.comm();
    core.assemble();
    core.renew(preconditioner, request);
    Values weights = request.masses;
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
    GROUNDWIRE_PETSC(VecPointwiseMult(rows.raw(), rows.raw(), preconditioner.rows.raw()));
    GROUNDWIRE_PETSC(VecReciprocal(columns.raw()));
    GROUNDWIRE_PETSC(VecPointwiseMult(columns.raw(), columns.raw(), preconditioner.columns.raw()));
  }

  static PetscErrorCode precondition(PC shell, Vec input, Vec output) try {
    Scaled* self = nullptr;
    GROUNDWIRE_PETSC(PCShellGetContext(shell, &self));
    ++self->preconditioner.uses;
    GROUNDWIRE_PETSC(VecPointwiseMult(self->work.raw(), input, self->rows.raw()));
    GROUNDWIRE_PETSC(PCApply(self->preconditioner.pc.raw(), self->work.raw(), output));
    return VecPointwiseMult(output, output, self->columns.raw());
  } catch (const std::exception&) {
    return PETSC_ERR_PLIB;
  }

  /// The Rayleigh quotient of a vector, if its residual is that small.
  [[nodiscard]] std::optional<double> quotient_within(Vec vector, double tolerance) const {
    double norm = 0;
    double quotient = 0;
    GROUNDWIRE_PETSC(VecNormalize(vector, &norm));
    GROUNDWIRE_PETSC(MatMult(matrix, vector, work.raw()));
    GROUNDWIRE_PETSC(VecDot(vector, work.raw(), &quotient));
    GROUNDWIRE_PETSC(VecAXPY(work.raw(), -quotient, vector));
    GROUNDWIRE_PETSC(VecNorm(work.raw(), NORM_2, &norm));
    return norm <= tolerance ? std::optional(quotient) : std::nullopt;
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
    GROUNDWIRE_PETSC(KSPSetType(ksp, KSPGMRES));
    GROUNDWIRE_PETSC(KSPSetPCSide(ksp, PC_RIGHT));
    GROUNDWIRE_PETSC(KSPGMRESSetCGSRefinementType(ksp, KSP_GMRES_CGS_REFINE_IFNEEDED));
    GROUNDWIRE_PETSC(
        KSPSetTolerances(ksp, tolerance, PETSC_DEFAULT, PETSC_DEFAULT, kMostGmresIterations));
    install(ksp);
  }

  Preconditioner& preconditioner;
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

void DirectedCore::renew(Preconditioner& preconditioner, const Request& request) {
  // A multigrid of a nearly singular matrix would return little but its null vector.
  constexpr double kShiftTakenBack = 0.5;
  // Around hubs the smoother does most of the work, and does not age.
  const double effort = settings_.tuning.renewal_effort * (settings_.profile.has_hubs ? 8 : 1);
  if (preconditioner.pc.raw() != nullptr && static_cast<double>(preconditioner.uses) < effort)
    return;
  const parallel::LoggedPhase phase("GwPreconditioner");
  preconditioner = {};
  parallel::Matrix copy;
  GROUNDWIRE_PETSC(request.side == Side::right
                       ? MatDuplicate(matrix_.raw(), MAT_COPY_VALUES, copy.out())
                       : MatTranspose(matrix_.raw(), MAT_INITIAL_MATRIX, copy.out()));
  const parallel::Vector masses = to_vector(analysis_.comm(), request.masses);
  GROUNDWIRE_PETSC(VecScale(masses.raw(), kShiftTakenBack * request.shift));
  GROUNDWIRE_PETSC(MatDiagonalSet(copy.raw(), masses.raw(), ADD_VALUES));
  // The left vector spans many orders, and the right one is smooth.
  Values left = request.side == Side::left ? request.start : request.other;
  for (double& entry : left) entry = entry > 0 ? entry : 1;
  preconditioner.rows = to_vector(analysis_.comm(), left);
  preconditioner.columns = to_vector(analysis_.comm(), Values(left.size(), 1));
  if (request.side == Side::left) std::swap(preconditioner.rows, preconditioner.columns);
  GROUNDWIRE_PETSC(
      MatDiagonalScale(copy.raw(), preconditioner.rows.raw(), preconditioner.columns.raw()));

  const std::string prefix = settings_.options.petsc_prefix + "directed_";
  GROUNDWIRE_PETSC(PCCreate(analysis_.comm().raw(), preconditioner.pc.out()));
  PC pc = preconditioner.pc.raw();
  GROUNDWIRE_PETSC(PCSetOptionsPrefix(pc, prefix.c_str()));
  GROUNDWIRE_PETSC(PCSetOperators(pc, copy.raw(), copy.raw()));
  const parallel::DefaultOptions defaults(prefix,
                                          choose_nonsymmetric_preconditioner(pc, settings_));
  GROUNDWIRE_PETSC(PCSetFromOptions(pc));
  GROUNDWIRE_PETSC(PCSetUp(pc));
}

std::optional<DirectedCore::Estimate> DirectedCore::lowest_eigenpair(const Request& request) {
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
  // SLEPc 3.18's Davidson fails on a start that has converged already.
  if (const std::optional<double> lambda = scaled.quotient_within(raw, 1.1 * tolerance))
    return Estimate{{*lambda, request.start}, true};

  parallel::Handle<EPS, EPSDestroy> solver;
  GROUNDWIRE_PETSC(EPSCreate(comm.raw(), solver.out()));
  EPS eps = solver.raw();
  ST st = nullptr;
  KSP ksp = nullptr;
  GROUNDWIRE_PETSC(EPSSetOptionsPrefix(eps, settings_.options.petsc_prefix.c_str()));
  GROUNDWIRE_PETSC(EPSSetOperators(eps, scaled.matrix, nullptr));
  GROUNDWIRE_PETSC(EPSSetProblemType(eps, EPS_NHEP));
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
  if (!is_in_time) scaled.preconditioner.uses = std::numeric_limits<int>::max();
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

std::optional<DirectedCore::Solution> DirectedCore::solve_gathered(Side side,
                                                                   const Values& right_side) const {
  const parallel::LoggedPhase phase("GwGatheredCore");
  const parallel::Comm& comm = analysis_.comm();
  const Tuning& tuning = settings_.tuning;
  const Values products = analysis_.halo().sum_at_owners(
      std::span(factor_.pivots()).subspan(factor_.pattern().eliminated));
  std::vector<LocalIndex> places(right_side.size(), kNoIndex);
  struct Row {
    double witness;
    double product;
    double right_side;
  };
  std::vector<Row> rows;
  const auto count = std::ssize(right_side) - std::ranges::count(right_side, 0.0);
  const GlobalIndex first = comm.sum_before(count);
  if (comm.sum(count) > tuning.most_gathered_rows) return std::nullopt;
  for (std::size_t row = 0; row < right_side.size(); ++row) {
    if (right_side[row] == 0) continue;
    places[row] = first + rows.size();
    rows.push_back(
        {factor_.witness()[factor_.pattern().eliminated + row], products[row], right_side[row]});
  }
  analysis_.halo().copy_to_ghosts(places);
  std::vector<ArcPair> arcs;
  factor_.for_each_core_arc([&](LocalIndex row, LocalIndex column, double weight) {
    if (weight != 0 && places[row] != kNoIndex)
      arcs.push_back({places[row], places[column], weight});
  });
  if (comm.sum(std::ssize(arcs)) > 2 * tuning.most_gathered_couplings) return std::nullopt;
  arcs = comm.gather_everywhere(arcs);
  rows = comm.gather_everywhere(rows);

  Subdomain whole{
      narrow<LocalIndex>(rows.size()), {}, std::vector(rows.size(), NodeKind::free), {}};
  for (const ArcPair& arc : arcs) whole.couplings.push_back({arc.first, arc.second});
  std::optional<EliminationOrder> order = order_by_dissection(whole, tuning);
  if (!comm.all(order.has_value())) return std::nullopt;
  const FactorPattern pattern(whole, std::move(*order));
  Values witness;
  Values sums;
  Values vector;
  for (const LocalIndex node : pattern.node_at) {
    witness.push_back(rows[node].witness);
    sums.push_back(rows[node].product);
    vector.push_back(rows[node].right_side);
  }
  DirectedFactor factor(pattern, arcs);
  factor.eliminate(std::move(witness), std::move(sums));
  factor.substitute_forwards(side, vector);
  // One node of each block is left.
  for (LocalIndex position = pattern.eliminated; position < pattern.size(); ++position)
    vector[position] /= factor.pivots()[position] / factor.witness()[position];
  factor.substitute_backwards(side, vector);
  Values solution(right_side.size());
  for (std::size_t row = 0; row < solution.size(); ++row) {
    if (places[row] != kNoIndex) solution[row] = vector[pattern.position_of[places[row]]];
  }
  return Solution{std::move(solution), factor.roundings()};
}

DirectedCore::Solution DirectedCore::solve(Side side, const Values& right_side,
                                           const Values& scale) {
  constexpr double kTolerance = 1e-8;
  ++iterations_;
  if (std::optional<Solution> solution = solve_gathered(side, right_side))
    return std::move(*solution);
  const parallel::LoggedPhase phase("GwGmres");
  Request request{side, right_side, scale, Values(scale.size()), scale};
  Values ones(scale.size());
  for (std::size_t row = 0; row < scale.size(); ++row) {
    ones[row] = right_side[row] > 0 ? 1 : 0;
    request.masses[row] /= scale[row];
    request.scale[row] *= ones[row];
  }
  preconditioners_[static_cast<int>(side)] = {};
  Scaled scaled(*this, request);
  const parallel::Comm& comm = analysis_.comm();
  parallel::Handle<KSP, KSPDestroy> ksp;
  GROUNDWIRE_PETSC(KSPCreate(comm.raw(), ksp.out()));
  GROUNDWIRE_PETSC(KSPSetOperators(ksp.raw(), scaled.matrix, scaled.matrix));
  scaled.use_gmres(ksp.raw(), kTolerance);
  Values solution(scale.size());
  // The caller judges it by its residual.
  GROUNDWIRE_PETSC(
      KSPSolve(ksp.raw(), to_vector(comm, ones).raw(),
               parallel::Borrowed(parallel::empty_vector(comm, scale.size()), solution).raw()));
  for (std::size_t row = 0; row < scale.size(); ++row)
    solution[row] = std::abs(solution[row]) * request.scale[row];
  return {std::move(solution)};
}

}  // namespace groundwire::linalg
