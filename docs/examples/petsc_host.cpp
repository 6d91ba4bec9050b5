// A PETSc program with a solver and options of its own, which asks where to ground its matrix.
#include <petscksp.h>

#include <groundwire/groundwire.hpp>
#include <groundwire/petsc.hpp>

namespace {

constexpr PetscInt kRows = 200;

// The Laplacian of a path, held at its first node. groundwire reads only the path from it.
PetscErrorCode assemble(Mat* matrix) {
  PetscCall(MatCreateAIJ(PETSC_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, kRows, kRows, 3, nullptr, 2,
                         nullptr, matrix));
  PetscInt first = 0;
  PetscInt end = 0;
  PetscCall(MatGetOwnershipRange(*matrix, &first, &end));
  for (PetscInt row = first; row < end; ++row) {
    PetscCall(MatSetValue(*matrix, row, row, row + 1 < kRows ? 2 : 1, INSERT_VALUES));
    if (row > 0) PetscCall(MatSetValue(*matrix, row, row - 1, -1, INSERT_VALUES));
    if (row + 1 < kRows) PetscCall(MatSetValue(*matrix, row, row + 1, -1, INSERT_VALUES));
  }
  PetscCall(MatAssemblyBegin(*matrix, MAT_FINAL_ASSEMBLY));
  return MatAssemblyEnd(*matrix, MAT_FINAL_ASSEMBLY);
}

groundwire::Result design(Mat matrix) {
  const groundwire::Session session(PETSC_COMM_WORLD);
  // Row 0 has more on its diagonal than a Laplacian has. That node is grounded anyway.
  const auto network = groundwire::network_from_matrix(session, matrix, {.diagonal = false});
  return groundwire::solve(network, {.labels = {"0"}}, {.k = 3, .method = "refine"});
}

}  // namespace

int main(int argc, char** argv) {
  PetscCall(PetscInitialize(&argc, &argv, nullptr, nullptr));
  // groundwire heeds only options that start with -groundwire_, so these stay the host's.
  PetscCall(PetscOptionsInsertString(nullptr, "-ksp_type cg -pc_type jacobi -ksp_max_it 500"));
  Mat matrix = nullptr;
  KSP solver = nullptr;
  Vec potential = nullptr;
  Vec load = nullptr;
  PetscCall(assemble(&matrix));
  PetscCall(MatCreateVecs(matrix, &potential, &load));
  PetscCall(KSPCreate(PETSC_COMM_WORLD, &solver));
  PetscCall(KSPSetOperators(solver, matrix, matrix));
  PetscCall(KSPSetFromOptions(solver));

  const groundwire::Result result = design(matrix);
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%s", groundwire::to_csv(result).c_str()));

  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  PetscCall(VecSet(load, 1));
  PetscCall(KSPSolve(solver, load, potential));
  PetscCall(KSPGetConvergedReason(solver, &reason));
  PetscCall(KSPDestroy(&solver));
  PetscCall(VecDestroy(&potential));
  PetscCall(VecDestroy(&load));
  PetscCall(MatDestroy(&matrix));
  PetscCall(PetscFinalize());
  return reason > 0 && result.lambda_final > result.lambda_initial ? 0 : 1;
}
