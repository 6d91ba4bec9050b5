#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "linalg/whole/whole_factor.hpp"
#include "matrix/pencil.hpp"
#include "objective/objective.hpp"

namespace groundwire::objective {

/// A choice in which any part x of each line may be taken, and which raises the lowest eigenvalue:
/// λ, or λ₂ if the graph has no ground. A step costs one factorisation and one solve for a block of
/// vectors, however many lines are chosen.
///
/// The block B follows the low modes by inverse iteration, so that a mode weighs more for as long
/// as it is lower than the others. With Y = GMB, each part is multiplied by a power of its line's
/// worth w‖vᵀY‖², and all are scaled to meet the limits. Under a *penalty* p > 1 a part x has only
/// the weight w·xᵖ, which drives each part to 0 or 1. This is the optimality criteria method with
/// SIMP of topology optimisation (Bendsøe and Sigmund, 2003). Everything is collective.
class Relaxation {
 public:
  /// Nothing unless all candidates are lines, together they leave no part of the graph floating,
  /// and the graph with them can be factored. The objective and the selection must outlive it.
  static std::optional<Relaxation> make(const Objective& objective, const Selection& empty);

  /// Equal parts, and a block that depends on the seed.
  void restart(std::uint64_t seed);
  /// Takes for good the lines with the largest parts that join the graph's floating components, and
  /// makes the other parts equal. False if nothing floats.
  bool take_joining_lines();
  /// Changes each part at random, so that alike lines can go different ways.
  void shake(std::uint64_t seed);
  /// The parts move by the power `pace` of their worth, and the block by `turnover` towards Y.
  void step(double penalty, double pace, double turnover);

  /// From the last step's Y. It has no `height`.
  [[nodiscard]] Tangent tangent() const;
  /// The lines with the largest parts that the limits allow, after those that join floating parts.
  /// Nothing if they leave one floating, or are too few.
  [[nodiscard]] std::optional<std::vector<Move>> round() const;

 private:
  // A line that can be taken several times has several.
  struct Share {
    LocalIndex candidate = 0;
    std::uint64_t key = 0;
    double wish = 1;  // The part before it is cut down to 1.

    bool is_taken = false;

    [[nodiscard]] double part() const { return is_taken ? 1 : std::min(1.0, wish); }
  };
  struct Ranked {
    Move move;
    Share share;
    bool joins = false;  // Two parts that the lines before it leave apart, or one to ground.
  };

  Relaxation(const Objective& objective, const Selection& empty);

  [[nodiscard]] bool factor_all_lines();
  void factor(double penalty);
  void respond();
  void normalise(linalg::Block& block) const;
  void fit_to_limits();
  [[nodiscard]] std::vector<Ranked> gather_largest() const;

  const Objective& objective_;
  const Selection& empty_;
  const Candidates& candidates_;
  matrix::Pencil pencil_;   // Without any line.
  GlobalIndex free_parts_;  // 1 if the graph is to stay without ground, and else 0.
  Values masses_;
  std::vector<Share> shares_;
  std::unique_ptr<linalg::WholeFactor> factor_;
  linalg::Block block_;
  linalg::Block response_;
  Values worths_;           // By candidate.
  double weight_of_money_;  // In a line's price, beside its share of the number of moves.
};

}  // namespace groundwire::objective
