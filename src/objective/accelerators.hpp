// The methods can do all their work with an objective's values, scores and tangents, by trying
// moves. An objective that knows a faster way to do a part of that work offers it here. Everything
// is collective.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "moves/design.hpp"
#include "moves/selection.hpp"
#include "moves/upper_bounds.hpp"

namespace groundwire::objective {

using linalg::Values;
using matrix::Change;
using moves::Candidates;
using moves::Design;
using moves::Limits;
using moves::Move;
using moves::Question;
using moves::Selection;

class ReducedModel;

/// What Refine's swaps steer by, in place of the objective's value. It follows one selection, which
/// holds each move both when it is added here and when it is removed.
class Surrogate {
 public:
  Surrogate() = default;
  Surrogate(const Surrogate&) = delete;
  Surrogate& operator=(const Surrogate&) = delete;
  virtual ~Surrogate() = default;

  virtual void add(const Move& move) = 0;
  virtual void remove(const Move& move) = 0;
  /// Removes the move, unless it can tell that no other would do better in its place.
  virtual bool remove_if_rivalled(const Move& move) {
    remove(move);
    return true;
  }
  /// The move to take next, or nothing if none would help.
  virtual std::optional<Move> best_move(bool minds_prices) = 0;
  /// Of the selection. More is better.
  virtual double merit() = 0;

  /// The objective's value, which errs upwards; by little if it is above `rival`.
  virtual double estimate_value(double rival) = 0;
  /// Makes the merit more like the objective, by what the last estimate has shown.
  virtual void steer() {}
  /// Whether the merit agrees so well with that estimate that steering would change nothing.
  virtual bool has_settled(double /*estimate*/) { return true; }
  /// How many sweeps are worth their time. It is asked once the selection is full.
  [[nodiscard]] virtual GlobalIndex affordable_sweeps() const = 0;
  /// Whether a sweep is so dear that a first design which has settled should not get one.
  [[nodiscard]] virtual bool is_dear() const { return false; }

  /// A surrogate may start with only some of the candidates, among which sweeps are cheap.
  [[nodiscard]] virtual bool is_narrowed() const { return false; }
  [[nodiscard]] virtual bool knows(const Move& /*move*/) const { return true; }
  virtual void widen() {}
};

/// One pass of Refine over a design.
struct SweepKind {
  std::size_t width = 1;      ///< So many moves are taken out together.
  bool minds_prices = false;  ///< Whether the gap is filled by gain for the money, or by gain.
  bool is_checked = true;     ///< Whether an exchange stays only if the merit has risen.
};

/// How hard Refine searches.
struct Effort {
  bool tries_greedy = false;   ///< For its first design, beside Fast.
  bool starts_afresh = false;  ///< It builds a design by the surrogate alone, and sweeps that.
  bool polishes = true;        ///< It sweeps the first design, unless a fresh one is far better.
  std::vector<SweepKind> sweep_kinds{{.minds_prices = true}};  ///< They take turns.
  bool judges_each_swap = true;  ///< It estimates the value after each swap, not each sweep.
  bool ends_when_flat = false;   ///< It ends after a few sweeps that hardly change the value.
  /// It ends with random exchanges: on the reduced model or, in a small problem with prices, on the
  /// objective itself.
  bool anneals = true;
};

/// How much work goes into a design whose moves are chosen all at once.
enum class Care { quick, thorough };

/// By default there are none.
class Accelerators {
 public:
  Accelerators() = default;
  Accelerators(const Accelerators&) = delete;
  Accelerators& operator=(const Accelerators&) = delete;
  virtual ~Accelerators() = default;

  /// For Fast and for swaps, where the candidates are a sample: the most promising of all absent
  /// edges. The objective has the selection's moves.
  virtual std::optional<Move> best_absent_link(const Selection& /*selection*/) {
    return std::nullopt;
  }

  /// For Fast, which is quick, and for Refine: whether the moves are too many for a solve each.
  [[nodiscard]] virtual bool has_many_moves(const Selection& /*empty*/, Care /*care*/) const {
    return false;
  }
  /// A design with unsolved steps and an estimated value, if the candidates can be chosen from all
  /// at once. `hear` is told of the best so far.
  virtual std::optional<Design> choose_at_once(const Selection& /*empty*/, Care /*care*/,
                                               const std::function<void(const Design&)>& /*hear*/) {
    return std::nullopt;
  }

  /// For Greedy: each call gives the move that truly raises the value most for its price. The
  /// objective must have the selection's moves at each call.
  virtual moves::Picker exact_picker(const Selection& /*selection*/) { return {}; }

  /// For Refine, if there is a surrogate.
  virtual std::optional<Effort> effort(const Selection& /*empty*/) { return std::nullopt; }
  /// It starts either from nothing, or from what the objective shows of its present design.
  enum class Start { afresh, from_present_design };
  /// The selection is still empty. `value` is some good design's.
  virtual std::unique_ptr<Surrogate> surrogate(const Selection& /*empty*/, double /*value*/,
                                               Start /*start*/) {
    return nullptr;
  }
  /// For Refine's annealing, which starts from that design. The selection outlives the model.
  virtual std::unique_ptr<ReducedModel> reduced_model(const Selection& selection,
                                                      const Design& start);

  /// For Optimum: why `best_of_all` would take too long, or an empty text if it would not.
  virtual std::optional<std::string> refuse_best_of_all(const Selection& /*empty*/,
                                                        bool /*is_one_of_many*/) {
    return std::nullopt;
  }
  /// The best design of at least two moves, or `known` if none beats that or reaches the target.
  /// `hear` is told of the best so far.
  virtual std::optional<Design> best_of_all(const Selection& /*empty*/, const Design& /*known*/,
                                            std::optional<double> /*target*/,
                                            const std::function<void(const Design&)>& /*hear*/) {
    return std::nullopt;
  }

  /// For the upper bound: records what it can prove for up to the selection's moves, and may end at
  /// a bound that is `enough`. The objective has no changes. True if tangents would add nothing.
  virtual bool tighten(const Selection& /*empty*/, const Design& /*known*/, double /*enough*/,
                       moves::UpperBounds& /*bounds*/) {
    return false;
  }
};

}  // namespace groundwire::objective
