#pragma once

#include <array>
#include <optional>

#include "objective/objective.hpp"

namespace groundwire::detail {

/// By owned node: without a design's moves, and with them.
using Lags = std::array<linalg::Values, 2>;

/// Collective. How far each follower ends up behind a reference that moves at unit speed. Unlike
/// the slowest mode, that shows all weak parts of a network at once. Nothing if the objective is
/// not λ of an undirected graph, or if a follower is cut off. Before the first leader they are 0.
std::optional<Lags> find_lags(objective::Objective& objective, const moves::Design& design,
                              bool are_leaders);

}  // namespace groundwire::detail
