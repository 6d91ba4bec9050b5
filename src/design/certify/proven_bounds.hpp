#pragma once

#include <vector>

#include "design/moves/move_set.hpp"

namespace groundwire::design {

/// What a move takes off bᵀHb at a node with x = (Hb)ᵢ and h = Hᵢᵢ, after so many `earlier` there.
inline double move_gain(double weight, double x, double h, GlobalIndex earlier) {
  const double before = 1 + static_cast<double>(earlier) * weight * h;
  return weight * x * x / (before * (before + weight * h));
}

/// Collective. Entry j bounds the sum of any j gains, for j from 0 to `most`. Without `h` it is 0.
Values largest_gain_sums(const MoveSet& moves, GlobalIndex most, std::span<const double> x,
                         std::span<const double> h = {});

/// For each number of moves, the least value that no choice of candidates is proven to exceed. This
/// is all that an upper bound rests on: docs/proofs.md has the arguments, and any vector may be
/// offered. Each proof is collective, and covers all budgets up to `most`.
class ProvenBounds {
 public:
  /// Both must outlive this. The matrix is without moves.
  ProvenBounds(const spectral::GroundedMatrix& matrix, const MoveSet& moves);

  /// Infinite while nothing is proven.
  [[nodiscard]] double at(GlobalIndex moves) const;

  void by_diagonal(GlobalIndex most);
  void by_quotient(const Values& vector, GlobalIndex most);
  /// For b = (A + σ)x, which it returns. `diagonal` must not exceed that of (A + σ)⁻¹.
  Values by_resolvent(const Values& x, double sigma, const Values& diagonal, GlobalIndex most);

 private:
  void record(GlobalIndex moves, double bound);

  const spectral::GroundedMatrix& matrix_;
  const MoveSet& moves_;
  double rounding_;  // Covers a sum of positive terms, and an elimination that subtracts nothing.
  std::vector<double> bounds_;
};

}  // namespace groundwire::design
