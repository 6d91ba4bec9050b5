#include "objective/objective.hpp"

#include <cmath>

#include "objective/reduced_model.hpp"

namespace groundwire::objective {

std::unique_ptr<ReducedModel> Accelerators::reduced_model(const Selection& /*selection*/,
                                                          const Design& /*start*/) {
  return nullptr;
}

Objective::Objective(const graph::GroundedGraph& graph, linalg::SolverOptions options,
                     const Tuning& tuning)
    : settings_{std::move(options), tuning}, graph_(graph) {}

Bracket Objective::final_bracket() {
  Bracket bracket;
  const auto close_to = [&](double epsilon) {
    const double found = value(epsilon);
    bracket = {found, std::max(epsilon, sampling_error())};
  };
  for (const double epsilon : {final_epsilon(), std::sqrt(final_epsilon() * step_epsilon())}) {
    if (epsilon >= step_epsilon()) break;
    if (converges([&] { close_to(epsilon); })) return bracket;
  }
  close_to(step_epsilon());
  return bracket;
}

bool Objective::proves_above(double floor) {
  const Bracket bracket = final_bracket();
  return bracket.value / (1 + bracket.epsilon) > floor;
}

}  // namespace groundwire::objective
