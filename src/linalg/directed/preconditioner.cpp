#include "linalg/directed/preconditioner.hpp"

#include <algorithm>

#include "linalg/preconditioners/choice.hpp"
#include "parallel/host_state.hpp"
#include "parallel/phase.hpp"

namespace groundwire::linalg {
namespace {

using Options = std::vector<parallel::DefaultOptions::Option>;

// A cycle has dozens of exchanges between neighbours, and on a small core each is a wait for a few
// numbers. So the multigrid goes to as few ranks as have enough rows each.
void gather_on_fewer_ranks(const parallel::Comm& comm, PC pc, GlobalIndex rows, Options& options) {
  constexpr GlobalIndex kLeastRowsForARank = 4000;
  constexpr GlobalIndex kLeastReduction = 3;
  const GlobalIndex reduction = comm.size() / std::max<GlobalIndex>(1, rows / kLeastRowsForARank);
  if (reduction < kLeastReduction) return;
  PCType type = nullptr;
  GROUNDWIRE_PETSC(PCGetType(pc, &type));
  options.insert(options.end(), {{"pc_type", type}, {"ksp_type", KSPPREONLY}});
  for (auto& option : options) option.name.insert(0, "telescope_");
  GROUNDWIRE_PETSC(PCSetType(pc, PCTELESCOPE));
  GROUNDWIRE_PETSC(PCTelescopeSetReductionFactor(pc, static_cast<PetscInt>(reduction)));
}

}  // namespace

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

DirectedPreconditioner::DirectedPreconditioner(const parallel::Comm& comm, const Settings& settings,
                                               Preconditioning& kind)
    : comm_(comm),
      settings_(settings),
      prefix_(settings.options.petsc_prefix + "directed_"),
      kind_(kind) {
  const PreconditionerKind named = settings.options.preconditioner;
  const bool has_type = parallel::option_value(prefix_, "pc_type").has_value();
  if (has_type || named != PreconditionerKind::by_profile) kind_ = Preconditioning::settled;
  if (!has_type && named == PreconditionerKind::cholesky && parallel::petsc_has("mumps"))
    kind_ = Preconditioning::factor;
}

bool DirectedPreconditioner::is_worn(Side side) const {
  // Around hubs the smoother does most of the work, and does not age.
  constexpr double kLifeAmongHubs = 8;
  constexpr double kLifeOfFactor = 2;
  double life = settings_.profile.has_hubs ? kLifeAmongHubs : 1;
  if (kind_ == Preconditioning::factor) life = kLifeOfFactor;
  if (kind_ == Preconditioning::smoother) life = kLifeAmongHubs;
  return of(side).uses >= life * settings_.tuning.renewal_effort;
}

void DirectedPreconditioner::wear_out(Side side) { sides_[place_of(side)].uses = kInfinity; }

bool DirectedPreconditioner::can_escalate() const {
  return kind_ == Preconditioning::smoother ||
         (kind_ == Preconditioning::multigrid && parallel::petsc_has("mumps"));
}

bool DirectedPreconditioner::escalate() {
  if (!can_escalate()) return false;
  kind_ = kind_ == Preconditioning::smoother ? Preconditioning::multigrid : Preconditioning::factor;
  sides_ = {};
  return true;
}

// Whether the factor is small enough. MUMPS orders the matrix on one rank.
bool DirectedPreconditioner::analyse_factor(Mat matrix) {
  constexpr PetscInt kMostRows = 3'000'000;
  // A planar graph's factor has about half as many entries for each of the matrix's.
  constexpr double kMostFill = 30;
  const bool is_named = settings_.options.preconditioner == PreconditionerKind::cholesky;
  PetscInt rows = 0;
  GROUNDWIRE_PETSC(MatGetSize(matrix, &rows, nullptr));
  if (rows > kMostRows && !is_named) return false;
  GROUNDWIRE_PETSC(MatDuplicate(matrix, MAT_COPY_VALUES, factored_.out()));
  GROUNDWIRE_PETSC(MatGetFactor(factored_.raw(), MATSOLVERMUMPS, MAT_FACTOR_LU, factor_.out()));
  GROUNDWIRE_PETSC(MatSetOptionsPrefix(factor_.raw(), prefix_.c_str()));
  // An M-matrix needs no pivoting and no scaling. Minimum fill gives the same order in each run.
  const parallel::DefaultOptions defaults(prefix_, {{"mat_mumps_cntl_1", "0"},
                                                    {"mat_mumps_icntl_6", "0"},
                                                    {"mat_mumps_icntl_7", "2"},
                                                    {"mat_mumps_icntl_8", "0"}});
  MatFactorInfo options;
  GROUNDWIRE_PETSC(MatFactorInfoInitialize(&options));
  const parallel::HostStateGuard guard;  // A user's option may have MUMPS call METIS.
  GROUNDWIRE_PETSC(MatLUFactorSymbolic(factor_.raw(), factored_.raw(), nullptr, nullptr, &options));
  MatInfo of_matrix;
  MatInfo of_factor;
  GROUNDWIRE_PETSC(MatGetInfo(matrix, MAT_GLOBAL_SUM, &of_matrix));
  GROUNDWIRE_PETSC(MatGetInfo(factor_.raw(), MAT_GLOBAL_SUM, &of_factor));
  // MUMPS gives a negative count where it does not fit an int.
  return is_named ||
         (of_factor.nz_allocated > 0 && of_factor.nz_allocated <= kMostFill * of_matrix.nz_used);
}

void DirectedPreconditioner::renew_factor(Mat matrix, const Values& diagonal) {
  const parallel::LoggedPhase phase("GwFactorCore");
  GROUNDWIRE_PETSC(MatCopy(matrix, factored_.raw(), SAME_NONZERO_PATTERN));
  GROUNDWIRE_PETSC(MatDiagonalSet(factored_.raw(), to_vector(comm_, diagonal).raw(), ADD_VALUES));
  MatFactorInfo options;
  GROUNDWIRE_PETSC(MatFactorInfoInitialize(&options));
  GROUNDWIRE_PETSC(MatFactorClearError(factor_.raw()));
  GROUNDWIRE_PETSC(MatLUFactorNumeric(factor_.raw(), factored_.raw(), &options));
  const Values ones(diagonal.size(), 1);
  sides_[0] = {{}, to_vector(comm_, ones), to_vector(comm_, ones), 0};
}

void DirectedPreconditioner::renew_pc(Side side, Mat matrix, const Values& diagonal,
                                      const Values& left) {
  OneSide& own = sides_[static_cast<int>(side)];
  own = {};
  parallel::Matrix copy;
  GROUNDWIRE_PETSC(side == Side::right ? MatDuplicate(matrix, MAT_COPY_VALUES, copy.out())
                                       : MatTranspose(matrix, MAT_INITIAL_MATRIX, copy.out()));
  GROUNDWIRE_PETSC(MatDiagonalSet(copy.raw(), to_vector(comm_, diagonal).raw(), ADD_VALUES));
  // The left vector spans many orders, and the right one is smooth.
  own.rows = to_vector(comm_, left);
  own.columns = to_vector(comm_, Values(left.size(), 1));
  if (side == Side::left) std::swap(own.rows, own.columns);
  GROUNDWIRE_PETSC(MatDiagonalScale(copy.raw(), own.rows.raw(), own.columns.raw()));

  GROUNDWIRE_PETSC(PCCreate(comm_.raw(), own.pc.out()));
  PC pc = own.pc.raw();
  GROUNDWIRE_PETSC(PCSetOptionsPrefix(pc, prefix_.c_str()));
  GROUNDWIRE_PETSC(PCSetOperators(pc, copy.raw(), copy.raw()));
  Options chosen{{"pc_type", PCSOR}};
  std::optional<parallel::LoggedPhase> phase;
  if (kind_ != Preconditioning::smoother) {
    phase.emplace("GwDirectedAmg");
    chosen = choose_nonsymmetric_preconditioner(pc, settings_);
  }
  if (kind_ == Preconditioning::multigrid)
    gather_on_fewer_ranks(comm_, pc, comm_.sum(std::ssize(left)), chosen);
  const parallel::DefaultOptions defaults(prefix_, chosen);
  GROUNDWIRE_PETSC(PCSetFromOptions(pc));
  GROUNDWIRE_PETSC(PCSetUp(pc));
  own.uses = 0;
}

void DirectedPreconditioner::renew(Side side, Mat matrix, const Values& diagonal,
                                   const Values& left) {
  const parallel::LoggedPhase phase("GwPreconditioner");
  if (kind_ == Preconditioning::factor && factor_.raw() == nullptr && !analyse_factor(matrix)) {
    factor_ = {};
    factored_ = {};
    kind_ = Preconditioning::settled;
  }
  kind_ == Preconditioning::factor ? renew_factor(matrix, diagonal)
                                   : renew_pc(side, matrix, diagonal, left);
}

void DirectedPreconditioner::apply(Side side, Vec input, Vec output) {
  ++sides_[place_of(side)].uses;
  if (kind_ != Preconditioning::factor) {
    GROUNDWIRE_PETSC(PCApply(of(side).pc.raw(), input, output));
  } else if (side == Side::right) {
    GROUNDWIRE_PETSC(MatSolve(factor_.raw(), input, output));
  } else {
    GROUNDWIRE_PETSC(MatSolveTranspose(factor_.raw(), input, output));
  }
}

}  // namespace groundwire::linalg
