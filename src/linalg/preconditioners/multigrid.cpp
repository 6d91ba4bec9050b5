#include "linalg/preconditioners/multigrid.hpp"

#include <Eigen/Cholesky>
#include <map>

#include "linalg/preconditioners/gauss_seidel.hpp"
#include "parallel/phase.hpp"

namespace groundwire::linalg {
namespace {

// Calls `visit(column, value)` if this rank owns the row.
template <class Visit>
void for_each_in_row(Mat matrix, GlobalIndex row, const Visit& visit) {
  PetscInt first = 0;
  PetscInt end = 0;
  GROUNDWIRE_PETSC(MatGetOwnershipRange(matrix, &first, &end));
  if (row < first || row >= end) return;
  PetscInt count = 0;
  const PetscInt* columns = nullptr;
  const double* values = nullptr;
  GROUNDWIRE_PETSC(MatGetRow(matrix, static_cast<PetscInt>(row), &count, &columns, &values));
  for (PetscInt i = 0; i < count; ++i) visit(columns[i], values[i]);
  GROUNDWIRE_PETSC(MatRestoreRow(matrix, static_cast<PetscInt>(row), &count, &columns, &values));
}

parallel::Matrix product(Mat left, Mat right) {
  parallel::Matrix result;
  GROUNDWIRE_PETSC(MatMatMult(left, right, MAT_INITIAL_MATRIX, 1.0, result.out()));
  GROUNDWIRE_PETSC(MatProductClear(result.raw()));
  return result;
}

// MatPtAP adds the ranks' parts in the order of their arrival, so no run could be repeated exactly.
parallel::Matrix galerkin_product(Mat matrix, Mat interpolation) {
  parallel::Matrix restriction;
  GROUNDWIRE_PETSC(MatTranspose(interpolation, MAT_INITIAL_MATRIX, restriction.out()));
  return product(restriction.raw(), product(matrix, interpolation).raw());
}

// For a level whose entries PETSc never reads.
parallel::Matrix make_shell(const parallel::Comm& comm, std::size_t rows, void* context) {
  parallel::Matrix shell;
  const auto size = static_cast<PetscInt>(rows);
  GROUNDWIRE_PETSC(MatCreateShell(comm.raw(), size, size, PETSC_DETERMINE, PETSC_DETERMINE, context,
                                  shell.out()));
  return shell;
}

template <class Object, void (Object::*Kernel)(const double*, double*)>
PetscErrorCode apply_kernel(PC pc, Vec input, Vec output) {
  return on_arrays(input, output, [&](const double* b, double* x) {
    Object* object = nullptr;
    GROUNDWIRE_PETSC(PCShellGetContext(pc, &object));
    (object->*Kernel)(b, x);
  });
}

// As one step of Richardson's iteration, the kernel gets the present x and needs no residual.
template <class Object, void (Object::*Kernel)(const double*, double*)>
void use_kernel(KSP solver, const char* name, Object& object, const parallel::Matrix& shell) {
  const auto step = [](PC pc, Vec b, Vec x, Vec /*work*/, PetscReal /*relative*/,
                       PetscReal /*absolute*/, PetscReal /*divergence*/, PetscInt /*most*/,
                       PetscBool /*is_from_zero*/, PetscInt* steps,
                       PCRichardsonConvergedReason* reason) {
    *steps = 1;
    *reason = PCRICHARDSON_CONVERGED_ITS;
    return apply_kernel<Object, Kernel>(pc, b, x);
  };
  PC pc = nullptr;
  GROUNDWIRE_PETSC(KSPSetOperators(solver, shell.raw(), shell.raw()));
  GROUNDWIRE_PETSC(KSPSetType(solver, KSPRICHARDSON));
  GROUNDWIRE_PETSC(KSPSetTolerances(solver, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, 1));
  GROUNDWIRE_PETSC(KSPGetPC(solver, &pc));
  GROUNDWIRE_PETSC(PCSetType(pc, PCSHELL));
  GROUNDWIRE_PETSC(PCShellSetName(pc, name));
  GROUNDWIRE_PETSC(PCShellSetContext(pc, &object));
  GROUNDWIRE_PETSC(PCShellSetApplyRichardson(pc, step));
}

PetscErrorCode copy_residual(Mat shell, Vec b, Vec /*x*/, Vec residual) {
  return on_arrays(b, residual, [&](const double* /*right_side*/, double* entries) {
    GaussSeidel* smoother = nullptr;
    GROUNDWIRE_PETSC(MatShellGetContext(shell, &smoother));
    std::ranges::copy(smoother->residual(), entries);
  });
}

}  // namespace

struct Multigrid::Level {
  Level(const parallel::Comm& comm, Mat matrix, std::size_t rows)
      : smoother(comm, matrix),
        shell(make_shell(comm, rows, &smoother)),
        interpolation(smoothed_interpolation(comm, matrix)) {}

  GaussSeidel smoother;
  parallel::Matrix shell;
  parallel::Matrix interpolation;  // From the next level.
};

// Dense, and whole on every rank.
struct Multigrid::Coarsest {
  Coarsest(const parallel::Comm& ranks, Mat sparse, const Values& own_masses)
      : comm(ranks),
        owned(std::ssize(own_masses)),
        first(comm.sum_before(owned)),
        size(comm.sum(owned)),
        shell(make_shell(comm, owned, nullptr)),
        matrix(Eigen::MatrixXd::Zero(size, size)),
        masses(gathered(own_masses.data())) {
    for (GlobalIndex row = first; row < first + owned; ++row)
      for_each_in_row(sparse, row,
                      [&](PetscInt column, double value) { matrix(row, column) = value; });
    comm.sum_each(matrix);
    // Rounding errors, or aggregates that depend on each other, must not make it singular.
    matrix.diagonal() *= 1 + 1e-13;
  }

  [[nodiscard]] Eigen::VectorXd gathered(const double* mine) const {
    Eigen::VectorXd all = Eigen::VectorXd::Zero(size);
    std::copy_n(mine, owned, all.data() + first);
    comm.sum_each(all);
    return all;
  }

  bool try_factor(double tried) {
    return factor.compute(matrix - Eigen::MatrixXd(tried * masses.asDiagonal())).info() ==
           Eigen::Success;
  }

  void solve(const double* b, double* x) {
    // So far below the coarse matrix's own lowest eigenvalue the shift must stay.
    constexpr double kMargin = 1.05;
    constexpr double kRetreat = 0.8;
    constexpr int kMostRetreats = 6;
    if (!std::exchange(is_factored, true)) {
      for (int retreats = 0; shift > 0 && !try_factor(kMargin * shift); ++retreats)
        shift = retreats < kMostRetreats ? kRetreat * shift : 0;
      try_factor(shift);
    }
    Eigen::VectorXd all = gathered(b);
    all = factor.info() == Eigen::Success ? factor.solve(all).eval()
                                          : all.cwiseQuotient(matrix.diagonal()).eval();
    std::copy_n(all.data() + first, owned, x);
  }

  parallel::Comm comm;
  GlobalIndex owned;
  GlobalIndex first;
  GlobalIndex size;
  parallel::Matrix shell;
  Eigen::MatrixXd matrix;
  Eigen::VectorXd masses;
  double shift = 0;
  bool is_factored = false;
  Eigen::LLT<Eigen::MatrixXd> factor;
};

Multigrid::Multigrid(PC pc, const Core& core, const Tuning& tuning)
    : core_(core), comm_(core.comm()) {
  const parallel::LoggedPhase phase("GwCoarsen");
  Values masses = core.masses();
  Mat matrix = core.stiffness_matrix();
  parallel::Matrix galerkin;
  while (comm_.sum(std::ssize(masses)) > tuning.most_coarsest_rows) {
    const parallel::LoggedPhase level("GwAddLevel");
    Mat interpolation = levels_.emplace_back(std::make_unique<Level>(comm_, matrix, masses.size()))
                            ->interpolation.raw();
    galerkin = galerkin_product(matrix, interpolation);
    matrix = galerkin.raw();
    PetscInt owned = 0;
    GROUNDWIRE_PETSC(MatGetLocalSize(matrix, &owned, nullptr));
    const Values finer = std::exchange(masses, Values(owned));
    const parallel::Vector input = parallel::empty_vector(comm_, finer.size());
    const parallel::Vector output = parallel::empty_vector(comm_, owned);
    GROUNDWIRE_PETSC(MatMultTranspose(interpolation, parallel::Borrowed(input, finer).raw(),
                                      parallel::Borrowed(output, masses).raw()));
  }
  coarsest_ = std::make_unique<Coarsest>(comm_, matrix, masses);
  for (const GlobalIndex row : core.leaders()) {
    gains_[row] = 0;
    mask(row, true);
  }
  install(pc);
}

Multigrid::~Multigrid() = default;

// PCMG counts from the coarsest level.
void Multigrid::install(PC pc) {
  auto number = static_cast<PetscInt>(levels_.size());
  KSP solver = nullptr;
  GROUNDWIRE_PETSC(PCSetType(pc, PCMG));
  GROUNDWIRE_PETSC(PCMGSetLevels(pc, number + 1, nullptr));
  for (const auto& level : levels_) {
    GROUNDWIRE_PETSC(PCMGSetInterpolation(pc, number, level->interpolation.raw()));
    GROUNDWIRE_PETSC(PCMGSetResidual(pc, number, copy_residual, level->shell.raw()));
    GROUNDWIRE_PETSC(PCMGGetSmootherUp(pc, number, &solver));
    use_kernel<GaussSeidel, &GaussSeidel::sweep_backwards>(solver, "backward Gauss-Seidel",
                                                           level->smoother, level->shell);
    GROUNDWIRE_PETSC(PCMGGetSmootherDown(pc, number--, &solver));
    use_kernel<GaussSeidel, &GaussSeidel::sweep_forwards>(solver, "forward Gauss-Seidel",
                                                          level->smoother, level->shell);
  }
  GROUNDWIRE_PETSC(PCMGGetCoarseSolve(pc, &solver));
  use_kernel<Coarsest, &Coarsest::solve>(solver, "dense Cholesky", *coarsest_, coarsest_->shell);
}

void Multigrid::mask(GlobalIndex row, bool is_masked) {
  if (!levels_.empty() && core_.own_row(row) != kNoIndex)
    levels_.front()->smoother.set_masked(core_.own_row(row), is_masked);
}

// The finest level leaves a leader's row out. For the smooth vectors of the others, that is about
// as much as a gain of its diagonal entry; an infinite one would ground its whole aggregate.
void Multigrid::follow_leader(GlobalIndex row, bool leads) {
  constexpr double kGain = 2;
  const LocalIndex own = core_.own_row(row);
  const double diagonal = comm_.sum(own == kNoIndex ? 0 : core_.diagonal()[own]);
  const double gain = gains_.try_emplace(row, kGain * diagonal).first->second;
  add_term({leads ? gain : -gain, {{row, 1}}});
  mask(row, leads);
}

void Multigrid::apply(const RankOneChange& change) {
  change.is_infinite() ? follow_leader(change.entries.front().node, change.scale > 0)
                       : add_term(change);
}

void Multigrid::add_term(const RankOneChange& change) {
  const auto in_order = [&](const std::vector<RankOneChange::Entry>& parts) {
    std::map<GlobalIndex, double> sums;
    for (const auto& [row, value] : parts) sums[row] += value;
    RankOneChange ordered{change.scale, {}};
    for (const auto& [row, value] : sums) ordered.entries.push_back({row, value});
    return ordered;
  };
  RankOneChange restricted = in_order(change.entries);
  for (const auto& level : levels_) {
    level->smoother.apply(restricted);
    std::vector<RankOneChange::Entry> parts;
    for (const RankOneChange::Entry& entry : restricted.entries)
      for_each_in_row(level->interpolation.raw(), entry.node, [&](PetscInt column, double value) {
        parts.push_back({column, value * entry.value});
      });
    restricted = in_order(comm_.gather_everywhere(parts));
  }
  for (const auto& [row, first] : restricted.entries) {
    for (const auto& [column, second] : restricted.entries)
      coarsest_->matrix(row, column) += change.scale * first * second;
  }
  coarsest_->is_factored = false;
}

void Multigrid::set_shift(double shift) {
  coarsest_->shift = shift;
  coarsest_->is_factored = false;
}

}  // namespace groundwire::linalg
