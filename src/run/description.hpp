// From what a run has found to the fields of its Result.
#pragma once

#include "run/monitor.hpp"
#include "search/methods.hpp"

namespace groundwire::detail {

/// The values, the steps, how far they are confirmed, and the caveats. `ends` has the labels of
/// each move's source and target. The result has its settings already.
void describe_design(const search::Task& task, const search::Outcome& outcome,
                     const Monitor& monitor, std::vector<std::string> ends, Result& result);

/// Collective. Time and memory. `selected` is the time at which the design was chosen.
void describe_resources(const parallel::Comm& comm, const Monitor& monitor, double read_seconds,
                        double selected, Result& result);

}  // namespace groundwire::detail
