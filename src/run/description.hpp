// From what a run has found to the fields of its Result.
#pragma once

#include "run/monitor.hpp"
#include "search/methods.hpp"

namespace groundwire::detail {

/// The values, the steps, how far they are confirmed, and the caveats. `ends` has the labels of
/// each move's source and target. The result has its settings already.
void describe_design(const search::Task& task, const search::Outcome& outcome,
                     const Monitor& monitor, std::vector<std::string> ends, Result& result);

/// Widens `confirmed_to` to a value's ε, with a caveat if rounding has left that wider than usual.
/// `when` tells the value from the result's others, such as "before".
void note_error(const objective::Objective& objective, std::string_view when, double value,
                double epsilon, Result& result);
/// The same for all values so far, if the objective has sampled them.
void account_for_sampling(const objective::Objective& objective, Result& result);

/// Collective. Time and memory. `selected` is the time at which the design was chosen.
void describe_resources(const parallel::Comm& comm, const Monitor& monitor, double read_seconds,
                        double selected, Result& result);

}  // namespace groundwire::detail
