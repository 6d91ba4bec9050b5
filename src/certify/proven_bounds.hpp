#pragma once

#include <vector>

#include "select/candidates.hpp"
#include "spectral/grounded_matrix.hpp"

namespace groundwire::certify {

/// For each number of edges, the least value that no choice of candidates is proven to exceed. This
/// is all that an upper bound rests on: docs/proofs.md has the arguments, and any vector may be
/// offered. Each proof is collective, and covers all budgets up to `edges`.
class ProvenBounds {
 public:
  /// Both must outlive this. The matrix is without new edges.
  ProvenBounds(const spectral::GroundedMatrix& matrix, const select::Candidates& candidates);

  /// Infinite while nothing is proven.
  [[nodiscard]] double at(GlobalIndex edges) const;

  void by_diagonal(GlobalIndex edges);
  void by_quotient(const spectral::NodeVector& vector, GlobalIndex edges);
  /// For the load (A + σ)x, which it returns. `diagonal` must not exceed that of (A + σ)⁻¹.
  spectral::NodeVector by_load(const spectral::NodeVector& x, double sigma,
                               const spectral::NodeVector& diagonal, GlobalIndex edges);

 private:
  void record(GlobalIndex edges, double bound);

  const spectral::GroundedMatrix& matrix_;
  const select::Candidates& candidates_;
  double rounding_;  // Covers a sum of positive terms, and an elimination that subtracts nothing.
  std::vector<double> bounds_;
};

}  // namespace groundwire::certify
