#pragma once

#include "search/task.hpp"

namespace groundwire::search {

/// Collective. Replaces `best` with each better design that random exchanges lead to, and counts
/// its sweeps on. `first` is a confirmed design, from which it starts if `best` was overrated. It
/// does nothing if the objective has no reduced model, unless the problem is small and has prices.
void anneal(const Task& task, const Design& first, Design& best);

}  // namespace groundwire::search
