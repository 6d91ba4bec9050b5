#include "run/explain.hpp"

#include "groundwire/detail/measure.hpp"

namespace groundwire::detail {

void explain_moves(objective::Objective& objective, const moves::Design& design, Monitor& monitor,
                   Result& result) try {
  const Measure& measure = measure_of(result);
  GlobalIndex place = 0;
  const auto poll = [&](std::string_view /*inner*/) {
    monitor.poll(fmt::format("finding the worth of move {} of {}", place + 1, design.size()));
  };
  const auto polled = objective.polling(poll);
  const std::vector<matrix::Change> all = design.changes();
  for (; place < design.size(); ++place) {
    poll({});
    std::vector<matrix::Change> others = all;
    others.erase(others.begin() + place);
    objective.assign(others);
    double merit = objective.final_bracket().value;
    // Both values err upwards, and a move should not seem to do harm by that alone.
    if (merit < design.value * (1 + search::kLeastLead)) merit = std::min(merit, design.value);
    if (result.leaders) {
      measure.set_without((*result.leaders)[place], merit);
    } else {
      measure.set_without(result.added[place], merit);
    }
  }
} catch (const search::Observer::Stop&) {  // The steps so far stand.
}

}  // namespace groundwire::detail
