#pragma once

#include <string>

#include "groundwire/compare.hpp"
#include "groundwire/result.hpp"

namespace groundwire {

/// The page of the command's --report: one file that opens offline. It draws the network if
/// Options::keep_drawing kept it. Not collective, so call it on one rank. Its look and wording may
/// change between releases.
[[nodiscard]] std::string to_html(const Result& result);
[[nodiscard]] std::string to_html(const Comparison& comparison);

}  // namespace groundwire
