// The signs of a network's drawing as SVG, and the keys that explain them. When a page zooms
// a map, lines keep their widths, and signs of the class `pin` keep their sizes.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "report/plots/layout.hpp"

namespace groundwire::report {

using Colour = std::array<std::uint8_t, 3>;

inline constexpr std::string_view kNewColour = "#d7301f";
inline constexpr std::string_view kGroundColour = "#222222";
inline constexpr std::size_t kShades = 32;
Colour shade_colour(std::size_t shade);
/// Such as "#440154".
std::string colour_text(const Colour& colour);

inline Position middle(Position from, Position to) {
  return {(from.x + to.x) / 2, (from.y + to.y) / 2};
}

/// `attributes` is markup.
std::string line_path(std::string_view path, std::string_view attributes);

// A tip shows when the mouse points at the sign.
std::string square_at(Position at, double radius, std::string_view tip);
std::string diamond_at(Position at, double radius, std::string_view tip);
std::string ring_at(Position at, double radius, std::string_view tip);

struct EdgeLook {
  double bend = 1.0 / 8;  ///< A curve stands out from the straight old edges.
  double width = 1.3;
  double opacity = 1;
  double ring = 4.5;  ///< The radius of a ring about the target, or 0.
  bool has_arrow = false;
};
std::string new_edge(Position from, Position to, const EdgeLook& look, std::string_view tip);
std::string removed_edge(Position from, Position to, std::string_view tip);
std::string numbered_edge(Position from, Position to, std::size_t number, std::string_view tip);
/// An arrow's head that points along a line, and ends `gap` before its end.
std::string arrow_head(Position from, Position to, double gap, double length);

/// In rows under the drawing, and then notes.
class Keys {
 public:
  Keys(double top, double width) : at_{kLeft, top + 10}, width_(width) {}

  /// `draw` makes the key's sign, `length` wide, from its left end.
  void add(std::string_view name, double length, const std::function<std::string(Position)>& draw);
  void add_colours(std::string_view name, double least, double most);
  void add_note(std::string_view text);

  [[nodiscard]] double bottom() const { return at_.y + 18; }
  [[nodiscard]] const std::string& svg() const { return svg_; }

 private:
  static constexpr double kLeft = 16;
  Position at_;
  double width_;
  std::string svg_;
};

}  // namespace groundwire::report
