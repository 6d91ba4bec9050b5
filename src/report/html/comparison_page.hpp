#pragma once

#include <string>

#include "groundwire/compare.hpp"
#include "report/plots/chart.hpp"

namespace groundwire::report {

/// λ against k or cost for each method: the trials' mean, in a band from the least to the most.
Chart comparison_chart(std::string title, const Comparison& comparison);

std::string comparison_page(const Comparison& comparison);

}  // namespace groundwire::report
