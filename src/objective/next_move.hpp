// The choice of one move for an objective that has a selection's moves. Everything is collective.
#pragma once

#include "objective/objective.hpp"

namespace groundwire::objective {

/// Whether no move is left; or, while parts of the graph float, none that joins one to ground.
bool is_exhausted(Objective& objective, const Selection& selection);

/// The move with the highest merit, by candidate. Moves that join floating parts come first.
Move next_move(Objective& objective, const Selection& selection, const Values& merits);

/// The move that the objective scores highest for its price.
Move most_promising(Objective& objective, const Selection& selection);

/// While many parts float, `most_promising` would join them one by one, at the cost of a pass over
/// the graph for each. These are those moves, as far as the limits allow, found in one pass. They
/// leave at least one part floating. There are none if the parts are few, or if links may join
/// them.
std::vector<Move> joining_moves(Objective& objective, const Selection& selection);

/// A link that the objective has no room for makes it prepare the graph anew. So this has it make
/// room for the likeliest further links at the same time.
void make_room(Objective& objective, const Selection& selection, const Move& move,
               const std::function<double(LocalIndex)>& merit);

/// The value with one more move, to the final ε, or 0 if that cannot be confirmed.
double value_with(Objective& objective, const Selection& selection, const Move& move);

}  // namespace groundwire::objective
