#pragma once

#include <string>

#include "groundwire/result.hpp"
#include "report/plots/layout.hpp"
#include "report/plots/shading.hpp"

namespace groundwire::report {

struct MapRequest {
  std::string title{};
  Moment moment = Moment::after;
  double width = 0;  ///< In pixels.
  ColourScale colours{};
  bool has_candidates = false;
  /// Whether it carries all nodes' names, which the page shows on each map as that is zoomed.
  bool lists_names = false;
};

/// An SVG document: the network with its grounded nodes and its shading. After the
/// moves it also has those, and the worst outages.
std::string draw_network(const Result& result, const Drawing& drawing, const Layout& layout,
                         const MapRequest& request);

}  // namespace groundwire::report
