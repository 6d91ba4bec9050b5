#pragma once

#include <vector>

#include "groundwire/result.hpp"
#include "report/stress.hpp"

namespace groundwire::report {

/// Lengths are in hops, and the positions lie between 0 and the width or height.
struct Layout {
  std::vector<Position> positions{};
  double width = 0;
  double height = 0;
};

/// Depends on the edges and the number of nodes alone. Components lie side by side.
Layout lay_out(const Drawing& drawing);

}  // namespace groundwire::report
