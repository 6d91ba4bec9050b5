#include "report/plots/marks.hpp"

#include <fmt/ranges.h>

#include <array>
#include <cmath>

#include "report/plots/markup.hpp"
#include "report/text/words.hpp"

namespace groundwire::report {
namespace {

// The sign is drawn about the origin.
std::string pinned(Position at, std::string_view sign) {
  return fmt::format(R"svg(<g class="pin" transform="translate({:.2f} {:.2f})">{}</g>)svg", at.x,
                     at.y, sign);
}

std::string with_tip(std::string_view tip, std::string_view svg) {
  return fmt::format("<g><title>{}</title>{}</g>\n", escaped(tip), svg);
}

// White sets a red ring off from the greens, for those who confuse the two.
std::string ring(double radius, std::string_view colour) {
  return fmt::format(
      R"(<circle r="{0:.1f}" fill="none" stroke="#fff" stroke-width="3.4"/>)"
      R"(<circle r="{0:.1f}" fill="none" stroke="{1}" stroke-width="1.7" pointer-events="all"/>)",
      radius, colour);
}

std::string straight(Position from, Position to, std::string_view attributes) {
  return line_path(fmt::format("M{:.2f} {:.2f}L{:.2f} {:.2f}", from.x, from.y, to.x, to.y),
                   attributes);
}

}  // namespace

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

std::string line_path(std::string_view path, std::string_view attributes) {
  return fmt::format(R"(<path d="{}" fill="none" vector-effect="non-scaling-stroke" {}/>)"
                     "\n",
                     path, attributes);
}

std::string square_at(Position at, double radius, std::string_view tip) {
  return with_tip(
      tip,
      pinned(
          at,
          fmt::format(
              R"(<rect x="-{0:.1f}" y="-{0:.1f}" width="{1:.1f}" height="{1:.1f}" fill="{2}" stroke="#fff"/>)",
              radius, 2 * radius, kGroundColour)));
}

std::string diamond_at(Position at, double radius, std::string_view tip) {
  return with_tip(
      tip,
      pinned(
          at,
          fmt::format(
              R"(<path d="M0-{0:.1f}L{0:.1f} 0 0 {0:.1f}-{0:.1f} 0z" fill="#fff" stroke="{1}" stroke-width="2.4"/>)",
              radius, kNewColour)));
}

std::string ring_at(Position at, double radius, std::string_view tip) {
  return with_tip(tip, pinned(at, ring(radius, "#000")));
}

std::string arrow_head(Position from, Position to, double gap, double length) {
  constexpr double kSpread = 0.38;
  const double distance = std::hypot(to.x - from.x, to.y - from.y);
  if (distance == 0) return {};
  const Position along = {(to.x - from.x) / distance, (to.y - from.y) / distance};
  return pinned(
      to, fmt::format(R"(<path d="M{:.1f} {:.1f}l{:.1f} {:.1f} {:.1f} {:.1f}z"/>)", -gap * along.x,
                      -gap * along.y, length * (kSpread * along.y - along.x),
                      -length * (kSpread * along.x + along.y), -2 * length * kSpread * along.y,
                      2 * length * kSpread * along.x));
}

// A cross in the middle shows even where the edge is too short to.
std::string removed_edge(Position from, Position to, std::string_view tip) {
  return with_tip(tip,
                  straight(from, to, R"(stroke="#000" stroke-width="1.6" stroke-dasharray="2 3")") +
                      pinned(middle(from, to),
                             R"(<path d="M-5-5 5 5M5-5-5 5" stroke="#fff" stroke-width="4.5"/>)"
                             R"(<path d="M-5-5 5 5M5-5-5 5" stroke="#000" stroke-width="2.2"/>)"));
}

std::string numbered_edge(Position from, Position to, std::size_t number, std::string_view tip) {
  return with_tip(
      tip,
      straight(from, to, R"(stroke="#cc00aa" stroke-width="3")") +
          pinned(middle(from, to),
                 R"(<circle r="7" fill="#cc00aa" stroke="#fff"/>)" +
                     svg_text(
                         0, 3.5, std::to_string(number),
                         R"(text-anchor="middle" font-size="10" font-weight="bold" fill="#fff")")));
}

std::string new_edge(Position from, Position to, const EdgeLook& look, std::string_view tip) {
  const Position bend = {(from.x + to.x) / 2 + (to.y - from.y) * look.bend,
                         (from.y + to.y) / 2 - (to.x - from.x) * look.bend};
  std::string svg =
      line_path(fmt::format("M{:.2f} {:.2f}Q{:.2f} {:.2f} {:.2f} {:.2f}", from.x, from.y, bend.x,
                            bend.y, to.x, to.y),
                fmt::format(R"(stroke="{}" stroke-width="{}" stroke-opacity="{:.2f}")", kNewColour,
                            look.width, look.opacity));
  if (look.ring > 0) svg += pinned(to, ring(look.ring, kNewColour));
  if (look.has_arrow)
    svg += fmt::format(R"(<g fill="{}">{}</g>)", kNewColour,
                       arrow_head(bend, to, look.ring + 1, 8 + 2 * look.width));
  return with_tip(tip, svg);
}

void Keys::add(std::string_view name, double length,
               const std::function<std::string(Position)>& draw) {
  const double whole = length + 7 + text_width(name);
  if (at_.x + whole > width_ - kLeft) at_ = {kLeft, at_.y + 22};
  svg_ += draw(at_) + svg_text(at_.x + length + 7, at_.y + 4, name);
  at_.x += whole + 16;
}

// The end values stand beside the bar, so that no text can reach over another or the border.
void Keys::add_colours(std::string_view name, double least, double most) {
  if (most <= 0) return;
  constexpr double kStep = 4;
  const std::string start = fmt::format("{}: {}", name, three_digits(least));
  // The text grows to the left, so a wide font needs room there.
  const double left = text_width(start) + 6;
  add(three_digits(most), left + kStep * kShades, [&](Position at) {
    std::string svg = svg_text(at.x + left - 7, at.y + 4, start, R"(text-anchor="end")");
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
