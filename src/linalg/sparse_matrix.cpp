#include "linalg/sparse_matrix.hpp"

#include <algorithm>

#include "parallel/phase.hpp"

namespace groundwire::linalg {
namespace {

// A social network has no order that keeps the entries of a row together in the cache. Without an
// addend, it is the plain product.
PetscErrorCode prefetched_multiply_add(Mat block, Vec input, Vec addend, Vec output) {
  constexpr PetscInt kEntriesAhead = 160;
  if (addend != output) {
    if (const PetscErrorCode code =
            addend == nullptr ? VecZeroEntries(output) : VecCopy(addend, output);
        code != 0)
      return code;
  }
  return on_arrays(input, output, [&](const double* vector, double* sums) {
    const Rows rows(block);
    const PetscInt last = rows.starts[rows.count] - 1;
    for (PetscInt row = 0; row < rows.count; ++row) {
      double sum = sums[row];
      for (PetscInt slot = rows.starts[row]; slot < rows.starts[row + 1]; ++slot) {
        __builtin_prefetch(vector + rows.columns[slot + std::min(kEntriesAhead, last - slot)]);
        sum += rows.values[slot] * vector[rows.columns[slot]];
      }
      sums[row] = sum;
    }
    GROUNDWIRE_PETSC(PetscLogFlops(2.0 * static_cast<double>(last + 1)));
  });
}

PetscErrorCode prefetched_multiply(Mat block, Vec input, Vec output) {
  return prefetched_multiply_add(block, input, nullptr, output);
}

PetscErrorCode multiply_entrywise(Mat diagonal, Vec input, Vec output) {
  return on_arrays(input, output, [&](const double* vector, double* product) {
    Mat own = nullptr;
    GROUNDWIRE_PETSC(MatGetDiagonalBlock(diagonal, &own));
    const Rows rows(own);
    std::transform(rows.values, rows.values + rows.count, vector, product, std::multiplies<>());
  });
}

template <class Function>
void set_operation(Mat matrix, MatOperation operation, Function* function) {
  GROUNDWIRE_PETSC(MatSetOperation(matrix, operation, reinterpret_cast<void (*)()>(function)));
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

void add_rank_one(const parallel::Matrix& matrix, const RankOneChange& change) {
  PetscInt first = 0;
  PetscInt end = 0;
  GROUNDWIRE_PETSC(MatGetOwnershipRange(matrix.raw(), &first, &end));
  std::vector<PetscInt> rows;
  for (const auto& [row, z] : change.entries) rows.push_back(static_cast<PetscInt>(row));
  Values values(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows[i] < first || rows[i] >= end) continue;
    for (std::size_t j = 0; j < rows.size(); ++j)
      values[j] = change.scale * change.entries[i].value * change.entries[j].value;
    GROUNDWIRE_PETSC(MatSetValues(matrix.raw(), 1, &rows[i], static_cast<PetscInt>(rows.size()),
                                  rows.data(), values.data(), ADD_VALUES));
  }
  parallel::finish_assembly(matrix);
}

void multiply_as_diagonal(const parallel::Matrix& diagonal) {
  set_operation(diagonal.raw(), MATOP_MULT, multiply_entrywise);
}

void prefetch_in_products(const parallel::Comm& comm, const parallel::Matrix& matrix,
                          GlobalIndex cached_entries) {
  const Blocks blocks(comm, matrix.raw());
  for (Mat block : {blocks.own, blocks.foreign}) {
    PetscInt columns = 0;
    if (block != nullptr) GROUNDWIRE_PETSC(MatGetSize(block, nullptr, &columns));
    if (columns <= cached_entries) continue;
    const parallel::LoggedPhase phase("GwPrefetch");
    set_operation(block, MATOP_MULT, prefetched_multiply);
    set_operation(block, MATOP_MULT_ADD, prefetched_multiply_add);
  }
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

Blocks::Blocks(const parallel::Comm& comm, Mat matrix) : own(matrix) {
  if (comm.size() == 1) return;
  const PetscInt* columns = nullptr;
  const PetscInt* ranges = nullptr;
  PetscInt count = 0;
  GROUNDWIRE_PETSC(MatMPIAIJGetSeqAIJ(matrix, &own, &foreign, &columns));
  GROUNDWIRE_PETSC(MatGetSize(foreign, nullptr, &count));
  GROUNDWIRE_PETSC(MatGetOwnershipRanges(matrix, &ranges));
  int rank = 0;
  for (const PetscInt column : std::span(columns, count)) {
    while (ranges[rank + 1] <= column) ++rank;
    ghosts.push_back({rank, static_cast<LocalIndex>(column - ranges[rank])});
  }
}

}  // namespace groundwire::linalg
