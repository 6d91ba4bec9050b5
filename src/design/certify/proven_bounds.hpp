#pragma once

#include <functional>
#include <vector>

#include "design/certify/split_inverse.hpp"
#include "design/moves/knapsack.hpp"

namespace groundwire::design {

/// What a move takes off bᵀHb at a node with x = (Hb)ᵢ and h = Hᵢᵢ, after so many `earlier` there.
inline double move_gain(double weight, double x, double h, GlobalIndex earlier) {
  const double before = 1 / weight + static_cast<double>(earlier) * h;
  return x * x / (before + h) / (earlier == 0 ? 1 : weight * before);
}

/// Collective. Entry j bounds the sum of any j gains that the set's money buys, up to `most`.
Values largest_gain_sums(const MoveSet& moves, GlobalIndex most, const Worth& gain);
/// The same for the gains at nodes.
Values largest_gain_sums(const MoveSet& moves, GlobalIndex most, std::span<const double> x,
                         std::span<const double> h);

/// What a proof by resolvents is made of. b has no negative entry.
struct Witness {
  Values b;
  Values r;
  std::vector<Values> solutions;  ///< Near (A + s + dⱼ)⁻¹(b + dⱼr), for each term.

  [[nodiscard]] Values right_side(double d) const {
    Values sum = b;
    add_scaled(sum, d, r);
    return sum;
  }
};

/// For each number of moves, the least value that no choice of candidates is proven to exceed. An
/// upper bound rests on this and on SplitInverse's diagonal: docs/proofs.md has the arguments, and
/// any vector may be offered. Each proof is collective, and covers all budgets up to `most`.
class ProvenBounds {
 public:
  /// Both must outlive this. The matrix is without moves. `hear` gets each new bound for the set's
  /// own limit.
  ProvenBounds(const spectral::GroundedMatrix& matrix, const MoveSet& moves,
               std::function<void(double)> hear);

  /// Whether the squares in a proof by vectors are safe from underflow. If not, none is accepted.
  [[nodiscard]] bool takes_vectors() const { return takes_vectors_; }

  /// Infinite while nothing is proven.
  [[nodiscard]] double at(GlobalIndex moves) const;

  void by_diagonal(GlobalIndex most);
  /// For Z = Σ vvᵀ over the vectors.
  void by_quotient(const std::vector<Values>& vectors, GlobalIndex most);
  /// For a set without lines.
  void by_resolvents(const SplitInverse& split, const Witness& witness, GlobalIndex most);

 private:
  [[nodiscard]] double error_of(const Values& solution, const Witness& witness, double s,
                                double d) const;
  void record(GlobalIndex moves, double bound);

  const spectral::GroundedMatrix& matrix_;
  const MoveSet& moves_;
  std::function<void(double)> hear_;
  bool takes_vectors_;
  double rounding_;  // Covers a sum of positive terms, and an elimination that subtracts nothing.
  std::vector<double> bounds_;
};

}  // namespace groundwire::design
