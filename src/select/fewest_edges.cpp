#include "select/fewest_edges.hpp"

#include <algorithm>
#include <cmath>

namespace groundwire::select {
namespace {

constexpr double kMostGrowth = 8;

struct Attempt {
  GlobalIndex edges = 0;
  double lambda = 0;
};

// Where the line through two attempts meets the target.
double interpolate(const Attempt& first, const Attempt& second, double target) {
  const double part =
      (target - first.lambda) / std::max(second.lambda - first.lambda, 1e-9 * target);
  return std::ceil(static_cast<double>(first.edges) +
                   part * static_cast<double>(second.edges - first.edges));
}

}  // namespace

Selection search_fewest_edges(const Method& method, const Task& task) {
  const double target = *task.target;
  Selection best = replay(task, {});
  if (task.is_reached_by(best.lambda())) return best;
  const Attempt none{0, best.lambda()};
  Attempt missed{task.resumed.too_few, none.lambda};
  Attempt reached{task.budget + 1, 0};
  bool goes_on = true;

  Task trial = task;
  trial.target.reset();
  trial.watch = [&](Draft draft) {
    draft.too_few = missed.edges;
    return goes_on = task.watch(draft);
  };
  trial.budget = std::min(task.budget, std::max(missed.edges + 1, std::ssize(task.resumed.steps)));
  for (int round = 0;; ++round) {
    const std::string objection = find_objection(method, trial, /*is_one_of_many=*/false);
    if (!objection.empty())
      fail(ErrorKind::usage, "k = {} misses the target, and for one more {}", missed.edges,
           objection);
    Selection found = method.search(trial);
    const bool reaches = task.is_reached_by(found.lambda());
    (reaches ? reached : missed) = Attempt{trial.budget, found.lambda()};
    if (reaches || !task.is_reached_by(best.lambda())) best = std::move(found);
    if (!goes_on || reached.edges == missed.edges + 1) return best;

    // An exhaustive search costs so much more with each edge that it must never overshoot.
    const auto least = static_cast<double>(missed.edges + 1);
    double guess = least;
    if (!method.is_exhaustive && reached.edges > task.budget) {
      guess = std::clamp(interpolate(none, missed, target), 1.25 * least, kMostGrowth * least);
    } else if (!method.is_exhaustive) {
      // Halving now and then bounds the rounds where λ is far from linear.
      guess = round % 3 == 2 ? static_cast<double>(missed.edges + reached.edges) / 2
                             : interpolate(missed, reached, target);
    }
    trial.budget = std::clamp(static_cast<GlobalIndex>(guess), missed.edges + 1, reached.edges - 1);
    trial.resumed = {};
  }
}

}  // namespace groundwire::select
