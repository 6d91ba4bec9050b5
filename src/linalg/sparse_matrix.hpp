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

/// Collective. The same for a symmetric matrix whose entries are still 0.
parallel::Matrix symmetric_pattern(const parallel::Comm& comm, std::span<const PetscInt> starts,
                                   std::span<const PetscInt> columns);

/// Collective. The whole of a square matrix, on each rank alone.
parallel::Matrix whole_copy(const parallel::Comm& comm, Mat matrix);

/// Spares the products with a diagonal matrix their indices and messages.
void multiply_as_diagonal(const parallel::Matrix& diagonal);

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

 protected:
  Mat block_;
};

/// The same, with entries that may be changed in place.
class WritableRows : public Rows {
 public:
  explicit WritableRows(Mat block);
  WritableRows(const WritableRows&) = delete;
  WritableRows& operator=(const WritableRows&) = delete;
  ~WritableRows();

  double* entries = nullptr;
};

/// A rank's rows of a matrix: their columns on this rank, and those on others.
struct Blocks {
  Blocks(const parallel::Comm& comm, Mat matrix);

  Mat own;
  Mat foreign = nullptr;
  PetscInt first_column = 0;  ///< Of `own`, in the whole matrix.
  LocalIndex own_columns = 0;
  std::span<const PetscInt> ghost_columns;  ///< Those of `foreign`, in the whole matrix; ascending.
  std::vector<Address> ghosts;              ///< The same by their owners.
};

/// Both blocks as one, for as long as this lives. Its columns are the own ones and then the ghosts.
class RankRows {
 public:
  RankRows(const parallel::Comm& comm, Mat matrix)
      : blocks(comm, matrix), own_(blocks.own), foreign_(blocks.foreign) {}

  [[nodiscard]] LocalIndex count() const { return own_.count; }
  [[nodiscard]] std::vector<LocalIndex> lengths() const;
  [[nodiscard]] PetscInt global_column(LocalIndex column) const {
    return column < blocks.own_columns ? blocks.first_column + static_cast<PetscInt>(column)
                                       : blocks.ghost_columns[column - blocks.own_columns];
  }
  /// Calls `visit(column, value)`.
  template <class Visit>
  void for_each(LocalIndex row, const Visit& visit) const {
    own_.for_each(static_cast<PetscInt>(row), visit);
    foreign_.for_each(static_cast<PetscInt>(row), [&](PetscInt ghost, double value) {
      visit(blocks.own_columns + ghost, value);
    });
  }

  const Blocks blocks;

 private:
  Rows own_;
  Rows foreign_;
};

}  // namespace groundwire::linalg
