#pragma once

#include "search/task.hpp"

namespace groundwire::search {

/// Collective. Where prices count, the design without the moves that cost money and add nothing to
/// its value. The money that is left is spent on moves that do add something, if any are found.
Design without_idle_moves(const Task& task, Design design);

}  // namespace groundwire::search
