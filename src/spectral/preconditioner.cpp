#include "spectral/preconditioner.hpp"

#include <algorithm>

namespace groundwire::spectral {
namespace {

using Tuning = std::vector<parallel::DefaultOptions::Option>;

// Below this a multigrid has nothing to coarsen.
constexpr GlobalIndex kLeastMultigridRows = 10;

// Interpolating through hubs makes the coarse levels dense. Roads and meshes have rows of one
// length.
bool has_hubs(const Core& core) {
  const GlobalIndex mean_row = core.nonzeros() / core.size();
  return core.longest_row() > std::clamp<GlobalIndex>(6 * mean_row, 60, 600);
}

Tuning use_jacobi(PC pc) {
  GROUNDWIRE_PETSC(PCSetType(pc, PCJACOBI));
  return {};
}

Tuning use_cholesky(PC pc) {
  if (parallel::petsc_has("mumps")) {
    GROUNDWIRE_PETSC(PCSetType(pc, PCCHOLESKY));
    return {{"pc_factor_mat_solver_type", "mumps"}};
  }
  GROUNDWIRE_PETSC(PCSetType(pc, PCREDUNDANT));
  return {{"redundant_pc_type", "cholesky"}, {"redundant_pc_factor_mat_ordering_type", "nd"}};
}

Tuning use_boomeramg(PC pc, const Core& core) {
  if (!parallel::petsc_has("hypre")) {
    fail(ErrorKind::usage,
         "this PETSc was built without hypre; use the preconditioner gamg or auto");
  }
  GROUNDWIRE_PETSC(PCSetType(pc, PCHYPRE));
  const bool avoids_fill = has_hubs(core);
  // Forwards on the way down and backwards on the way up is symmetric, at half the default's cost.
  Tuning options = {{"max_coarse_size", "40"},
                    {"no_CF", "true"},
                    {"relax_type_down", "l1-Gauss-Seidel"},
                    {"relax_type_up", "backward-l1-Gauss-Seidel"},
                    {"coarsen_type", avoids_fill ? "PMIS" : "HMIS"},
                    {"interp_type", avoids_fill ? "direct" : "ext+i"},
                    {"P_max", avoids_fill ? "1" : "4"}};
  for (auto& option : options) option.name.insert(0, "pc_hypre_boomeramg_");
  return options;
}

// Where rows are this long, a cycle's three passes over the matrix cost more than they gain.
bool is_dense(const Core& core) {
  constexpr GlobalIndex kLeastRows = 4000;
  constexpr GlobalIndex kLeastMeanRow = 80;
  return core.size() >= kLeastRows && core.nonzeros() >= kLeastMeanRow * core.size();
}

// BoomerAMG's levels in an additive cycle of PCMG, which makes no pass at all.
Tuning use_additive_boomeramg(PC pc) {
  GROUNDWIRE_PETSC(PCSetType(pc, PCHMG));
  const std::string inner = "hmg_inner_pc_hypre_boomeramg_";
  return {{"hmg_inner_pc_type", "hypre"},      {inner + "coarsen_type", "PMIS"},
          {inner + "interp_type", "direct"},   {inner + "P_max", "1"},
          {inner + "max_coarse_size", "1000"}, {"pc_hmg_reuse_interpolation", "true"},
          {"pc_mg_type", "additive"},          {"mg_levels_ksp_type", "richardson"},
          {"mg_levels_ksp_max_it", "1"},       {"mg_levels_pc_type", "jacobi"}};
}

Tuning use_gamg(PC pc, const Core& core) {
  GROUNDWIRE_PETSC(PCSetType(pc, PCGAMG));
  // Smoothed or squared aggregates around hubs make the coarse levels dense.
  return {{"pc_gamg_agg_nsmooths", has_hubs(core) ? "0" : "1"},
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

// Two levels, with all rows as one aggregate: an expander has no other smooth vector. The coarse
// matrix is one number, for which PETSc's general product would take several iterations.
Tuning use_one_aggregate(PC pc, const Core& core) {
  const parallel::Comm& comm = core.comm();
  const CoreVector ones(core.owned(), 1);
  const parallel::Matrix interpolation =
      constant_column(comm, static_cast<PetscInt>(core.owned()), 1);
  const parallel::Matrix coarse =
      constant_column(comm, comm.is_root() ? 1 : 0, core.dot(ones, core.residual(ones, 0)));

  KSP coarse_solver = nullptr;
  GROUNDWIRE_PETSC(PCSetType(pc, PCMG));
  GROUNDWIRE_PETSC(PCMGSetLevels(pc, 2, nullptr));
  GROUNDWIRE_PETSC(PCMGSetInterpolation(pc, 1, interpolation.raw()));
  GROUNDWIRE_PETSC(PCMGGetCoarseSolve(pc, &coarse_solver));
  GROUNDWIRE_PETSC(KSPSetOperators(coarse_solver, coarse.raw(), coarse.raw()));
  // A smoother that also serves on the way up would start by multiplying the matrix with zero.
  return {{"pc_mg_type", "additive"},      {"pc_mg_distinct_smoothup", "true"},
          {"mg_coarse_pc_type", "jacobi"}, {"mg_levels_ksp_type", "preonly"},
          {"mg_levels_pc_type", "jacobi"}, {"mg_levels_up_ksp_type", "richardson"},
          {"mg_levels_up_pc_type", "none"}};
}

}  // namespace

Tuning choose_preconditioner(PC pc, PreconditionerKind kind, const Core& core, bool is_expander) {
  if (core.size() < kLeastMultigridRows) return use_jacobi(pc);
  switch (kind) {
    case PreconditionerKind::jacobi:
      return use_jacobi(pc);
    case PreconditionerKind::cholesky:
      return use_cholesky(pc);
    case PreconditionerKind::gamg:
      return use_gamg(pc, core);
    case PreconditionerKind::boomeramg:
      return use_boomeramg(pc, core);
    case PreconditionerKind::automatic:
      break;
  }
  if (is_expander) return use_one_aggregate(pc, core);
  if (!parallel::petsc_has("hypre")) return use_gamg(pc, core);
  return has_hubs(core) && is_dense(core) ? use_additive_boomeramg(pc) : use_boomeramg(pc, core);
}

}  // namespace groundwire::spectral
