#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "search/task.hpp"

namespace groundwire::search {

/// Builds a design move by move, and finds the objective's value after each. Every design that a
/// method reports has passed through one. All but the accessor are collective.
class Builder {
 public:
  explicit Builder(const Task& task) : task_(task), selection_(task.empty_selection()) {}

  [[nodiscard]] const Selection& selection() const { return selection_; }

  /// Starts from a design's moves, up to the target. Those of its steps that are unsolved are
  /// solved, for at most so many seconds.
  void restore(const Design& design, double seconds = linalg::kInfinity);
  /// Makes moves after which parts of the graph still float, and so the value is known to be 0.
  void take_while_floating(std::span<const Move> moves);
  /// Makes the moves that `next` gives, for as long as the limits allow, and tells the observer.
  void grow(const std::function<std::optional<Move>()>& next);
  /// The design, with its last value as accurate as the first.
  [[nodiscard]] Design close();

 private:
  void take(const Move& move, const moves::Measurement& known = {});
  void measure(const std::function<Bracket()>& solve);
  void measure_step();
  void measure_finally();
  [[nodiscard]] Design design() const;

  Task task_;
  Selection selection_;
  std::vector<moves::Measurement> measurements_;  // One for each move of the selection.
  Bracket present_;
  parallel::Stopwatch since_last_measurement_;
};

/// Makes the picker of a method that goes step by step. The selection outlives the picker.
using MakePicker = Picker(const Task& task, const Selection& selection);

/// Collective. The design that such a method makes of `start`.
Design extend(MakePicker& make_picker, const Task& task, const Design& start = {});

/// Collective. The design with all its steps solved.
Design confirm(const Task& task, const Design& design);

}  // namespace groundwire::search
