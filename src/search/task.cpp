#include "search/task.hpp"

#include <algorithm>

#include "groundwire/detail/measure.hpp"

namespace groundwire::search {

const detail::Measure& Observer::measure() const { return detail::kMeasures.front(); }

void Observer::hear(const Design& present) {
  // Each step's value is too high by up to ε, so a further move may seem to lower it.
  const bool goes_on_from_best =
      std::ranges::mismatch(best_.steps, present.steps, {}, &moves::Step::move, &moves::Step::move)
          .in1 == best_.steps.end();
  if (present.reaches_target ||
      (!best_.reaches_target && (goes_on_from_best || present.value > best_.value))) {
    const GlobalIndex sweeps = std::max(
        present.sweeps, goes_on_from_best && present.size() == best_.size() ? best_.sweeps : 0);
    best_ = {present.steps, present.value, sweeps, best_.too_few, present.reaches_target};
  }
  report(present);
}

}  // namespace groundwire::search
