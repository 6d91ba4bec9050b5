#pragma once

#include <optional>

#include "objective/accelerators.hpp"

namespace groundwire::objective {

/// Collective. Of all absent edges that a selection of Question::any_edges has room for, the one
/// with the highest (uᵢ − uⱼ)²/(1/w + rᵢ + rⱼ) for its price. u are the potentials and r the
/// resistances, by owned node. It looks among the few highest and lowest nodes, and so may find
/// none.
std::optional<Move> best_link_across(const Selection& selection, const Values& potentials,
                                     const Values& resistances);

}  // namespace groundwire::objective
