#include "run/lags.hpp"

#include "objective/lowest/lowest_eigenvalue.hpp"

namespace groundwire::detail {

std::optional<Lags> find_lags(objective::Objective& objective, const moves::Design& design,
                              bool are_leaders) {
  // A colour needs no more. The shift keeps a matrix regular that has no ground of its own.
  constexpr double kTolerance = 1e-4;
  auto* const lowest = dynamic_cast<objective::LowestEigenvalue*>(&objective);
  const graph::GroundedGraph& graph = objective.graph();
  const bool floats = graph.floating() > 0;
  const bool starts_from_none = are_leaders && graph.grounded().empty() && graph.pinned().empty();
  if (lowest == nullptr || design.value == 0 || (floats && !starts_from_none)) return std::nullopt;
  linalg::Values masses(graph.graph().owned());
  for (LocalIndex node = 0; node < masses.size(); ++node)
    masses[node] = graph.is_follower(node) ? graph.mass(node) : 0;
  const auto solve = [&](std::span<const matrix::Update> updates) {
    return lowest->inverse(updates, floats ? -kTolerance * design.value : 0, kTolerance)
        .solve(masses);
  };
  Lags lags;
  const bool is_solved = objective::converges([&] {
    lags[1] = solve(matrix::updates_of(design.changes()));
    lags[0] = floats ? linalg::Values(masses.size()) : solve({});
  });
  return is_solved ? std::optional(std::move(lags)) : std::nullopt;
}

}  // namespace groundwire::detail
