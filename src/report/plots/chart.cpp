#include "report/plots/chart.hpp"
#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include "report/plots/markup.hpp"
#include "report/text/words.hpp"

namespace groundwire::report {
namespace {

constexpr double kMostIntervals = 7;
constexpr double kRounding = 1e-9;
constexpr double kLeastSpan = 0.01;  // Of the highest value, so that rounding does not fill a plot.

int decade_of(double value) { return static_cast<int>(std::floor(std::log10(value) + kRounding)); }

// The least of 1, 2 or 5 times a power of ten that is at least `value`.
double round_step(double value) {
  const double power = std::pow(10.0, decade_of(value));
  for (const double digit : {1, 2, 5})
    if (digit * power >= value * (1 - kRounding)) return digit * power;
  return 10 * power;
}

std::vector<double> linear_ticks(double low, double high, const Axis& axis) {
  // A start that lies a hair below a tick should not add an empty interval.
  const double slack = axis.has_zero ? kRounding : 0.005;
  const double step =
      std::max(round_step((high - low) / kMostIntervals), axis.is_whole ? 1.0 : 0.0);
  const auto first = std::llround(std::floor(low / step + slack));
  const auto last = std::llround(std::ceil(high / step - kRounding));
  std::vector<double> ticks;
  for (auto i = first; i <= std::max(last, first + 1); ++i)
    ticks.push_back(static_cast<double>(i) * step);
  return ticks;
}

std::vector<double> log_ticks(double low, double high) {
  const double decades = std::log10(high) - std::log10(low);
  const std::vector<double> digits = decades <= 2.5 ? std::vector{1.0, 2.0, 5.0} : std::vector{1.0};
  const int stride = std::max(1, static_cast<int>(std::ceil(decades / kMostIntervals)));
  std::vector<double> ticks;
  for (int decade = decade_of(low);; decade += stride) {
    for (const double digit : digits) {
      const double tick = digit * std::pow(10.0, decade);
      if (tick <= low * (1 + kRounding)) ticks.clear();
      ticks.push_back(tick);
      if (ticks.size() > 1 && tick >= high * (1 - kRounding)) return ticks;
    }
  }
}

std::string power_of_ten(int exponent) {
  constexpr std::array kRaised = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string text = "10";
  for (const char digit : std::to_string(exponent))
    text += digit == '-' ? "⁻" : kRaised[static_cast<std::size_t>(digit - '0')];
  return text;
}

std::string tick_text(double value, bool as_power, bool is_log) {
  if (value == 0) return "0";
  if (!as_power) {
    const bool is_long = value >= 1000 && value == std::round(value);
    return is_long ? grouped(std::llround(value)) : fmt::format("{:.6g}", value);
  }
  const int exponent = decade_of(std::abs(value));
  const std::string digits = fmt::format("{:.5g}", value / std::pow(10.0, exponent));
  return digits == "1" && is_log ? power_of_ten(exponent)
                                 : fmt::format("{}×{}", digits, power_of_ten(exponent));
}

constexpr double kPlotTop = 42;
constexpr double kChangeAxisWidth = 70;
constexpr double kKeyLength = 34;
constexpr double kKeyHeight = 19;
constexpr std::size_t kMostMarkers = 12;
constexpr std::size_t kMostMarkersOfLoneLine = 50;

struct LineStyle {
  const char* colour;
  const char* dash;
  const char* marker = "";  // A path from the point.
  bool is_hollow = false;
  double width = 1.8;
};

constexpr const char* kCircle = "m-3.3 0a3.3 3.3 0 1 0 6.6 0a3.3 3.3 0 1 0-6.6 0";
constexpr const char* kSquare = "m-4-4h8v8h-8z";
constexpr const char* kDiamond = "m0-4.5l4.5 4.5-4.5 4.5-4.5-4.5z";
constexpr const char* kTriangleUp = "m0-4.2l4 7h-8z";
constexpr const char* kTriangleDown = "m0 4.2l4-7h-8z";
constexpr const char* kCross = "m-3.5-3.5l7 7m0-7l-7 7";

// Colours of Okabe and Ito, then of Paul Tol. No two styles share both dash and marker.
constexpr std::array kLineStyles = {LineStyle{"#0072b2", "none", kCircle},
                                    LineStyle{"#d55e00", "none", kDiamond},
                                    LineStyle{"#009e73", "7 3", kSquare, true},
                                    LineStyle{"#000000", "2 3", kCross},
                                    LineStyle{"#e69f00", "9 3 2 3", kTriangleUp},
                                    LineStyle{"#cc79a7", "4 3", kTriangleDown},
                                    LineStyle{"#56b4e9", "none", kTriangleUp, true},
                                    LineStyle{"#882255", "2 3", kDiamond, true},
                                    LineStyle{"#332288", "9 3 2 3", kCircle, true},
                                    LineStyle{"#999933", "7 3", kTriangleDown, true},
                                    LineStyle{"#777777", "4 3", kCross}};
constexpr std::array kLevelDashes = {"10 4", "2 3", "10 3 2 3", "none"};

LineStyle line_style(const Chart& chart, std::size_t place) {
  const Chart::Line& line = chart.lines[place];
  if (line.is_guide) return {.colour = "#888888", .dash = "5 4", .width = 1.2};
  return kLineStyles[line.style.value_or(place) % kLineStyles.size()];
}

LineStyle level_style(std::size_t place) {
  return {.colour = "#555555", .dash = kLevelDashes[place % kLevelDashes.size()], .width = 1.2};
}

std::string stroke(const LineStyle& style, std::string_view path) {
  return fmt::format(
      R"(<path d="{}" fill="none" stroke="{}" stroke-width="{}" stroke-dasharray="{}"/>)"
      "\n",
      path, style.colour, style.width, style.dash);
}

std::string marker(const LineStyle& style, std::string_view at, std::string_view tip) {
  if (*style.marker == '\0') return {};
  return fmt::format(
      R"(<path d="M{}{}" fill="{}" stroke="{}" stroke-width="1.3"><title>{}</title></path>)"
      "\n",
      at, style.marker, style.is_hollow ? "none" : style.colour, style.colour, escaped(tip));
}

double plot_bottom(const Chart& chart) { return kPlotTop + 220 + std::round(chart.width / 8); }

Scale fit_x(const Chart& chart) {
  std::vector<double> values;
  for (const Chart::Line& line : chart.lines)
    for (const Chart::Point& point : line.points) values.push_back(point.x);
  return {chart.x, values};
}

Scale fit_y(const Chart& chart) {
  std::vector<double> values;
  for (const Chart::Line& line : chart.lines) {
    for (const Chart::Point& point : line.points) {
      values.push_back(point.y);
      if (point.spread) values.insert(values.end(), {point.spread->low, point.spread->high});
    }
  }
  for (const Chart::Level& level : chart.levels) values.push_back(level.y);
  return {chart.y, values};
}

// The rectangle between the axes.
class Frame {
 public:
  explicit Frame(const Chart& chart)
      : x_(fit_x(chart)),
        y_(fit_y(chart)),
        bottom_(plot_bottom(chart)),
        right_(chart.width - std::max(18.0, 6 + text_width(x_.ticks().back().text) / 2)) {
    for (const Scale::Tick& tick : y_.ticks()) left_ = std::max(left_, 38 + text_width(tick.text));
    if (std::isnormal(chart.baseline)) right_ = chart.width - kChangeAxisWidth;
  }

  [[nodiscard]] std::string axes(const Chart& chart) const {
    std::string grid;
    std::string texts;
    for (const Scale::Tick& tick : x_.ticks()) {
      grid += fmt::format("M{:.1f} {}V{}", x(tick.value), kPlotTop, bottom_ + 4);
      texts += svg_text(x(tick.value), bottom_ + 18, tick.text, R"(text-anchor="middle")");
    }
    for (const Scale::Tick& tick : y_.ticks()) {
      grid += fmt::format("M{:.1f} {:.1f}H{:.1f}", left_ - 4, y(tick.value), right_);
      texts += svg_text(left_ - 7, y(tick.value) + 4, tick.text, R"(text-anchor="end")");
      if (std::isnormal(chart.baseline) && tick.value > 0)
        texts += svg_text(right_ + 7, y(tick.value) + 4,
                          change_text(std::round(1e4 * tick.value / chart.baseline) / 1e4));
    }
    return stroke({.colour = "#e4e4e4", .dash = "none", .width = 1}, grid) +
           stroke({.colour = "#666666", .dash = "none", .width = 1},
                  fmt::format("M{:.1f} {}V{}H{:.1f}", left_, kPlotTop, bottom_, right_)) +
           texts +
           svg_text((left_ + right_) / 2, bottom_ + 37, chart.x.label, R"(text-anchor="middle")") +
           svg_text(-(kPlotTop + bottom_) / 2, 21, chart.y.label,
                    R"svg(text-anchor="middle" transform="rotate(-90)")svg");
  }

  [[nodiscard]] std::string level(double value, const LineStyle& style) const {
    if (!y_.can_show(value)) return {};
    return stroke(style, fmt::format("M{:.1f} {:.1f}H{:.1f}", left_, y(value), right_));
  }

  [[nodiscard]] std::string band(const Chart::Line& line, const LineStyle& style) const {
    const std::vector<Chart::Point> points = visible(line);
    if (std::ranges::none_of(points, [](const auto& point) { return point.spread.has_value(); }))
      return {};
    std::string outline;
    for (const Chart::Point& point : points) {
      const auto [low, high] = point.spread.value_or(Chart::Spread{point.y, point.y});
      outline.insert(0, at(point.x, low));
      outline += at(point.x, high);
    }
    return fmt::format(R"(<polygon points="{}" fill="{}" fill-opacity="0.13"/>)"
                       "\n",
                       outline, style.colour);
  }

  // Long lines have few markers, at places that differ, so that equal lines both show.
  [[nodiscard]] std::string curve(const Chart::Line& line, const LineStyle& style,
                                  std::size_t place, std::size_t most_markers) const {
    const std::vector<Chart::Point> points = visible(line);
    if (points.empty()) return {};
    const std::size_t stride = (points.size() + most_markers - 1) / most_markers;
    const std::size_t phase = place * std::max<std::size_t>(1, stride / 5) % stride;
    std::string path = "M";
    std::string markers;
    for (std::size_t i = 0; i < points.size(); ++i) {
      const std::string where = at(points[i].x, points[i].y);
      path += where;
      if ((points.size() - 1 - i) % stride != phase) continue;
      markers += marker(style, where,
                        fmt::format("{}: {:.5g} at {:g}", line.name, points[i].y, points[i].x));
    }
    return stroke(style, path) + markers;
  }

 private:
  [[nodiscard]] double x(double value) const {
    return std::lerp(left_, right_, x_.fraction(value));
  }
  [[nodiscard]] double y(double value) const {
    return std::lerp(bottom_, kPlotTop, y_.fraction(value));
  }
  [[nodiscard]] std::string at(double x_value, double y_value) const {
    return fmt::format("{:.1f},{:.1f} ", x(x_value), y(y_value));
  }
  [[nodiscard]] std::vector<Chart::Point> visible(const Chart::Line& line) const {
    std::vector<Chart::Point> points = line.points;
    std::erase_if(
        points, [&](const auto& point) { return !x_.can_show(point.x) || !y_.can_show(point.y); });
    return points;
  }

  Scale x_;
  Scale y_;
  double bottom_;
  double left_ = 0;
  double right_;
};

// Keys in rows under the plot.
struct Legend {
  void add(const std::string& name, const LineStyle& style) {
    if (name.empty()) return;
    const double length = kKeyLength + 6 + text_width(name);
    if (x > kLeft && x + length > width - 8) {
      x = kLeft;
      y += kKeyHeight;
    }
    svg += stroke(style, fmt::format("M{:.1f} {}h{}", x, y, kKeyLength));
    svg += marker(style, fmt::format("{:.1f} {}", x + kKeyLength / 2, y), name);
    svg += svg_text(x + kKeyLength + 6, y + 4, name);
    x += std::ceil((length + 8) / kColumn) * kColumn;
  }

  static constexpr double kLeft = 16;
  static constexpr double kColumn = 128;
  double width = 0;
  double y = 0;
  double x = kLeft;
  std::string svg{};
};

}  // namespace

Scale::Scale(const Axis& axis, std::span<const double> values) : is_log_(axis.is_log) {
  const auto is_shown = [this](double value) { return can_show(value); };
  std::vector<double> ticks;
  std::ranges::copy_if(axis.ticks, std::back_inserter(ticks), is_shown);
  std::vector<double> shown = ticks;
  std::ranges::copy_if(values, std::back_inserter(shown), is_shown);
  if (!is_log_ && axis.has_zero) shown.push_back(0);
  if (shown.empty()) shown.push_back(1);
  low_ = std::ranges::min(shown);
  high_ = std::ranges::max(shown);
  if (!is_log_ && !axis.has_zero) low_ = std::min(low_, high_ - kLeastSpan * std::abs(high_));
  if (low_ == high_) high_ = is_log_ ? 2 * low_ : 1;
  if (ticks.empty()) {
    ticks = is_log_ ? log_ticks(low_, high_) : linear_ticks(low_, high_, axis);
    low_ = ticks.front();
    high_ = ticks.back();
  }
  const bool as_powers = std::ranges::any_of(ticks, [](double tick) {
    return tick != 0 && (std::abs(tick) < 0.99e-4 || std::abs(tick) >= 1e8);
  });
  for (const double tick : ticks) ticks_.push_back({tick, tick_text(tick, as_powers, is_log_)});
}

bool Scale::can_show(double value) const { return std::isfinite(value) && (!is_log_ || value > 0); }

double Scale::fraction(double value) const {
  if (!(value > low_)) return 0;
  if (value >= high_) return 1;
  return is_log_ ? (std::log(value) - std::log(low_)) / (std::log(high_) - std::log(low_))
                 : (value - low_) / (high_ - low_);
}

std::string to_svg(const Chart& chart) {
  const Frame frame(chart);
  Legend legend{.width = chart.width, .y = plot_bottom(chart) + 58};
  std::string content = frame.axes(chart);
  std::string curves;
  const bool is_lone = std::ranges::count(chart.lines, false, &Chart::Line::is_guide) == 1;
  for (std::size_t i = 0; i < chart.lines.size(); ++i) {
    const LineStyle style = line_style(chart, i);
    content += frame.band(chart.lines[i], style);
    curves.insert(0, frame.curve(chart.lines[i], style, i,
                                 is_lone ? kMostMarkersOfLoneLine
                                         : kMostMarkers));  // The first line lies on top.
    legend.add(chart.lines[i].name, style);
  }
  for (std::size_t i = 0; i < chart.levels.size(); ++i) {
    content += frame.level(chart.levels[i].y, level_style(i));
    legend.add(chart.levels[i].name, level_style(i));
  }
  return svg_document(chart.width, legend.y + 16, chart.title, content + curves + legend.svg);
}

}  // namespace groundwire::report
