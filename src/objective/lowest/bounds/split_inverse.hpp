#pragma once

#include <span>
#include <vector>

#include "objective/lowest/lowest_eigenvalue.hpp"

namespace groundwire::objective {

/// (A + s)⁻¹ as N + P, for the matrix without moves. N = Σ cⱼ(A + s + dⱼ)⁻¹ has no negative entry
/// and acts near each node; P is positive definite and smooth. All but the accessors are
/// collective.
class SplitInverse {
 public:
  struct Term {
    double c = 0;
    double d = 0;
  };

  /// The objective must outlive this. The terms need exact diagonals, as their signs alternate. So
  /// where solves are not direct there is one.
  SplitInverse(LowestEigenvalue& lowest, double s, double least_d);

  [[nodiscard]] double s() const { return s_; }
  [[nodiscard]] std::span<const Term> terms() const { return terms_; }
  /// Σ cⱼdⱼ, which vanishes for two or more terms.
  [[nodiscard]] double moment() const { return terms_.size() == 1 ? terms_.front().d : 0; }
  [[nodiscard]] bool is_direct() const { return resolvents_.front().is_direct(); }
  /// That of N, or lower bounds on it.
  [[nodiscard]] const Values& diagonal() const { return diagonal_; }

  /// Costs a numeric elimination and a selected inversion for each term.
  void set_least_d(double least_d);
  /// By (A + s + dⱼ)⁻¹.
  [[nodiscard]] Values solve(std::size_t term, const Values& right_side) {
    return resolvents_[term].solve(right_side);
  }

 private:
  LowestEigenvalue& lowest_;
  double s_;
  std::vector<Term> terms_;
  std::vector<linalg::Inverse> resolvents_;
  Values diagonal_;
};

}  // namespace groundwire::objective
