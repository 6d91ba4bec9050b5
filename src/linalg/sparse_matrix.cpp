#include "linalg/sparse_matrix.hpp"

#include <algorithm>

namespace groundwire::linalg {
namespace {

PetscErrorCode multiply_entrywise(Mat diagonal, Vec input, Vec output) {
  return on_arrays(input, output, [&](const double* vector, double* product) {
    Mat own = nullptr;
    GROUNDWIRE_PETSC(MatGetDiagonalBlock(diagonal, &own));
    const Rows rows(own);
    std::transform(rows.values, rows.values + rows.count, vector, product, std::multiplies<>());
  });
}

}  // namespace

parallel::Matrix matrix_from_rows(const parallel::Comm& comm, PetscInt own_columns,
                                  std::span<const PetscInt> starts,
                                  std::span<const PetscInt> columns,
                                  std::span<const double> values) {
  parallel::Matrix matrix;
  GROUNDWIRE_PETSC(MatCreate(comm.raw(), matrix.out()));
  Mat raw = matrix.raw();
  GROUNDWIRE_PETSC(MatSetSizes(raw, static_cast<PetscInt>(starts.size() - 1), own_columns,
                               PETSC_DETERMINE, PETSC_DETERMINE));
  GROUNDWIRE_PETSC(MatSetType(raw, MATAIJ));
  GROUNDWIRE_PETSC(MatSetOption(raw, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
  // Only the call that suits the matrix's type acts.
  GROUNDWIRE_PETSC(MatSeqAIJSetPreallocationCSR(raw, starts.data(), columns.data(), values.data()));
  GROUNDWIRE_PETSC(MatMPIAIJSetPreallocationCSR(raw, starts.data(), columns.data(), values.data()));
  GROUNDWIRE_PETSC(MatSetOption(raw, MAT_USE_INODES, PETSC_FALSE));
  return matrix;
}

parallel::Matrix symmetric_pattern(const parallel::Comm& comm, std::span<const PetscInt> starts,
                                   std::span<const PetscInt> columns) {
  parallel::Matrix matrix =
      matrix_from_rows(comm, static_cast<PetscInt>(starts.size() - 1), starts, columns);
  GROUNDWIRE_PETSC(MatSetOption(matrix.raw(), MAT_SYMMETRIC, PETSC_TRUE));
  GROUNDWIRE_PETSC(MatSetOption(matrix.raw(), MAT_SYMMETRY_ETERNAL, PETSC_TRUE));
  return matrix;
}

parallel::Matrix whole_copy(const parallel::Comm& comm, Mat matrix) {
  parallel::Matrix whole;
  GROUNDWIRE_PETSC(MatCreateRedundantMatrix(matrix, comm.size(), PETSC_COMM_SELF,
                                            MAT_INITIAL_MATRIX, whole.out()));
  return whole;
}

void multiply_as_diagonal(const parallel::Matrix& diagonal) {
  GROUNDWIRE_PETSC(MatSetOperation(diagonal.raw(), MATOP_MULT,
                                   reinterpret_cast<void (*)()>(multiply_entrywise)));
}

Rows::Rows(Mat block) : block_(block) {
  if (block == nullptr) return;
  PetscBool is_done = PETSC_FALSE;
  GROUNDWIRE_PETSC(
      MatGetRowIJ(block, 0, PETSC_FALSE, PETSC_FALSE, &count, &starts, &columns, &is_done));
  GROUNDWIRE_PETSC(MatSeqAIJGetArrayRead(block, &values));
}

Rows::~Rows() {
  if (block_ == nullptr) return;
  PetscBool is_done = PETSC_FALSE;
  static_cast<void>(MatSeqAIJRestoreArrayRead(block_, &values));
  static_cast<void>(
      MatRestoreRowIJ(block_, 0, PETSC_FALSE, PETSC_FALSE, &count, &starts, &columns, &is_done));
}

WritableRows::WritableRows(Mat block) : Rows(block) {
  if (block != nullptr) GROUNDWIRE_PETSC(MatSeqAIJGetArray(block, &entries));
}

WritableRows::~WritableRows() {
  if (block_ != nullptr) static_cast<void>(MatSeqAIJRestoreArray(block_, &entries));
}

Blocks::Blocks(const parallel::Comm& comm, Mat matrix) : own(matrix) {
  const PetscInt* ranges = nullptr;
  GROUNDWIRE_PETSC(MatGetOwnershipRangesColumn(matrix, &ranges));
  first_column = ranges[comm.rank()];
  own_columns = ranges[comm.rank() + 1] - first_column;
  if (comm.size() == 1) return;
  const PetscInt* columns = nullptr;
  PetscInt count = 0;
  GROUNDWIRE_PETSC(MatMPIAIJGetSeqAIJ(matrix, &own, &foreign, &columns));
  GROUNDWIRE_PETSC(MatGetSize(foreign, nullptr, &count));
  ghost_columns = std::span(columns, count);
  int rank = 0;
  for (const PetscInt column : ghost_columns) {
    while (ranges[rank + 1] <= column) ++rank;
    ghosts.push_back({rank, static_cast<LocalIndex>(column - ranges[rank])});
  }
}

std::vector<LocalIndex> RankRows::lengths() const {
  std::vector<LocalIndex> lengths(count());
  for (const Rows* block : {&own_, &foreign_}) {
    for (PetscInt row = 0; row < block->count; ++row)
      lengths[row] += block->starts[row + 1] - block->starts[row];
  }
  return lengths;
}

}  // namespace groundwire::linalg
