#pragma once

#include <Eigen/Core>

#include "spectral/tracked_inverse.hpp"

namespace groundwire::spectral {

/// An orthonormal basis V with GV, from which the eigenvalue after any one more edge to ground can
/// be bounded at once, or found. With an edge of weight W at i, G becomes G − ggᵀ/c, where g = Geᵢ
/// and c = 1/W + Gᵢᵢ. If νⱼ and vⱼ are the Ritz pairs and yⱼ = (Gvⱼ)ᵢ, its largest eigenvalue is at
/// least ν₂ and at least the root t of
///
///     y₁²/(ν₁ − t) = c + Σⱼ₌₂ yⱼ²/(t − νⱼ).
///
/// That holds for any basis and any lower bound on Gᵢᵢ. All that changes the basis is collective.
class RitzBasis {
 public:
  /// The inverse must outlive this. After it changes, call clear.
  RitzBasis(TrackedInverse& inverse, LocalIndex rows, double weight);

  void clear() { size_ = 0; }
  /// False if the vector adds nothing.
  bool add(NodeVector vector);

  /// The Ritz value that is `place` from the largest, or 0 if there are fewer.
  [[nodiscard]] double value(Eigen::Index place) const {
    return place < size_ ? values_[place] : 0;
  }
  /// The equation's left side over its right side, for an owned node and ν₂ < t < ν₁. Unless this
  /// exceeds 1, an edge there cannot raise λ above 1/t.
  [[nodiscard]] std::vector<double> promises(std::span<const LocalIndex> nodes, double t) const;
  /// The lowest that one edge at any of all ranks' nodes could bring the largest eigenvalue.
  [[nodiscard]] double floor(std::span<const LocalIndex> nodes) const;

  /// The largest eigenvalue with an edge at the column's node, or a value above `enough` if it is
  /// that. The basis grows; it must hold G's first eigenvector, and the second if that matters.
  double solve(const TrackedInverse::Column& column, double enough);

 private:
  [[nodiscard]] double find_root(const Eigen::VectorXd& y, double c) const;
  void find_ritz_pairs();
  void make_room(const Eigen::VectorXd& kept);

  TrackedInverse& inverse_;
  double weight_;
  Eigen::Index size_ = 0;
  Eigen::MatrixXd vectors_;
  Eigen::MatrixXd images_;
  Eigen::MatrixXd projection_;  // VᵀGV.
  Eigen::VectorXd values_;
  Eigen::MatrixXd rotation_;  // From Ritz coordinates to those of V.
};

}  // namespace groundwire::spectral
