#include "report/plots/drawing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "report/plots/markup.hpp"
#include "report/text/words.hpp"

namespace groundwire::report {
namespace {

constexpr double kMargin = 26;
constexpr double kTitleHeight = 26;
constexpr double kMostAspect = 0.7;
constexpr double kMostPixelsPerHop = 150;
constexpr double kMostEdgesPerPixel = 30;  // Of the width. More would only make the file large.
constexpr std::size_t kMostNamedNodes = 80;
constexpr std::ptrdiff_t kMostNamedGrounded = 12;
constexpr std::size_t kMostNameLength = 16;
constexpr std::size_t kShades = 32;
constexpr std::string_view kNewColour = "#d7301f";

// From light to dark, after viridis, so that it also reads without colour.
std::string shade_colour(std::size_t shade) {
  constexpr std::array<std::array<double, 3>, 5> kStops = {
      {{226, 222, 40}, {94, 201, 98}, {33, 145, 140}, {59, 82, 139}, {68, 1, 84}}};
  const double along = (static_cast<double>(shade) + 0.5) / kShades * (kStops.size() - 1);
  const auto stop = static_cast<std::size_t>(along);
  std::string colour = "#";
  for (std::size_t channel = 0; channel < 3; ++channel) {
    colour += fmt::format("{:02x}",
                          std::lround(std::lerp(kStops[stop][channel], kStops[stop + 1][channel],
                                                along - std::floor(along))));
  }
  return colour;
}

std::string square_at(Position at, double radius, std::string_view tip) {
  return fmt::format(
      R"(<rect x="{0:.1f}" y="{1:.1f}" width="{2:.1f}" height="{2:.1f}" fill="{3}" stroke="#000">)"
      "<title>{4}</title></rect>\n",
      at.x - radius, at.y - radius, 2 * radius, kNewColour, escaped(tip));
}

// An arc, to stand out from the straight old edges, with a ring about its target. White sets the
// ring off from the greens, for those who confuse the two.
std::string arc_between(Position from, Position to, double ring, double opacity,
                        std::string_view tip) {
  const Position bend = {(from.x + to.x) / 2 + (to.y - from.y) / 8,
                         (from.y + to.y) / 2 - (to.x - from.x) / 8};
  return fmt::format(
      R"(<g fill="none" stroke="{0}"><title>{1}</title>)"
      R"(<path d="M{2:.1f} {3:.1f}Q{4:.1f} {5:.1f} {6:.1f} {7:.1f}" stroke-width="1.3" )"
      R"(stroke-opacity="{8:.2f}"/>)"
      R"(<circle cx="{6:.1f}" cy="{7:.1f}" r="{9:.1f}" stroke="#fff" stroke-width="3.6"/>)"
      R"(<circle cx="{6:.1f}" cy="{7:.1f}" r="{9:.1f}" stroke-width="1.8" pointer-events="all"/>)"
      "</g>\n",
      kNewColour, escaped(tip), from.x, from.y, bend.x, bend.y, to.x, to.y, opacity, ring);
}

class Picture {
 public:
  Picture(const Drawing& drawing, const Layout& layout, double width)
      : drawing_(drawing), width_(width) {
    const double room = width - 2 * kMargin;
    const double scale = 1 / std::max({1 / kMostPixelsPerHop, layout.width / room,
                                       layout.height / (kMostAspect * room)});
    for (const auto& [x, y] : layout.positions)
      at_.push_back(
          {width / 2 + scale * (x - layout.width / 2), kTitleHeight + kMargin + scale * y});
    bottom_ = kTitleHeight + 2 * kMargin + scale * layout.height;
    radius_ =
        std::clamp(width / 7 / std::sqrt(static_cast<double>(at_.size()) + 1), 1.2, width / 120);
    edge_stride_ = 1 + drawing.edges.size() / static_cast<std::size_t>(kMostEdgesPerPixel * width);
    for (const Drawing::Node& node : drawing.nodes) {
      if (node.is_grounded) continue;
      least_entry_ = std::min(least_entry_, std::max(0.0, node.entry));
      most_entry_ = std::max(most_entry_, node.entry);
    }
    // Colour must not make much of differences that are only rounding.
    least_entry_ = std::min(least_entry_, 0.9 * most_entry_);
  }

  [[nodiscard]] double height() const { return bottom_ + (edge_stride_ > 1 ? 62 : 44); }

  [[nodiscard]] std::string old_edges() const {
    std::string path;
    double length = 1;
    for (std::size_t i = 0; i < drawing_.edges.size(); i += edge_stride_) {
      const Position& from = at_[static_cast<std::size_t>(drawing_.edges[i][0])];
      const Position& to = at_[static_cast<std::size_t>(drawing_.edges[i][1])];
      path += fmt::format("M{:.1f} {:.1f}L{:.1f} {:.1f}", from.x, from.y, to.x, to.y);
      length += std::hypot(to.x - from.x, to.y - from.y);
    }
    // Paler where they are many and long, so that the nodes still show.
    const double opacity = std::clamp(0.3 * width_ * bottom_ / length, 0.35, 1.0);
    return fmt::format(
        "<path d=\"{}\" fill=\"none\" stroke=\"#a4a4a4\" stroke-width=\"{:.2f}\" "
        "stroke-opacity=\"{:.2f}\"/>\n",
        path, std::min(1.0, radius_ / 2.8), opacity);
  }

  // One path of dots for each shade keeps a page with many drawings light.
  [[nodiscard]] std::string followers() const {
    std::array<std::string, kShades> dots;
    for (std::size_t i = 0; i < at_.size(); ++i) {
      const Drawing::Node& node = drawing_.nodes[i];
      if (node.is_grounded) continue;
      const double part = node.entry > least_entry_
                              ? (node.entry - least_entry_) / (most_entry_ - least_entry_)
                              : 0;
      dots[std::min(kShades - 1, static_cast<std::size_t>(part * kShades))] +=
          fmt::format("M{:.1f} {:.1f}h0", at_[i].x, at_[i].y);
    }
    std::string svg =
        fmt::format(R"(<g stroke-width="{:.1f}" stroke-linecap="round">)", 2 * radius_);
    for (std::size_t shade = 0; shade < kShades; ++shade) {
      if (dots[shade].empty()) continue;
      svg += fmt::format("<path d=\"{}\" stroke=\"{}\"/>\n", dots[shade], shade_colour(shade));
    }
    return svg + "</g>\n";
  }

  [[nodiscard]] std::string new_edges(std::span<const AddedEdge> added) const {
    std::map<std::string_view, Position> where;
    for (std::size_t i = 0; i < at_.size(); ++i) where[drawing_.nodes[i].label] = at_[i];
    const double opacity = std::min(1.0, 3 / std::sqrt(static_cast<double>(added.size()) + 1));
    std::string svg;
    std::size_t number = 0;
    for (const AddedEdge& edge : added) {
      svg += arc_between(where.at(edge.source), where.at(edge.target), radius_ + 2.5, opacity,
                         fmt::format("new edge {}: {} to {}", ++number, edge.source, edge.target));
    }
    return svg;
  }

  [[nodiscard]] std::string grounded_nodes_and_names() const {
    const bool are_few =
        std::ranges::count(drawing_.nodes, true, &Drawing::Node::is_grounded) <= kMostNamedGrounded;
    const double half_side = are_few ? std::max(radius_, 5.0) : radius_ + 1;
    std::string squares;
    std::string names;
    for (std::size_t i = 0; i < at_.size(); ++i) {
      const Drawing::Node& node = drawing_.nodes[i];
      if (node.is_grounded) squares += square_at(at_[i], half_side, "grounded: " + node.label);
      if (at_.size() > kMostNamedNodes && !(node.is_grounded && are_few)) continue;
      const std::string name = shortened(node.label, kMostNameLength);
      const double half = text_width(name) / 2;
      names += svg_text(std::clamp(at_[i].x, half, width_ - half), at_[i].y - half_side - 5, name,
                        node.is_grounded ? R"(font-weight="bold")" : "");
    }
    return fmt::format(R"(<g text-anchor="middle" font-size="11" stroke="#fff" stroke-width="3" )"
                       R"(stroke-linejoin="round" paint-order="stroke">{}</g>)"
                       "\n{}",
                       names, squares);
  }

  [[nodiscard]] std::string legend() const {
    const double y = bottom_ + 10;
    std::string svg = square_at({22, y}, 5, "grounded") + svg_text(33, y + 4, "grounded") +
                      arc_between({106, y}, {136, y}, 4.5, 1, "new edge") +
                      svg_text(147, y + 4, "new edge") + svg_text(228, y + 4, "eigenvector entry");
    constexpr double kLeft = 330;
    constexpr double kStep = 5;
    for (std::size_t shade = 0; shade < kShades; ++shade) {
      svg += fmt::format(R"(<rect x="{}" y="{:.1f}" width="{}" height="12" fill="{}"/>)",
                         kLeft + kStep * static_cast<double>(shade), y - 6, kStep + 1,
                         shade_colour(shade));
    }
    for (const double part : {0.0, 0.5, 1.0}) {
      svg += svg_text(kLeft + part * kStep * kShades, y + 21,
                      three_digits(std::lerp(least_entry_, most_entry_, part)),
                      R"(text-anchor="middle")");
    }
    if (edge_stride_ == 1) return svg;
    return svg + svg_text(16, y + 40,
                          fmt::format("One in {} of the {} old edges is drawn.", edge_stride_,
                                      grouped(std::ssize(drawing_.edges))));
  }

 private:
  const Drawing& drawing_;
  double width_;
  std::vector<Position> at_;
  double bottom_ = 0;
  double radius_ = 0;
  std::size_t edge_stride_ = 1;
  double least_entry_ = 1;
  double most_entry_ = 0;
};

}  // namespace

std::string draw_network(std::string_view title, const Drawing& drawing, const Layout& layout,
                         std::span<const AddedEdge> added, double width) {
  const Picture picture(drawing, layout, width);
  return svg_document(width, picture.height(), title,
                      picture.old_edges() + picture.followers() + picture.new_edges(added) +
                          picture.grounded_nodes_and_names() + picture.legend());
}

}  // namespace groundwire::report
