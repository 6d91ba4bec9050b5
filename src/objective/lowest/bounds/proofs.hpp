#pragma once

#include <Eigen/Core>
#include <vector>

#include "moves/knapsack.hpp"
#include "objective/lowest/bounds/split_inverse.hpp"

namespace groundwire::objective {

/// What a move takes off bᵀHb at a node with x = (Hb)ᵢ and h = Hᵢᵢ, after so many `earlier` there.
inline double move_gain(double weight, double x, double h, GlobalIndex earlier) {
  const double before = 1 / weight + static_cast<double>(earlier) * h;
  return x * x / (before + h) / (earlier == 0 ? 1 : weight * before);
}

/// Collective. moves::largest_sums of those gains.
Values largest_gain_sums(const Selection& selection, std::span<const double> x,
                         std::span<const double> h);

/// What a proof by resolvents is made of. b has no negative entry.
struct ResolventVectors {
  Values b;
  Values r;
  // For each term, with Rⱼ = (A + (s + dⱼ)M)⁻¹.
  std::vector<Values> solutions{};   ///< Near RⱼM(b + dⱼr).
  std::vector<Values> yardsticks{};  ///< Rⱼ times any positive vector, to measure errors by.

  [[nodiscard]] Values right_side(const matrix::Pencil& pencil, double d) const {
    Values sum = b;
    add_scaled(sum, d, r);
    return pencil.times_masses(std::move(sum));
  }
};

/// Turns vectors into upper bounds on λ. A bound rests only on this class and on SplitInverse's
/// diagonal, so any vector may be offered; docs/developers/proofs.md has the arguments. Each proof
/// is collective, and covers every number of moves up to the selection's limit.
class Proofs {
 public:
  /// All three must outlive this. The pencil has no changes, and the selection no moves.
  Proofs(const matrix::Pencil& pencil, const Selection& selection, moves::UpperBounds& bounds);

  /// Whether the squares in a proof by vectors are safe from underflow. If not, offer none.
  [[nodiscard]] bool take_vectors() const;
  /// The best so far, for the selection's limit.
  [[nodiscard]] double bound() const { return bounds_.at(most_); }

  void by_diagonal();
  /// For Z = Σ vvᵀ over the vectors.
  void by_quotient(const std::vector<Values>& vectors);
  /// The columns are 0 at all but the followers. It covers one move fewer than there are columns.
  void by_interlacing(const Eigen::MatrixXd& vectors);
  /// For candidates without lines.
  void by_resolvents(const SplitInverse& split, const ResolventVectors& vectors);

 private:
  [[nodiscard]] double error_of(const SplitInverse& split, const ResolventVectors& vectors,
                                std::size_t term) const;

  const matrix::Pencil& pencil_;
  const Selection& selection_;
  const Candidates& candidates_;
  moves::UpperBounds& bounds_;
  GlobalIndex most_;
  double rounding_;
};

}  // namespace groundwire::objective
