// Designs whose moves an objective chooses all at once. Everything is collective.
#pragma once

#include <optional>

#include "search/task.hpp"

namespace groundwire::search {

/// A finished design, if the moves are too many for a solve each and can be chosen at once. Its
/// last value is final, but of a long design only some evenly spaced steps are solved.
std::optional<Design> choose_many(const Task& task, objective::Care care, const Design& start);

/// The better of a design and of one that is chosen at once, with all its steps solved.
Design rival_at_once(const Task& task, Design first);

}  // namespace groundwire::search
