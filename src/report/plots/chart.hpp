// Line charts as SVG. All strings are plain text.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace groundwire::report {

struct Axis {
  std::string label{};
  bool is_log = false;
  bool is_whole = false;        ///< Ticks at whole numbers only.
  std::vector<double> ticks{};  ///< If empty, round numbers are chosen.
  bool has_zero = true;  ///< If not, a linear axis spans only the values, as a log axis does.
};

/// An axis that is fitted to values.
class Scale {
 public:
  struct Tick {
    double value = 0;
    std::string text{};
  };

  Scale(const Axis& axis, std::span<const double> values);

  /// False for what is not finite, and on a log axis for what is not positive.
  [[nodiscard]] bool can_show(double value) const;
  /// From 0 at the low end to 1 at the high end. What is beyond an end is put there.
  [[nodiscard]] double fraction(double value) const;
  [[nodiscard]] const std::vector<Tick>& ticks() const { return ticks_; }

 private:
  bool is_log_;
  double low_ = 0;
  double high_ = 1;
  std::vector<Tick> ticks_;
};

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
  /// If it is positive and finite, an axis on the right shows the change from this value.
  double baseline = 0;
};

/// A document that can stand alone.
std::string to_svg(const Chart& chart);

}  // namespace groundwire::report
