#pragma once

#include <array>
#include <span>
#include <vector>

#include "linalg/sparse_matrix.hpp"

namespace groundwire::linalg {

/// One rank's rows of a matrix P that interpolates from a multigrid level to the next finer one.
/// The columns that a rank owns are the coarse rows that it owns.
class Interpolation {
 public:
  /// In a row of P it has a column, and in a column a row.
  struct Entry {
    PetscInt index = -1;
    float weight = 0;
  };
  /// Further entries would only fill the coarse matrix. The unused ones come last.
  using Row = std::array<Entry, 4>;

  /// Collective. Takes the `owned` rows and then any of other ranks, with global columns.
  Interpolation(const parallel::Comm& comm, std::vector<Row> rows, LocalIndex owned,
                LocalIndex own_columns);

  [[nodiscard]] LocalIndex owned() const { return owned_; }
  /// Columns are numbered anew: first the own ones, then the other ranks' that the owned rows
  /// reach, and then the rest.
  [[nodiscard]] LocalIndex own_columns() const { return own_columns_; }
  [[nodiscard]] LocalIndex reached_columns() const { return column_starts_.size() - 1; }
  [[nodiscard]] const std::vector<PetscInt>& global_columns() const { return global_columns_; }
  [[nodiscard]] PetscInt all_columns() const { return first_columns_.back(); }
  [[nodiscard]] Address address_of(LocalIndex column) const;

  [[nodiscard]] std::span<const Entry> row(LocalIndex number) const {
    const Row& entries = rows_[number];
    std::size_t used = 0;
    for (const Entry& entry : entries) used += entry.index < 0 ? 0 : 1;
    return std::span(entries).first(used);
  }
  [[nodiscard]] const Row& padded_row(LocalIndex number) const { return rows_[number]; }
  /// Its entries in the owned rows.
  [[nodiscard]] std::span<const Entry> column(LocalIndex number) const {
    return {by_column_.data() + column_starts_[number],
            by_column_.data() + column_starts_[number + 1]};
  }

 private:
  void transpose(LocalIndex columns);

  std::vector<Row> rows_;
  LocalIndex owned_;
  LocalIndex own_columns_;
  std::vector<PetscInt> first_columns_;  // Of each rank, and the end.
  std::vector<PetscInt> global_columns_;
  std::vector<LocalIndex> column_starts_;
  std::vector<Entry> by_column_;
};

/// Which entries a row of the interpolation keeps. More of them make a cycle stronger, and the
/// coarse matrix fuller.
struct Truncation {
  std::size_t most_entries = 0;
  double least_part = 0;  ///< Of the row's largest.
};

/// Collective. From about a tenth as many aggregates to the rows of a square matrix, and to its
/// ghosts.
Interpolation smoothed_interpolation(const parallel::Comm& comm, Mat matrix,
                                     const Truncation& limits);

/// Collective. PᵀA P, for a P with the rows of A's ghosts. Entries that are 0 keep their place.
parallel::Matrix galerkin_product(const parallel::Comm& comm, Mat matrix,
                                  const Interpolation& interpolation);

}  // namespace groundwire::linalg
