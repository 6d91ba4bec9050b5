#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "objective/lowest/lowest_eigenvalue.hpp"

namespace groundwire::objective {

/// G = A⁻¹ as a selection's moves come and go, with each candidate's effective resistance vᵀGv, and
/// its potential vᵀGb for a right-hand side b. The move w vvᵀ takes ggᵀ/(1/w + vᵀGv) off G, where
/// g = Gv (Sherman and Morrison).
///
/// Vectors go by *place*: by candidate or, while it is narrowed, by row of the core. All but the
/// accessors are collective.
class Resistances {
 public:
  /// What one linear solve tells of a move. It is valid until a move is added or removed.
  struct Trial {
    Move move;
    Values response;        ///< By place, each candidate's vᵀg.
    double resistance = 0;  ///< The move's own vᵀg.

    [[nodiscard]] double in_series() const { return 1 / move.weight + resistance; }
  };

  /// The objective and the selection must outlive this. It starts from the moves that are taken.
  /// With a floating component, G is (A + σ)⁻¹.
  Resistances(LowestEigenvalue& lowest, const Selection& selection, double tolerance,
              double sigma = 0);

  [[nodiscard]] bool is_direct() const { return inverse_->is_direct(); }
  [[nodiscard]] double effort() const { return inverse_->effort(); }
  [[nodiscard]] std::span<const LocalIndex> core_nodes() const { return inverse_->core_nodes(); }
  [[nodiscard]] bool is_narrowed() const { return root_masses_.has_value(); }
  [[nodiscard]] LocalIndex places() const { return static_cast<LocalIndex>(resistances_.size()); }
  /// kNoIndex on the ranks that do not hold the move, and on all if it has no place.
  [[nodiscard]] LocalIndex place_of(const Move& move) const;
  /// 1/w + vᵀGv. For a line, or where G is not direct, it is a lower bound until it is tried.
  [[nodiscard]] double in_series(LocalIndex place) const {
    return 1 / candidates_.weight(place) + std::max(0.0, resistances_[place]);
  }
  [[nodiscard]] const Values& potentials() const { return potentials_; }
  /// What the candidate would take off bᵀGb.
  [[nodiscard]] double gain(LocalIndex place) const {
    return potentials_[place] * potentials_[place] / in_series(place);
  }
  [[nodiscard]] double gain_of(const Move& move) const;
  /// Of the candidates with room, that with the highest gain, or the highest for its price.
  [[nodiscard]] Move best(bool minds_prices) const;
  /// bᵀGb.
  [[nodiscard]] double energy() const { return dot(selection_.comm(), currents_, potentials_); }

  /// For candidates at nodes alone. From now on only the core's nodes are followed. G becomes
  /// M^½GM^½ on them, where M has the masses that they stand for. Returns M^½.
  const Values& narrow();
  /// Goes back to all nodes, and returns b as it spreads to them.
  [[nodiscard]] Values widen(Values right_side);

  /// By place.
  [[nodiscard]] Values solve(std::span<const double> right_side);
  /// M^½GM^½, on the nodes that are followed.
  [[nodiscard]] linalg::Operator as_operator();
  void set_right_side(const Values& right_side);

  /// It also tightens the bounds on the resistances.
  [[nodiscard]] Trial try_move(const Move& move);
  // At each of these three calls the selection holds the move.
  void add(const Trial& trial);
  void remove(const Move& move);
  /// Removes the move unless, were it out, no other would gain more than itself.
  [[nodiscard]] bool remove_if_rivalled(const Move& move);

 private:
  // Making or undoing a move adds ggᵀ/pivot to G, and g·potential/pivot to Gb.
  struct Term {
    double pivot = 0;
    double potential = 0;
  };

  [[nodiscard]] LocalIndex candidate_at(LocalIndex place) const {
    return is_narrowed() ? core_nodes()[place] : place;
  }
  [[nodiscard]] double at_move(const Move& move, const Values& by_place) const;
  [[nodiscard]] std::pair<Trial, Term> try_removing(const Move& move);
  [[nodiscard]] bool has_rival(const Trial& trial, const Term& term) const;
  void carry_out(const Trial& trial, const Term& term, double sign);
  void invert(const std::vector<Move>& moves);
  void measure(const std::vector<Move>& moves);
  void bound_by_hub(const std::vector<Move>& moves);
  void keep_core_rows();

  LowestEigenvalue& lowest_;
  const Selection& selection_;
  const Candidates& candidates_;
  double tolerance_;
  double sigma_;
  std::optional<linalg::Inverse> inverse_;
  std::optional<Values> root_masses_;
  Values resistances_;
  Values currents_;  // b, or M^½b while it is narrowed. They are 0 until b is set.
  Values potentials_;
  double error_growth_ = 1;  // Of rounding errors, since the resistances were measured.
};

}  // namespace groundwire::objective
