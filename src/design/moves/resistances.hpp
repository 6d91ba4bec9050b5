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
  /// The system and the set must outlive this. It starts from the moves that the set has taken.
  /// With a floating component, G is (A + σ)⁻¹.
  Resistances(System& system, const MoveSet& moves, double tolerance, double sigma = 0);

  [[nodiscard]] bool is_direct() const { return inverse_->is_direct(); }
  [[nodiscard]] double effort() const { return inverse_->effort(); }
  [[nodiscard]] std::span<const LocalIndex> core_nodes() const { return inverse_->core_nodes(); }
  /// 1/w + vᵀGv, or a lower bound on it, for a line or where G is not direct, until it is looked
  /// at.
  [[nodiscard]] double in_series(LocalIndex candidate) const {
    return 1 / moves_.weight(candidate) + std::max(0.0, resistances_[candidate]);
  }
  [[nodiscard]] const Values& potentials() const { return potentials_; }
  /// What the candidate would take off bᵀGb.
  [[nodiscard]] double gain(LocalIndex candidate) const {
    return potentials_[candidate] * potentials_[candidate] / in_series(candidate);
  }

  /// The same on all ranks.
  [[nodiscard]] double gain_of(const Move& move) const;

  /// From now on only the core's nodes are followed, which must be the set's focus. G becomes
  /// M^½GM^½ on them, where M has their masses, and b a vector on them. Returns M^½.
  const Values& keep_to_core();
  /// Goes back to all nodes, once the focus is lifted. Spreads b to them.
  void leave_core(Values& right_side);

  [[nodiscard]] Values solve(std::span<const double> right_side);
  /// G, by node.
  [[nodiscard]] spectral::Operator as_operator();
  /// It must stay in place until the next call.
  void set_right_side(const Values& right_side);

  /// Solves for the move's g, which the next three are about.
  void look_at(const Move& move);
  [[nodiscard]] const Values& response() const { return response_; }
  /// 1/w + vᵀGv.
  [[nodiscard]] double in_series() const { return 1 / move_.weight + resistance_; }
  void apply();

  /// For a move that is made. Either `keep` or `undo` must follow.
  void look_back_at(const Move& move);
  /// Whether, were it undone, another might gain more than itself.
  [[nodiscard]] bool has_rival() const;
  void keep();
  void undo();

 private:
  void solve_on_core(Values right_side, Values& by_node);
  void find_potentials();
  void rebuild();
  void measure();
  void bound_lines();
  void change(double weight);
  [[nodiscard]] double degree_at_move() const;
  [[nodiscard]] double at_move(const Values& by_candidate) const;

  System& system_;
  const MoveSet& moves_;
  std::vector<spectral::Move> made_;
  double tolerance_;
  double sigma_;
  std::optional<spectral::Inverse> inverse_;
  Values resistances_;
  Values root_masses_;
  const Values* right_side_ = nullptr;
  Values potentials_;
  double error_growth_ = 1;  // Of rounding errors, since the resistances were measured.
  Move move_;
  Values response_;
  double resistance_ = 0;
  // Undoing the move adds ggᵀ/slack to G, and g·potential/slack to Gb.
  double slack_ = 0;
  double potential_ = 0;
};

}  // namespace groundwire::design
