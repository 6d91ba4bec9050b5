#include "linalg/preconditioners/choice.hpp"

#include "linalg/schur/core.hpp"
#include "linalg/sparse_matrix.hpp"
#include "parallel/phase.hpp"

namespace groundwire::linalg {
namespace {

using Defaults = std::vector<parallel::DefaultOptions::Option>;

Defaults use_jacobi(PC pc) {
  GROUNDWIRE_PETSC(PCSetType(pc, PCJACOBI));
  return {};
}

Defaults use_cholesky(PC pc) {
  if (parallel::petsc_has("mumps")) {
    GROUNDWIRE_PETSC(PCSetType(pc, PCCHOLESKY));
    return {{"pc_factor_mat_solver_type", "mumps"}};
  }
  GROUNDWIRE_PETSC(PCSetType(pc, PCREDUNDANT));
  return {{"redundant_pc_type", "cholesky"}, {"redundant_pc_factor_mat_ordering_type", "nd"}};
}

// Interpolating through hubs makes the coarse levels dense.
Defaults use_boomeramg(PC pc, bool has_hubs) {
  if (!parallel::petsc_has("hypre")) {
    fail(ErrorKind::usage,
         "this PETSc was built without hypre; use the preconditioner gamg or auto");
  }
  GROUNDWIRE_PETSC(PCSetType(pc, PCHYPRE));
  // Forwards on the way down and backwards on the way up is symmetric, at half the default's cost.
  Defaults options = {{"max_coarse_size", "40"},
                      {"no_CF", "true"},
                      {"relax_type_down", "l1-Gauss-Seidel"},
                      {"relax_type_up", "backward-l1-Gauss-Seidel"},
                      {"coarsen_type", has_hubs ? "PMIS" : "HMIS"},
                      {"interp_type", has_hubs ? "direct" : "ext+i"},
                      {"P_max", has_hubs ? "1" : "4"}};
  for (auto& option : options) option.name.insert(0, "pc_hypre_boomeramg_");
  return options;
}

Defaults use_gamg(PC pc, bool has_hubs) {
  GROUNDWIRE_PETSC(PCSetType(pc, PCGAMG));
  // Smoothed or squared aggregates around hubs make the coarse levels dense.
  return {{"pc_gamg_agg_nsmooths", has_hubs ? "0" : "1"},
          {"pc_gamg_aggressive_coarsening", "0"},
          {"pc_gamg_threshold", "0.01"},
          {"pc_gamg_coarse_eq_limit", "100"},
          {"mg_levels_ksp_type", "richardson"},
          {"mg_levels_ksp_max_it", "1"},
          {"mg_levels_pc_type", "sor"}};
}

// One column, which the root owns, with `value` in all of this rank's rows.
parallel::Matrix constant_column(const parallel::Comm& comm, PetscInt rows, double value) {
  parallel::Matrix matrix;
  GROUNDWIRE_PETSC(MatCreateAIJ(comm.raw(), rows, comm.is_root() ? 1 : 0, PETSC_DETERMINE, 1,
                                comm.is_root() ? 1 : 0, nullptr, comm.is_root() ? 0 : 1, nullptr,
                                matrix.out()));
  const auto first_row = static_cast<PetscInt>(comm.sum_before(rows));
  for (PetscInt row = first_row; row < first_row + rows; ++row) {
    GROUNDWIRE_PETSC(MatSetValue(matrix.raw(), row, 0, value, INSERT_VALUES));
  }
  parallel::finish_assembly(matrix);
  return matrix;
}

// Unlike PETSc's Jacobi, it follows the moves without reading the Mat again.
PetscErrorCode divide_by_diagonal(PC pc, Vec input, Vec output) {
  return on_arrays(input, output, [&](const double* residual, double* correction) {
    const Core* core = nullptr;
    GROUNDWIRE_PETSC(PCShellGetContext(pc, &core));
    std::transform(residual, residual + core->owned(), core->diagonal().begin(), correction,
                   std::divides<>());
  });
}

// Two levels, with all rows as one aggregate: an expander has no other smooth vector. The coarse
// matrix is one number, for which PETSc's general product would take several iterations.
Defaults use_one_aggregate(PC pc, const Core& core) {
  const parallel::LoggedPhase phase("GwOneAggregate");
  const parallel::Comm& comm = core.comm();
  const Values ones(core.owned(), 1);
  const parallel::Matrix interpolation =
      constant_column(comm, static_cast<PetscInt>(core.owned()), 1);
  const parallel::Matrix coarse =
      constant_column(comm, comm.is_root() ? 1 : 0, dot(comm, ones, core.residual(ones, 0)));

  KSP coarse_solver = nullptr;
  GROUNDWIRE_PETSC(PCSetType(pc, PCMG));
  GROUNDWIRE_PETSC(PCMGSetLevels(pc, 2, nullptr));
  GROUNDWIRE_PETSC(PCMGSetInterpolation(pc, 1, interpolation.raw()));
  GROUNDWIRE_PETSC(PCMGGetCoarseSolve(pc, &coarse_solver));
  GROUNDWIRE_PETSC(KSPSetOperators(coarse_solver, coarse.raw(), coarse.raw()));
  KSP smoother = nullptr;
  PC jacobi = nullptr;
  GROUNDWIRE_PETSC(PCMGGetSmoother(pc, 1, &smoother));
  GROUNDWIRE_PETSC(KSPGetPC(smoother, &jacobi));
  GROUNDWIRE_PETSC(PCSetType(jacobi, PCSHELL));
  GROUNDWIRE_PETSC(PCShellSetName(jacobi, "Jacobi"));
  GROUNDWIRE_PETSC(PCShellSetContext(jacobi, const_cast<Core*>(&core)));
  GROUNDWIRE_PETSC(PCShellSetApply(jacobi, divide_by_diagonal));
  // A smoother that also serves on the way up would start by multiplying the matrix with zero.
  return {{"pc_mg_type", "additive"},
          {"pc_mg_distinct_smoothup", "true"},
          {"mg_coarse_pc_type", "jacobi"},
          {"mg_levels_ksp_type", "preonly"},
          {"mg_levels_up_ksp_type", "richardson"},
          {"mg_levels_up_pc_type", "none"}};
}

// Whether the user has given an option such as -st_mg_levels_ksp_monitor. The levels of our own
// multigrid are bare kernels, which PETSc can neither watch nor replace; those of GAMG take them
// all.
bool has_options_for_levels(PC pc) {
  const char* prefix = nullptr;
  char* all = nullptr;
  GROUNDWIRE_PETSC(PCGetOptionsPrefix(pc, &prefix));
  GROUNDWIRE_PETSC(PetscOptionsGetAll(nullptr, &all));
  const std::string words = fmt::format(" {}", all);
  GROUNDWIRE_PETSC(PetscFree(all));
  return words.find(fmt::format(" -{}mg_", prefix == nullptr ? "" : prefix)) != std::string::npos;
}

}  // namespace

Preconditioner choose_preconditioner(PC pc, const Core& core, const Settings& settings) {
  const PreconditionerKind kind = settings.options.preconditioner;
  const Profile& profile = settings.profile;
  if (kind == PreconditionerKind::jacobi || core.size() <= settings.tuning.most_lapack_rows)
    return {use_jacobi(pc)};
  if (kind == PreconditionerKind::cholesky) return {use_cholesky(pc)};
  if (kind == PreconditionerKind::boomeramg) return {use_boomeramg(pc, profile.has_hubs)};
  if (kind == PreconditionerKind::gamg || has_options_for_levels(pc))
    return {use_gamg(pc, profile.has_hubs)};
  if (profile.is_expander.value_or(false)) return {use_one_aggregate(pc, core)};
  return {{}, std::make_unique<Multigrid>(pc, core, settings)};
}

Defaults choose_nonsymmetric_preconditioner(PC pc, const Settings& settings) {
  const PreconditionerKind kind = settings.options.preconditioner;
  if (kind == PreconditionerKind::jacobi) return use_jacobi(pc);
  if (kind == PreconditionerKind::cholesky) {
    GROUNDWIRE_PETSC(PCSetType(pc, PCREDUNDANT));
    return {{"redundant_pc_type", "lu"}};
  }
  if (kind == PreconditionerKind::boomeramg ||
      (kind == PreconditionerKind::by_profile && parallel::petsc_has("hypre")))
    return use_boomeramg(pc, settings.profile.has_hubs);
  // Smoothing the aggregates would need a symmetric matrix.
  return use_gamg(pc, /*has_hubs=*/true);
}

}  // namespace groundwire::linalg
