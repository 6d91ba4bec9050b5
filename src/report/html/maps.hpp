#pragma once

#include <string>
#include <vector>

#include "groundwire/result.hpp"
#include "report/html/page.hpp"

namespace groundwire::report {

struct MappedResult {
  std::string name{};  ///< For the title of its map.
  const Result* result = nullptr;
};

/// Adds a map of the network as it was, and one for each result that has a drawing. All are of one
/// problem, and share one layout and one colour scale.
void add_maps(Page& page, const std::vector<MappedResult>& results);

}  // namespace groundwire::report
