#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace groundwire::report {

/// All strings are plain text.
struct Bar {
  std::string name{};
  double length = 0;   ///< In any unit. It may be negative, and an infinite one is the longest.
  std::string text{};  ///< Stands at its end.
};

/// An SVG document with horizontal bars, the first on top.
std::string draw_bars(std::string_view title, const std::vector<Bar>& bars, double width);

}  // namespace groundwire::report
