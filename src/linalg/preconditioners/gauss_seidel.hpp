#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "linalg/sparse_matrix.hpp"
#include "parallel/halo.hpp"

namespace groundwire::linalg {

/// A multigrid level's smoother: Gauss–Seidel within each rank, and Jacobi between them. Its time
/// goes on reading the matrix, so it keeps one triangle, in single precision, and each sweep reads
/// that once. Everything is collective.
class GaussSeidel {
 public:
  /// Copies a symmetric matrix.
  GaussSeidel(const parallel::Comm& comm, Mat matrix);

  [[nodiscard]] const Values& diagonal() const { return diagonal_; }

  /// A forward sweep from x = 0. The residual comes with it.
  void sweep_forwards(const double* b, double* x);
  [[nodiscard]] const Values& residual() const { return work_; }
  /// A backward sweep, which makes a cycle symmetric.
  void sweep_backwards(const double* b, double* x);
  /// The change must lie in the matrix's pattern, with its entries in order, and be the same on all
  /// ranks.
  void apply(const RankOneChange& change);
  /// Keeps x and the residual at 0 in one of this rank's rows, or no longer.
  void set_masked(LocalIndex row, bool is_masked);

 private:
  struct Coupling {
    LocalIndex other;
    float weight;  // The negated entry, over unit_.
  };
  struct Crossing {
    LocalIndex row;
    Coupling to_ghost;
  };

  [[nodiscard]] std::span<Crossing> crossings_of(LocalIndex row);
  void damp(LocalIndex row);
  void add_crossings(const double* x);

  GlobalIndex first_row_ = 0;
  double unit_ = 0;
  Values diagonal_;
  std::vector<LocalIndex> starts_{0};
  std::vector<Coupling> lower_;
  std::vector<Crossing> crossings_;  // By row.
  // Added to the diagonal of a few rows, and given back with the crossings.
  std::map<LocalIndex, double> dampings_;
  std::map<LocalIndex, double> masks_;  // What has been added to the diagonal of each such row.
  std::vector<GlobalIndex> ghost_rows_;
  std::optional<parallel::Halo> halo_;
  Values work_;
};

}  // namespace groundwire::linalg
