// A social network has no order that keeps the entries of a row together in the cache.
#include <algorithm>

#include "linalg/schur/core.hpp"

namespace groundwire::linalg {
namespace {

constexpr PetscInt kEntriesAhead = 160;

struct Rows {
  PetscInt count = 0;
  const PetscInt* starts = nullptr;
  const PetscInt* columns = nullptr;
  const PetscScalar* values = nullptr;
};

void add_product(const Rows& rows, const PetscScalar* vector, PetscScalar* sums) {
  const PetscInt last = rows.starts[rows.count] - 1;
  for (PetscInt row = 0; row < rows.count; ++row) {
    PetscScalar sum = sums[row];
    for (PetscInt slot = rows.starts[row]; slot < rows.starts[row + 1]; ++slot) {
      __builtin_prefetch(vector + rows.columns[slot + std::min(kEntriesAhead, last - slot)]);
      sum += rows.values[slot] * vector[rows.columns[slot]];
    }
    sums[row] = sum;
  }
}

// Without an addend, it is the plain product.
PetscErrorCode prefetched_multiply_add(Mat block, Vec input, Vec addend, Vec output) try {
  if (addend != output)
    GROUNDWIRE_PETSC(addend == nullptr ? VecZeroEntries(output) : VecCopy(addend, output));
  Rows rows;
  PetscBool is_done = PETSC_FALSE;
  const PetscScalar* vector = nullptr;
  PetscScalar* sums = nullptr;
  GROUNDWIRE_PETSC(MatGetRowIJ(block, 0, PETSC_FALSE, PETSC_FALSE, &rows.count, &rows.starts,
                               &rows.columns, &is_done));
  GROUNDWIRE_PETSC(MatSeqAIJGetArrayRead(block, &rows.values));
  GROUNDWIRE_PETSC(VecGetArrayRead(input, &vector));
  GROUNDWIRE_PETSC(VecGetArray(output, &sums));
  add_product(rows, vector, sums);
  GROUNDWIRE_PETSC(PetscLogFlops(2.0 * static_cast<double>(rows.starts[rows.count])));
  GROUNDWIRE_PETSC(VecRestoreArray(output, &sums));
  GROUNDWIRE_PETSC(VecRestoreArrayRead(input, &vector));
  GROUNDWIRE_PETSC(MatSeqAIJRestoreArrayRead(block, &rows.values));
  return MatRestoreRowIJ(block, 0, PETSC_FALSE, PETSC_FALSE, &rows.count, &rows.starts,
                         &rows.columns, &is_done);
} catch (const std::exception&) {
  return PETSC_ERR_PLIB;
}

PetscErrorCode prefetched_multiply(Mat block, Vec input, Vec output) {
  return prefetched_multiply_add(block, input, nullptr, output);
}

}  // namespace

void prefetch_in_products(const parallel::Comm& comm, const parallel::Matrix& matrix,
                          GlobalIndex cached_entries) {
  Mat own = matrix.raw();
  Mat foreign = nullptr;
  if (comm.size() > 1) GROUNDWIRE_PETSC(MatMPIAIJGetSeqAIJ(matrix.raw(), &own, &foreign, nullptr));
  for (Mat block : {own, foreign}) {
    PetscInt columns = 0;
    if (block != nullptr) GROUNDWIRE_PETSC(MatGetSize(block, nullptr, &columns));
    if (columns <= cached_entries) continue;
    GROUNDWIRE_PETSC(
        MatSetOperation(block, MATOP_MULT, reinterpret_cast<void (*)()>(prefetched_multiply)));
    GROUNDWIRE_PETSC(MatSetOperation(block, MATOP_MULT_ADD,
                                     reinterpret_cast<void (*)()>(prefetched_multiply_add)));
  }
}

}  // namespace groundwire::linalg
