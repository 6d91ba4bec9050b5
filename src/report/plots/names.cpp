#include "report/plots/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "report/plots/markup.hpp"

namespace groundwire::report {
namespace {

constexpr double kHeight = 12;
constexpr int kRings = 5;
constexpr std::array<Position, 8> kDirections = {
    {{0, -1}, {0, 1}, {1, 0}, {-1, 0}, {0.8, -0.8}, {-0.8, -0.8}, {0.8, 0.8}, {-0.8, 0.8}}};

Box box_about(Position centre, double half_width, double half_height) {
  return {centre.x - half_width, centre.y - half_height, centre.x + half_width,
          centre.y + half_height};
}

}  // namespace

void Names::keep_clear(Position node) {
  taken_.push_back(box_about(node, clearance_ - 2, clearance_ - 2));
}

bool Names::is_free(const Box& box) const {
  return box.left >= frame_.left && box.right <= frame_.right && box.top >= frame_.top &&
         box.bottom <= frame_.bottom && std::ranges::none_of(taken_, [&](const Box& other) {
           return box.left < other.right && other.left < box.right && box.top < other.bottom &&
                  other.top < box.bottom;
         });
}

void Names::add(Position node, std::string_view name, bool is_bold) {
  const double half = (is_bold ? 1.15 : 1) * text_width(name) / 2 + 2;
  for (int ring = 0; ring < kRings; ++ring) {
    const double distance = clearance_ + ring * kHeight;
    for (const auto& [dx, dy] : kDirections) {
      const Position at = {std::max(frame_.left + half,
                                    std::min(frame_.right - half, node.x + dx * (distance + half))),
                           node.y + dy * (distance + kHeight / 2)};
      const Box box = box_about(at, half, kHeight / 2);
      if (!is_free(box)) continue;
      taken_.push_back(box);
      texts_ += svg_text(at.x, at.y + 4, name, is_bold ? R"(font-weight="bold")" : "");
      if (ring > 0) {
        lines_ += fmt::format("M{:.1f} {:.1f}L{:.1f} {:.1f}", node.x, node.y,
                              std::clamp(node.x, box.left, box.right),
                              std::clamp(node.y, box.top, box.bottom));
      }
      return;
    }
  }
}

std::string Names::svg() const {
  return fmt::format(R"(<path d="{}" fill="none" stroke="#222" stroke-width="0.6"/>)"
                     R"(<g text-anchor="middle" font-size="11" stroke="#fff" stroke-width="3" )"
                     R"(stroke-linejoin="round" paint-order="stroke" pointer-events="none">{}</g>)"
                     "\n",
                     lines_, texts_);
}

}  // namespace groundwire::report
