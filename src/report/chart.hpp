// Line charts as SVG. All strings are plain text.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "report/scale.hpp"

namespace groundwire::report {

// Of a page, in pixels.
constexpr double kFullWidth = 1090;
constexpr double kHalfWidth = 540;

struct Chart {
  struct Spread {
    double low = 0;
    double high = 0;
  };
  struct Point {
    double x = 0;
    double y = 0;
    std::optional<Spread> spread{};  ///< Drawn as a band about the line.
  };
  struct Line {
    std::string name{};
    std::vector<Point> points{};  ///< By rising x. Those that an axis cannot show are left out.
    /// Picks colour, dash and marker, to keep them alike in several charts. Else the line's place.
    std::optional<std::size_t> style{};
    bool is_guide = false;  ///< Thin, grey and without markers, as for ideal scaling.
  };
  /// A horizontal line, such as a bound or a target.
  struct Level {
    std::string name{};
    double y = 0;
  };

  std::string title{};
  Axis x{};
  Axis y{};
  std::vector<Line> lines{};
  std::vector<Level> levels{};
  double width = kHalfWidth;
};

/// A document that can stand alone.
std::string to_svg(const Chart& chart);

}  // namespace groundwire::report
