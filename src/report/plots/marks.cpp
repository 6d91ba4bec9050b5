#include "report/plots/marks.hpp"

#include <fmt/ranges.h>

#include <array>
#include <cmath>

#include "report/plots/markup.hpp"
#include "report/text/words.hpp"

namespace groundwire::report {

// From light to dark, after viridis, so that it also reads without colour.
Colour shade_colour(std::size_t shade) {
  constexpr std::array<std::array<double, 3>, 5> kStops = {
      {{226, 222, 40}, {94, 201, 98}, {33, 145, 140}, {59, 82, 139}, {68, 1, 84}}};
  const double along = (static_cast<double>(shade) + 0.5) / kShades * (kStops.size() - 1);
  const auto stop = static_cast<std::size_t>(along);
  Colour colour{};
  for (std::size_t channel = 0; channel < colour.size(); ++channel) {
    colour[channel] = static_cast<std::uint8_t>(std::lround(
        std::lerp(kStops[stop][channel], kStops[stop + 1][channel], along - std::floor(along))));
  }
  return colour;
}

std::string colour_text(const Colour& colour) {
  return fmt::format("#{:02x}", fmt::join(colour, ""));
}

std::string square_at(Position at, double radius, std::string_view tip) {
  return fmt::format(
      R"(<rect x="{0:.1f}" y="{1:.1f}" width="{2:.1f}" height="{2:.1f}" fill="{3}" stroke="#000">)"
      "<title>{4}</title></rect>\n",
      at.x - radius, at.y - radius, 2 * radius, kNewColour, escaped(tip));
}

std::string diamond_at(Position at, double radius, std::string_view tip) {
  return fmt::format(
      R"(<path d="M{0:.1f} {1:.1f}m0-{2:.1f}l{2:.1f} {2:.1f}-{2:.1f} {2:.1f}-{2:.1f}-{2:.1f}z" )"
      R"(fill="#fff" stroke="{3}" stroke-width="2.4"><title>{4}</title></path>)"
      "\n",
      at.x, at.y, radius, kNewColour, escaped(tip));
}

std::string arrow_head(Position from, Position to, double gap, double length) {
  constexpr double kSpread = 0.38;
  const double distance = std::hypot(to.x - from.x, to.y - from.y);
  if (distance == 0) return {};
  const Position along = {(to.x - from.x) / distance, (to.y - from.y) / distance};
  return fmt::format("M{:.1f} {:.1f}l{:.1f} {:.1f} {:.1f} {:.1f}z", to.x - gap * along.x,
                     to.y - gap * along.y, length * (kSpread * along.y - along.x),
                     -length * (kSpread * along.x + along.y), -2 * length * kSpread * along.y,
                     2 * length * kSpread * along.x);
}

// A cross in the middle shows even where the edge is too short to.
std::string removed_edge(Position from, Position to, std::string_view tip) {
  return fmt::format(
      R"(<g fill="none" stroke="#000"><title>{0}</title>)"
      R"(<path d="M{1:.1f} {2:.1f}L{3:.1f} {4:.1f}" stroke-width="1.6" stroke-dasharray="2 3"/>)"
      R"(<path d="M{5:.1f} {6:.1f}l10 10m0-10-10 10" stroke="#fff" stroke-width="4.5"/>)"
      R"(<path d="M{5:.1f} {6:.1f}l10 10m0-10-10 10" stroke-width="2.2"/>)"
      "</g>\n",
      escaped(tip), from.x, from.y, to.x, to.y, (from.x + to.x) / 2 - 5, (from.y + to.y) / 2 - 5);
}

// White sets the ring off from the greens, for those who confuse the two.
std::string new_edge(Position from, Position to, const EdgeLook& look, std::string_view tip) {
  const Position bend = {(from.x + to.x) / 2 + (to.y - from.y) * look.bend,
                         (from.y + to.y) / 2 - (to.x - from.x) * look.bend};
  const std::string arrow =
      look.has_arrow
          ? fmt::format(R"(<path d="{}" fill="{}" stroke="none"/>)",
                        arrow_head(bend, to, look.ring + 1, 8 + 2 * look.width), kNewColour)
          : "";
  return fmt::format(
      R"(<g fill="none" stroke="{0}"><title>{1}</title>)"
      R"(<path d="M{2:.1f} {3:.1f}Q{4:.1f} {5:.1f} {6:.1f} {7:.1f}" stroke-width="{10}" )"
      R"(stroke-opacity="{8:.2f}"/>)"
      R"(<circle cx="{6:.1f}" cy="{7:.1f}" r="{9:.1f}" stroke="#fff" stroke-width="3.6"/>)"
      R"(<circle cx="{6:.1f}" cy="{7:.1f}" r="{9:.1f}" stroke-width="1.8" pointer-events="all"/>)"
      "{11}</g>\n",
      kNewColour, escaped(tip), from.x, from.y, bend.x, bend.y, to.x, to.y, look.opacity, look.ring,
      look.width, arrow);
}

void Keys::add(std::string_view name, double length,
               const std::function<std::string(Position)>& draw) {
  const double whole = length + 7 + text_width(name);
  if (at_.x + whole > width_ - kLeft) at_ = {kLeft, at_.y + 22};
  svg_ += draw(at_) + svg_text(at_.x + length + 7, at_.y + 4, name);
  at_.x += whole + 16;
}

// The end values stand beside the bar, so that no text can reach over another or the border.
void Keys::add_colours(double least, double most) {
  constexpr double kStep = 4;
  const std::string name = "eigenvector entry: " + three_digits(least);
  // The name grows to the left, so a wide font needs room there.
  const double left = text_width(name) + 16;
  add(three_digits(most), left + kStep * kShades, [&](Position at) {
    std::string svg = svg_text(at.x + left - 7, at.y + 4, name, R"(text-anchor="end")");
    for (std::size_t shade = 0; shade < kShades; ++shade) {
      svg += fmt::format(R"(<rect x="{:.0f}" y="{:.1f}" width="{}" height="12" fill="{}"/>)",
                         at.x + left + kStep * static_cast<double>(shade), at.y - 6, kStep + 1,
                         colour_text(shade_colour(shade)));
    }
    return svg;
  });
}

void Keys::add_note(std::string_view text) {
  at_.y += 20;
  svg_ += svg_text(kLeft, at_.y + 4, text);
}

}  // namespace groundwire::report
