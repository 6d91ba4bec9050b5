#pragma once

#include "search/task.hpp"

namespace groundwire::search {

/// A design that is improved by taking moves out and putting the best ones in. It steers by the
/// objective's surrogate or, if there is none, by trying moves. Everything is collective.
class Swaps {
 public:
  /// It fills the design up from the moves of `start`. `best` is the design to beat. It is replaced
  /// by each that is estimated higher, and the observer is told of it often. The effort and `best`
  /// must outlive this.
  Swaps(const Task& task, const objective::Effort& effort, objective::Accelerators::Start how,
        const Design& start, Design& best);

  /// How many sweeps are worth their time.
  [[nodiscard]] GlobalIndex affordable_sweeps() const { return surrogate_->affordable_sweeps(); }
  /// Sweeps until `best` has counted so many, or more would change nothing.
  void sweep_up_to(GlobalIndex sweeps);

 private:
  void add(const Move& move);
  void remove(const Move& move);
  bool add_best(bool minds_prices);
  [[nodiscard]] bool exchange(const objective::SweepKind& kind);
  [[nodiscard]] bool sweep();
  double judge();
  void sweep_until(GlobalIndex sweeps, bool ends_when_flat);

  Task task_;
  const objective::Effort& effort_;
  Design& best_;
  Selection selection_;
  std::unique_ptr<objective::Surrogate> surrogate_;
  std::size_t sweeps_ = 0;
};

}  // namespace groundwire::search
