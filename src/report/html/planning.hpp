// The parts of a page that answer a planner's questions. Each adds nothing if the result lacks it.
#pragma once

#include <optional>
#include <string>

#include "groundwire/result.hpp"
#include "report/html/page.hpp"

namespace groundwire::report {

/// What the design loses without each move.
void add_worth(Page& page, const Result& result);
void add_frontier(Page& page, const Result& result);
void add_outages(Page& page, const Result& result);

/// A sentence on the first of a ranking of outages, if the result has one.
std::optional<std::string> name_worst_outage(const Result& result);

}  // namespace groundwire::report
