#pragma once

#include "groundwire/result.hpp"
#include "report/text/table.hpp"

namespace groundwire::report {

/// A row for each point of the frontier, with what its design gains over the row above. With
/// `is_wide` it also says which moves come and go.
Table frontier_table(const Result& result, bool is_wide);

}  // namespace groundwire::report
