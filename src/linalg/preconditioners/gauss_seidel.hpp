#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "linalg/kernels/kernels.hpp"
#include "linalg/sparse_matrix.hpp"
#include "parallel/halo.hpp"

namespace groundwire::linalg {

/// A multigrid level's smoother: Gauss–Seidel within each rank, and Jacobi between them. Rows are
/// coloured so that no two of one colour are coupled, and a vector instruction relaxes several at
/// once. The time goes on reading the couplings, so they are kept in single precision. All but the
/// accessor are collective.
class GaussSeidel {
 public:
  /// Copies a symmetric matrix, with its weak couplings moved onto the diagonal.
  GaussSeidel(const parallel::Comm& comm, Mat matrix);

  [[nodiscard]] const kernels::Triangles& triangles() const { return triangles_; }

  /// A forward sweep from x = 0.
  void sweep_forwards(const double* b, double* x);
  /// The residual of the x that a forward sweep has left.
  void find_residual(const double* x, double* residual) const;
  /// A backward sweep, which makes a cycle symmetric.
  void sweep_backwards(const double* b, double* x);
  /// The change must have its entries in order, and be the same on all ranks. What it adds to a
  /// weak coupling is left out, which can cost iterations but keeps the cycle positive definite.
  void apply(const RankOneChange& change);
  /// Keeps x and the residual at 0 in a row of the whole matrix, or no longer.
  void set_masked(GlobalIndex global_row, bool is_masked);

 private:
  struct Crossing {
    LocalIndex row;
    LocalIndex ghost;
    float weight;
  };

  void slice(const Rows& own);
  [[nodiscard]] LocalIndex own_row(GlobalIndex row) const;
  [[nodiscard]] std::span<Crossing> crossings_of(LocalIndex row);
  void add_to_diagonal(LocalIndex row, double amount);
  void damp(LocalIndex row);
  void add_crossings(const double* x, double* sums) const;

  GlobalIndex first_row_ = 0;
  double unit_ = 0;  // The weights are the negated entries over this.
  Values diagonal_;
  kernels::Triangles triangles_;
  std::vector<Crossing> crossings_;  // By row.
  // Added to the diagonal of a few rows, and given back with the crossings.
  std::map<LocalIndex, double> dampings_;
  std::map<LocalIndex, double> masks_;  // What has been added to the diagonal of each such row.
  std::vector<GlobalIndex> ghost_rows_;
  std::optional<parallel::Halo> halo_;  // None if one rank has all rows.
};

}  // namespace groundwire::linalg
