#pragma once

#include <string>
#include <string_view>

#include "groundwire/result.hpp"
#include "report/plots/layout.hpp"

namespace groundwire::report {

/// An SVG document, `width` pixels wide: the network with its grounded nodes, the eigenvector as
/// colour, and the result's new edges or leaders.
std::string draw_network(std::string_view title, const Drawing& drawing, const Layout& layout,
                         const Result& result, double width);

}  // namespace groundwire::report
