// PETSc's AIJ matrices, from and as arrays of rows.
#pragma once

#include <span>
#include <vector>

#include "linalg/basics.hpp"
#include "parallel/petsc.hpp"

namespace groundwire::linalg {

/// Collective. From this rank's rows, with ascending global columns. Without values, all are 0.
parallel::Matrix matrix_from_rows(const parallel::Comm& comm, PetscInt own_columns,
                                  std::span<const PetscInt> starts,
                                  std::span<const PetscInt> columns,
                                  std::span<const double> values = {});

/// Collective. The change must lie in the matrix's pattern, and be the same on all ranks.
void add_rank_one(const parallel::Matrix& matrix, const RankOneChange& change);

/// Spares the products with a diagonal matrix their indices and messages.
void multiply_as_diagonal(const parallel::Matrix& diagonal);

/// Makes an assembled matrix ask for a vector's entries ahead of their use, where this rank reads
/// more of them than `cached_entries`.
void prefetch_in_products(const parallel::Comm& comm, const parallel::Matrix& matrix,
                          GlobalIndex cached_entries);

/// Runs `work(vector, sums)` on the arrays of two Vecs, for a callback of PETSc's.
template <class Work>
PetscErrorCode on_arrays(Vec input, Vec output, const Work& work) try {
  const double* vector = nullptr;
  double* sums = nullptr;
  GROUNDWIRE_PETSC(VecGetArrayRead(input, &vector));
  GROUNDWIRE_PETSC(VecGetArray(output, &sums));
  work(vector, sums);
  GROUNDWIRE_PETSC(VecRestoreArray(output, &sums));
  return VecRestoreArrayRead(input, &vector);
} catch (const std::exception&) {
  return PETSC_ERR_PLIB;
}

/// The arrays of a sequential matrix, or of none, for as long as this lives.
class Rows {
 public:
  explicit Rows(Mat block);
  Rows(const Rows&) = delete;
  Rows& operator=(const Rows&) = delete;
  ~Rows();

  /// Calls `visit(column, value)`.
  template <class Visit>
  void for_each(PetscInt row, const Visit& visit) const {
    if (block_ == nullptr) return;
    for (PetscInt slot = starts[row]; slot < starts[row + 1]; ++slot)
      visit(columns[slot], values[slot]);
  }

  PetscInt count = 0;
  const PetscInt* starts = nullptr;
  const PetscInt* columns = nullptr;
  const double* values = nullptr;

 private:
  Mat block_;
};

/// A rank's rows of a square matrix: their columns on this rank, and those on others.
struct Blocks {
  Blocks(const parallel::Comm& comm, Mat matrix);

  Mat own;
  Mat foreign = nullptr;
  std::vector<Address> ghosts;  ///< The columns of `foreign`.
};

}  // namespace groundwire::linalg
