#include "linalg/preconditioners/multigrid.hpp"

#include <Eigen/Cholesky>
#include <map>

#include "linalg/preconditioners/gauss_seidel.hpp"
#include "linalg/preconditioners/transfer.hpp"
#include "linalg/schur/core.hpp"
#include "parallel/phase.hpp"

namespace groundwire::linalg {
namespace {

GlobalIndex rows_of(Mat matrix) {
  PetscInt rows = 0;
  GROUNDWIRE_PETSC(MatGetSize(matrix, &rows, nullptr));
  return rows;
}

double nonzeros_of(Mat matrix) {
  MatInfo info{};
  GROUNDWIRE_PETSC(MatGetInfo(matrix, MAT_GLOBAL_SUM, &info));
  return info.nz_used;
}

// Around hubs, and where shortcuts join far parts of a graph, a wide interpolation gives the next
// level more entries than this one has. From then on, a narrow one is used.
std::pair<Interpolation, parallel::Matrix> coarsen(const parallel::Comm& comm, Mat matrix,
                                                   bool& fills_fast) {
  constexpr Truncation kWide{.most_entries = 4, .least_part = 0.1};
  constexpr Truncation kNarrow{.most_entries = 2, .least_part = 0.5};
  for (;; fills_fast = true) {
    const parallel::LoggedPhase phase(fills_fast ? "GwNarrowLevel" : "GwAddLevel");
    Interpolation interpolation =
        smoothed_interpolation(comm, matrix, fills_fast ? kNarrow : kWide);
    parallel::Matrix galerkin = galerkin_product(comm, matrix, interpolation);
    if (fills_fast || nonzeros_of(galerkin.raw()) <= nonzeros_of(matrix))
      return {std::move(interpolation), std::move(galerkin)};
  }
}

// Whether every rank should take the whole of a level that is still distributed. It should if
// its share has fewer entries than the dense coarsest level, which every rank solves anyway.
bool is_worth_gathering(const parallel::Comm& comm, Mat matrix, const Tuning& tuning) {
  // A cycle on so many entries takes a few milliseconds.
  constexpr double kMostNonzeros = 1e6;
  if (comm.size() == 1) return false;
  const auto coarsest = static_cast<double>(tuning.most_coarsest_rows);
  return nonzeros_of(matrix) <= std::min(kMostNonzeros, coarsest * coarsest * comm.size()) ||
         rows_of(matrix) <= tuning.most_coarsest_rows;
}

Interpolation identity(const parallel::Comm& comm, LocalIndex owned) {
  auto column = static_cast<PetscInt>(comm.sum_before(owned));
  std::vector<Interpolation::Row> rows(owned);
  for (Interpolation::Row& row : rows) row.front() = {column++, 1};
  return {comm, std::move(rows), owned, owned};
}

// For a matrix whose entries PETSc never reads. To PETSc, each rank's copy of a gathered level is
// that rank's part of a larger one.
parallel::Matrix make_shell(const parallel::Comm& comm, LocalIndex rows, LocalIndex columns,
                            void* context) {
  parallel::Matrix shell;
  GROUNDWIRE_PETSC(MatCreateShell(comm.raw(), static_cast<PetscInt>(rows),
                                  static_cast<PetscInt>(columns), PETSC_DETERMINE, PETSC_DETERMINE,
                                  context, shell.out()));
  return shell;
}

template <class Function>
void set_operation(const parallel::Matrix& shell, MatOperation operation, Function* function) {
  GROUNDWIRE_PETSC(
      MatShellSetOperation(shell.raw(), operation, reinterpret_cast<void (*)()>(function)));
}

template <class Context>
Context& context_of(Mat shell) {
  Context* context = nullptr;
  GROUNDWIRE_PETSC(MatShellGetContext(shell, &context));
  return *context;
}

PetscErrorCode restrict_residual(Mat shell, Vec input, Vec output) {
  return on_arrays(input, output, [&](const double* fine, double* coarse) {
    context_of<Transfer>(shell).to_coarse(fine, coarse);
  });
}

// Without an addend, it is the plain product.
PetscErrorCode interpolate_and_add(Mat shell, Vec input, Vec addend, Vec output) {
  if (addend != output) {
    const PetscErrorCode code =
        addend == nullptr ? VecZeroEntries(output) : VecCopy(addend, output);
    if (code != 0) return code;
  }
  return on_arrays(input, output, [&](const double* coarse, double* fine) {
    context_of<Transfer>(shell).add_to_fine(coarse, fine);
  });
}

PetscErrorCode interpolate(Mat shell, Vec input, Vec output) {
  return interpolate_and_add(shell, input, nullptr, output);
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

}  // namespace

// If the finest level is gathered, one without a smoother stands before it, and only gathers.
struct Multigrid::Level {
  Level(const parallel::Comm& all_ranks, Transfer to_next)
      : transfer(std::move(to_next)),
        shell(make_shell(all_ranks, transfer.fine_rows(), transfer.fine_rows(), this)),
        restriction(make_shell(all_ranks, transfer.coarse_rows(), transfer.fine_rows(), &transfer)),
        interpolation(
            make_shell(all_ranks, transfer.fine_rows(), transfer.coarse_rows(), &transfer)) {
    set_operation(restriction, MATOP_MULT, restrict_residual);
    set_operation(interpolation, MATOP_MULT, interpolate);
    set_operation(interpolation, MATOP_MULT_ADD, interpolate_and_add);
  }

  void sweep_forwards(const double* b, double* x) {
    smoother ? smoother->sweep_forwards(b, x) : void(std::fill_n(x, transfer.fine_rows(), 0));
  }
  void sweep_backwards(const double* b, double* x) {
    if (smoother) smoother->sweep_backwards(b, x);
  }
  static PetscErrorCode find_residual(Mat level_shell, Vec b, Vec x, Vec residual) {
    Level* level = nullptr;
    if (const PetscErrorCode code = MatShellGetContext(level_shell, &level); code != 0) return code;
    if (!level->smoother) return VecCopy(b, residual);
    return on_arrays(x, residual, [&](const double* solution, double* entries) {
      level->smoother->find_residual(solution, entries);
    });
  }

  std::optional<GaussSeidel> smoother;
  Transfer transfer;
  parallel::Matrix shell;
  parallel::Matrix restriction;
  parallel::Matrix interpolation;
};

// Dense, and whole on every rank.
struct Multigrid::Coarsest {
  Coarsest(const parallel::Comm& all_ranks, Mat whole, const Values& all_masses)
      : size(std::ssize(all_masses)),
        shell(make_shell(all_ranks, size, size, nullptr)),
        matrix(Eigen::MatrixXd::Zero(size, size)),
        masses(Eigen::Map<const Eigen::VectorXd>(all_masses.data(), size)) {
    const Rows rows(whole);
    for (PetscInt row = 0; row < rows.count; ++row)
      rows.for_each(row, [&](PetscInt column, double value) { matrix(row, column) = value; });
    // Rounding errors, or aggregates that depend on each other, must not make it singular.
    matrix.diagonal() *= 1 + 1e-13;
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
    Eigen::VectorXd all = Eigen::Map<const Eigen::VectorXd>(b, size);
    all = factor.info() == Eigen::Success ? factor.solve(all).eval()
                                          : all.cwiseQuotient(matrix.diagonal()).eval();
    std::copy_n(all.data(), size, x);
  }

  GlobalIndex size;
  parallel::Matrix shell;
  Eigen::MatrixXd matrix;
  Eigen::VectorXd masses;
  double shift = 0;
  bool is_factored = false;
  Eigen::LLT<Eigen::MatrixXd> factor;
};

Multigrid::Multigrid(PC pc, const Core& core, const Settings& settings)
    : core_(core), comm_(core.comm()) {
  const parallel::LoggedPhase phase("GwCoarsen");
  const Tuning& tuning = settings.tuning;
  Values masses = core.masses();
  Mat matrix = core.stiffness_matrix();
  parallel::Comm comm = comm_;  // The ranks that share the present level.
  parallel::Matrix coarse;
  bool fills_fast = settings.profile.has_hubs;
  const auto add_level = [&](const Interpolation& interpolation, bool gathers) -> Level& {
    Level& level = *levels_.emplace_back(
        std::make_unique<Level>(comm_, Transfer(comm, interpolation, gathers)));
    const Values finer = std::exchange(masses, Values(level.transfer.coarse_rows()));
    level.transfer.to_coarse(finer.data(), masses.data());
    return level;
  };
  const auto gather = [&] {
    const parallel::LoggedPhase gathering("GwGatherLevel");
    coarse = whole_copy(comm, matrix);
    matrix = coarse.raw();
    comm = parallel::Comm(PETSC_COMM_SELF);
  };
  if (is_worth_gathering(comm, matrix, tuning)) {
    add_level(identity(comm, core.owned()), /*gathers=*/true);
    gather();
  }
  while (rows_of(matrix) > tuning.most_coarsest_rows) {
    auto [interpolation, galerkin] = coarsen(comm, matrix, fills_fast);
    const bool gathers = is_worth_gathering(comm, galerkin.raw(), tuning);
    add_level(interpolation, gathers).smoother.emplace(comm, matrix);
    coarse = std::move(galerkin);
    matrix = coarse.raw();
    if (gathers) gather();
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
    GROUNDWIRE_PETSC(PCMGSetRestriction(pc, number, level->restriction.raw()));
    GROUNDWIRE_PETSC(PCMGSetResidual(pc, number, Level::find_residual, level->shell.raw()));
    GROUNDWIRE_PETSC(PCMGGetSmootherUp(pc, number, &solver));
    use_kernel<Level, &Level::sweep_backwards>(solver, "backward Gauss-Seidel", *level,
                                               level->shell);
    GROUNDWIRE_PETSC(PCMGGetSmootherDown(pc, number--, &solver));
    use_kernel<Level, &Level::sweep_forwards>(solver, "forward Gauss-Seidel", *level, level->shell);
  }
  GROUNDWIRE_PETSC(PCMGGetCoarseSolve(pc, &solver));
  use_kernel<Coarsest, &Coarsest::solve>(solver, "dense Cholesky", *coarsest_, coarsest_->shell);
}

void Multigrid::mask(GlobalIndex row, bool is_masked) {
  const auto finest =
      std::ranges::find_if(levels_, [](const auto& level) { return level->smoother.has_value(); });
  if (finest != levels_.end()) (*finest)->smoother->set_masked(row, is_masked);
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
    if (!level->smoother) continue;
    level->smoother->apply(restricted);
    restricted = in_order(level->transfer.to_coarse(restricted).entries);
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
