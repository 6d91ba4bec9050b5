#include "report/plots/bars.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "report/plots/markup.hpp"

namespace groundwire::report {

std::string draw_bars(std::string_view title, const std::vector<Bar>& bars, double width) {
  constexpr double kTop = 40;
  constexpr double kRowHeight = 21;
  constexpr double kPadding = 14;
  constexpr std::size_t kMostNameLength = 44;
  double names_width = 0;
  double texts_width = 0;
  double least = 0;
  double most = std::numeric_limits<double>::min();
  for (const Bar& bar : bars) {
    names_width = std::max(names_width, text_width(shortened(bar.name, kMostNameLength)));
    texts_width = std::max(texts_width, text_width(bar.text));
    if (!std::isfinite(bar.length)) continue;
    least = std::min(least, bar.length);
    most = std::max(most, bar.length);
  }
  const double left = names_width + 2 * kPadding;
  const double right = width - texts_width - 2 * kPadding;
  const auto x_of = [&](double length) {
    return std::lerp(left, right, (std::clamp(length, least, most) - least) / (most - least));
  };
  std::string content;
  double y = kTop;
  for (const Bar& bar : bars) {
    const double start = x_of(std::min(0.0, bar.length));
    const double end = x_of(std::max(0.0, bar.length));
    content +=
        svg_text(left - 8, y + 14, shortened(bar.name, kMostNameLength), R"(text-anchor="end")");
    content += fmt::format(
        R"(<rect x="{:.1f}" y="{}" width="{:.1f}" height="15" fill="#0072b2"><title>{}</title></rect>)",
        start, y + 2, std::max(1.0, end - start), escaped(bar.name));
    content += svg_text(end + 6, y + 14, bar.text);
    y += kRowHeight;
  }
  return svg_document(width, y + kPadding, title, content);
}

}  // namespace groundwire::report
