#pragma once

#include <string>

#include "groundwire/result.hpp"

namespace groundwire::report {

/// The body of the summary of `outages`: its tables, and what is proven.
std::string list_outages(const Result& result, const OutageRanking& ranking);

/// The sentence on which outage sets the value of a design, under the objective worst-outage.
std::string describe_worst_outage(const Result& result);

/// The caveat for a design that leaves this bridge without a backup.
std::string explain_exposure(const Outage& bridge);

}  // namespace groundwire::report
