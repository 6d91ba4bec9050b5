// Refine. Raising λ edge by edge is myopic, but lowering bᵀA⁻¹b is smooth. So choose k edges by
// that, and then sweep: take each out and put the best one in. Between sweeps the load b moves a
// little towards the eigenvector, which makes the two aims one. Fast's edges are the answer unless
// beaten.
#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "select/methods.hpp"
#include "select/swap_search.hpp"

namespace groundwire::select {
namespace {

double knob(const char* name, double value) {
  const char* text = std::getenv(name);
  return text ? std::atof(text) : value;
}
// Larger moves make the design oscillate.
const double kLoadShare = knob("SHARE", 0.03);
const double kEstimateTolerance = knob("TOL", 1e-2);
// A design must beat Fast's by more than the error of the two eigenvalues.
constexpr double kLeastLead = 2e-6;

GlobalIndex default_sweeps(const Task& /*task*/, double /*effort_per_edge*/) { return 10; }

std::vector<Step> steps_to(Candidates candidates, std::span<const graph::Node> followers) {
  std::vector<Step> steps;
  for (const graph::Node& follower : followers) steps.push_back({candidates.take(follower)});
  return steps;
}

// Returns the best design seen, which is the one given unless another is estimated higher.
Draft sweep(const Task& task, Draft best) {
  SwapSearch search(task);
  if (task.resumed.sweeps > 0) {
    for (const Step& step : task.resumed.steps) search.join(step.edge.target);
  }
  const bool is_resumed = std::ssize(search.followers()) == task.budget;
  best.sweeps = is_resumed ? task.resumed.sweeps : 0;
  const Draft& shown = task.resumed.sweeps > 0 ? task.resumed : best;
  while (std::ssize(search.followers()) < task.budget) {
    if (!task.watch(shown)) return best;
    search.join_best();
  }
  const GlobalIndex sweeps = task.sweeps.value_or(
      default_sweeps(task, search.effort() / static_cast<double>(task.budget)));
  const auto keep_if_best = [&] {
    const double lambda = search.estimate(kEstimateTolerance);
    if (std::getenv("TRACE") && task.graph().comm().is_root())
      fmt::print(stderr, "sweep {} lambda {:.5e} effort {:.0f} direct {}\n", best.sweeps, lambda,
                 search.effort(), search.is_direct());
    if (lambda > best.lambda)
      best = {steps_to(task.candidates, search.followers()), lambda, best.sweeps};
  };
  keep_if_best();
  while (best.sweeps++ < sweeps) {
    search.shift_load(kLoadShare);
    for (GlobalIndex place = 0; place < task.budget; ++place) {
      if (!task.watch(best)) return best;
      search.swap(place);
    }
    keep_if_best();
  }
  return best;
}

}  // namespace

Selection search_refine(const Task& task) {
  Selection fast(task.resumed.sweeps == 0 ? task : task.afresh());
  select_fast(fast);
  fast.finish();
  if (task.budget == 0 || std::ssize(fast.steps()) < task.budget) return fast;

  const Draft best = sweep(task, fast.draft());
  if (best.lambda == fast.lambda()) return fast;
  Selection refined = replay(task, best.steps);
  return refined.lambda() > fast.lambda() * (1 + kLeastLead) ? std::move(refined) : std::move(fast);
}

}  // namespace groundwire::select
