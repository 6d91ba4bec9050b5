#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "design/moves/move_set.hpp"

namespace groundwire::design {

/// G = A⁻¹ as moves come and go, with each candidate's effective resistance vᵀGv, and its potential
/// vᵀGb for a right-hand side b. The move w vvᵀ takes ggᵀ/(1/w + vᵀGv) off G, where g = Gv (Sherman
/// and Morrison). Vectors that come out are by candidate. All but the accessors are collective.
class Resistances {
 public:
  /// The system and the set must outlive this. `made` are the moves to start from.
  Resistances(System& system, const MoveSet& moves, std::vector<Move> made, double tolerance);

  [[nodiscard]] bool is_direct() const { return inverse_->is_direct(); }
  [[nodiscard]] double effort() const { return inverse_->effort(); }
  /// 1/w + vᵀGv, or a lower bound where G is not direct and the candidate was never looked at.
  [[nodiscard]] double in_series(LocalIndex candidate) const {
    return 1 / moves_.weight(candidate) + std::max(0.0, resistances_[candidate]);
  }
  [[nodiscard]] const Values& potentials() const { return potentials_; }
  /// What the candidate would take off bᵀGb.
  [[nodiscard]] double gain(LocalIndex candidate) const {
    return potentials_[candidate] * potentials_[candidate] / in_series(candidate);
  }

  [[nodiscard]] Values solve(std::span<const double> right_side);
  /// G, by node.
  [[nodiscard]] spectral::Operator as_operator() {
    return [this](std::span<const double> vector) { return inverse_->solve(vector); };
  }
  /// It must stay in place until the next call.
  void set_right_side(const Values& right_side);

  /// Solves for the move's g, which the next five are about.
  void look_at(const Move& move);
  [[nodiscard]] const Values& response() const { return response_; }
  /// 1/w + vᵀGv.
  [[nodiscard]] double in_series() const { return 1 / move_.weight + resistance_; }
  /// For a move that is made: whether, were it undone, another might gain more than itself.
  [[nodiscard]] bool has_rival() const;
  void apply();
  void undo();

 private:
  void rebuild();
  void measure();
  void change(double weight);
  [[nodiscard]] double at_move(const Values& by_candidate) const;

  System& system_;
  const MoveSet& moves_;
  std::vector<Move> made_;
  double tolerance_;
  std::optional<spectral::Inverse> inverse_;
  Values resistances_;
  const Values* right_side_ = nullptr;
  Values potentials_;
  double error_growth_ = 1;  // Of rounding errors, since the resistances were measured.
  Move move_;
  Values response_;
  double resistance_ = 0;
};

}  // namespace groundwire::design
