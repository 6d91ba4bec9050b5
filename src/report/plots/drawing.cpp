#include "report/plots/drawing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include "report/plots/marks.hpp"
#include "report/plots/markup.hpp"
#include "report/plots/names.hpp"
#include "report/plots/png.hpp"
#include "report/text/moves.hpp"
#include "report/text/words.hpp"

namespace groundwire::report {
namespace {

constexpr double kMargin = 26;
constexpr double kTitleHeight = 26;
constexpr double kMostAspect = 0.7;
constexpr double kMostPixelsPerHop = 150;
constexpr double kMostEdgesPerPixel = 30;  // Of the width. More would only make the file large.
constexpr std::size_t kMostNamedNodes = 80;
constexpr std::size_t kMostLargeSquares = 12;
constexpr std::size_t kMostSquares = 5000;  // More are plain dots, to keep the page small.
constexpr std::size_t kMostArrows = 2000;
constexpr double kArrowLength = 7;
constexpr std::string_view kCandidateStroke = R"(stroke="#e69f00" stroke-dasharray="4 2")";

using Raster = Drawing::Raster;

double entry_at(const Raster& raster, int level) {
  return raster.most_entry * (level - Raster::kFirstLevel) / (UINT8_MAX - Raster::kFirstLevel);
}

class Picture {
 public:
  Picture(const Drawing& drawing, const Layout& layout, const Result& result, double width)
      : drawing_(drawing), result_(result), width_(width) {
    const double room = width - 2 * kMargin;
    const double scale = 1 / std::max({1 / kMostPixelsPerHop, layout.width / room,
                                       layout.height / (kMostAspect * room)});
    for (const auto& [x, y] : layout.positions)
      at_.push_back(
          {width / 2 + scale * (x - layout.width / 2), kTitleHeight + kMargin + scale * y});
    bottom_ = kTitleHeight + 2 * kMargin + scale * layout.height;
    image_width_ = scale * layout.width;
    const auto nodes = static_cast<double>(drawing.raster ? result.nodes : std::ssize(at_));
    radius_ = std::clamp(width / 7 / std::sqrt(nodes + 1), 1.2, width / 120);
    find_marked_nodes();
    for (std::size_t i = 0; i < at_.size(); ++i) {
      const Drawing::Node& node = drawing.nodes[i];
      if (!is_follower_[i]) continue;
      least_entry_ = std::min(least_entry_, std::max(0.0, node.entry));
      most_entry_ = std::max(most_entry_, node.entry);
    }
    if (drawing.raster) {
      for (const std::uint8_t cell : drawing.raster->cells)
        if (cell >= Raster::kFirstLevel)
          least_entry_ = std::min(least_entry_, entry_at(*drawing.raster, cell));
      most_entry_ = drawing.raster->most_entry;
    }
    // Colour must not make much of differences that are only rounding.
    least_entry_ = std::min(least_entry_, 0.9 * most_entry_);
  }

  [[nodiscard]] std::string document(std::string_view title) const {
    const Names names = place_names();
    const Keys keys = legend(names.missing());
    return svg_document(width_, keys.bottom(), title,
                        edges(drawing_.edges, R"(stroke="#a4a4a4")", std::min(1.0, radius_ / 2.8)) +
                            arrows(drawing_.edges, "#777") +
                            (drawing_.raster ? image(*drawing_.raster) : followers()) +
                            edges(drawing_.candidates, kCandidateStroke, 1.1) +
                            arrows(drawing_.candidates, "#e69f00") + new_edges() + removed_edges() +
                            grounded_nodes_and_leaders() + names.svg() + keys.svg());
  }

 private:
  using Edges = std::vector<std::array<std::int64_t, 2>>;

  // A leader, and a node that is pinned, is a follower to the Drawing.
  void find_marked_nodes() {
    for (const Drawing::Node& node : drawing_.nodes) {
      place_[node.label] = is_follower_.size();
      is_follower_.push_back(!node.is_grounded);
    }
    for (const ShownMove& move : moves_of(result_)) {
      for (const std::string& label : move.nodes) chosen_.push_back(place_.at(label));
      if (result_.leaders && !result_.settings.options.gain) is_follower_[chosen_.back()] = false;
    }
    for (const ShownMove& move : removals_of(result_)) {
      for (const std::string& label : move.nodes) chosen_.push_back(place_.at(label));
    }
    for (const std::string& label : result_.grounded) grounded_.push_back(place_.at(label));
  }

  [[nodiscard]] std::size_t stride_of(const Edges& list) const {
    return 1 + list.size() / static_cast<std::size_t>(kMostEdgesPerPixel * width_);
  }

  [[nodiscard]] std::string edges(const Edges& list, std::string_view stroke_attributes,
                                  double width) const {
    std::string path;
    double length = 1;
    for (std::size_t i = 0; i < list.size(); i += stride_of(list)) {
      const Position& from = at_[static_cast<std::size_t>(list[i][0])];
      const Position& to = at_[static_cast<std::size_t>(list[i][1])];
      path += fmt::format("M{:.1f} {:.1f}L{:.1f} {:.1f}", from.x, from.y, to.x, to.y);
      length += std::hypot(to.x - from.x, to.y - from.y);
    }
    // Paler where they are many and long, so that the nodes still show.
    const double opacity = std::clamp(0.3 * width_ * bottom_ / length, 0.35, 1.0);
    return fmt::format(
        "<path d=\"{}\" fill=\"none\" {} stroke-width=\"{:.2f}\" "
        "stroke-opacity=\"{:.2f}\"/>\n",
        path, stroke_attributes, width, opacity);
  }

  [[nodiscard]] bool is_directed() const { return result_.settings.reading.directed; }

  // Only on the arcs that are long enough to show one.
  [[nodiscard]] std::string arrows(const Edges& list, std::string_view colour) const {
    if (!is_directed() || list.size() > kMostArrows) return {};
    std::string path;
    for (const auto& [source, target] : list) {
      const Position& from = at_[static_cast<std::size_t>(source)];
      const Position& to = at_[static_cast<std::size_t>(target)];
      if (std::hypot(to.x - from.x, to.y - from.y) > 2 * (radius_ + kArrowLength))
        path += arrow_head(from, to, radius_, kArrowLength);
    }
    return fmt::format("<path d=\"{}\" fill=\"{}\"/>\n", path, colour);
  }

  [[nodiscard]] std::size_t shade_of(double entry) const {
    const double part =
        entry > least_entry_ ? (entry - least_entry_) / (most_entry_ - least_entry_) : 0;
    return std::min(kShades - 1, static_cast<std::size_t>(part * kShades));
  }

  [[nodiscard]] std::string image(const Raster& raster) const {
    std::vector<Colour> palette = {{255, 255, 255}, {190, 190, 190}};
    for (int level = Raster::kFirstLevel; level <= UINT8_MAX; ++level)
      palette.push_back(shade_colour(shade_of(entry_at(raster, level))));
    return fmt::format(
        R"(<image x="{:.1f}" y="{}" width="{:.1f}" height="{:.1f}" href="{}"/>)"
        "\n",
        (width_ - image_width_) / 2, kTitleHeight + kMargin, image_width_,
        bottom_ - kTitleHeight - 2 * kMargin,
        png_address(raster.cells, static_cast<std::size_t>(raster.columns), palette));
  }

  // One path of dots for each shade keeps a page with many drawings light.
  [[nodiscard]] std::string followers() const {
    std::array<std::string, kShades> dots;
    for (std::size_t i = 0; i < at_.size(); ++i) {
      if (!is_follower_[i]) continue;
      dots[shade_of(drawing_.nodes[i].entry)] +=
          fmt::format("M{:.1f} {:.1f}h0", at_[i].x, at_[i].y);
    }
    std::string svg =
        fmt::format(R"(<g stroke-width="{:.1f}" stroke-linecap="round">)", 2 * radius_);
    for (std::size_t shade = 0; shade < kShades; ++shade) {
      if (dots[shade].empty()) continue;
      svg += fmt::format("<path d=\"{}\" stroke=\"{}\"/>\n", dots[shade],
                         colour_text(shade_colour(shade)));
    }
    return svg + "</g>\n";
  }

  // A line that is chosen from a list lies on its candidate.
  [[nodiscard]] EdgeLook edge_look() const {
    EdgeLook look{.has_arrow = is_directed()};
    if (result_.settings.options.candidate_edges) {
      look.bend = 0;
      look.width = 2.6;
    }
    return look;
  }

  [[nodiscard]] std::string new_edges() const {
    EdgeLook look = edge_look();
    look.ring = radius_ + 2.5;
    if (look.bend > 0)
      look.opacity = std::min(1.0, 3 / std::sqrt(static_cast<double>(result_.added.size()) + 1));
    std::string svg;
    std::size_t number = 0;
    for (const AddedEdge& edge : result_.added) {
      svg += new_edge(at_[place_.at(edge.source)], at_[place_.at(edge.target)], look,
                      fmt::format("new edge {}: {} to {}{}", ++number, edge.source, edge.target,
                                  edge.cost ? ", at a cost of " + cost_text(*edge.cost) : ""));
    }
    return svg;
  }

  [[nodiscard]] std::string removed_edges() const {
    std::string svg;
    std::size_t number = 0;
    for (const ShownMove& edge : removals_of(result_)) {
      const std::string& source = edge.nodes.front();
      const std::string& target = edge.nodes.back();
      svg += removed_edge(at_[place_.at(source)], at_[place_.at(target)],
                          fmt::format("removal {}: {} to {}", ++number, source, target));
    }
    return svg;
  }

  [[nodiscard]] std::string grounded_name() const {
    if (!result_.settings.options.gain) return "grounded";
    return result_.leaders ? "pinned before" : "pinned";
  }

  [[nodiscard]] std::string grounded_dots() const {
    std::set<std::pair<std::int64_t, std::int64_t>> cells;
    for (const std::size_t node : grounded_)
      cells.emplace(std::llround(at_[node].x / 2), std::llround(at_[node].y / 2));
    std::string path;
    for (const auto& [x, y] : cells) path += fmt::format("M{} {}h2", 2 * x - 1, 2 * y);
    return fmt::format(R"(<path d="{}" stroke="{}" stroke-width="2"/>)", path, kNewColour);
  }

  [[nodiscard]] std::string grounded_nodes_and_leaders() const {
    const double large = std::max(radius_, 5.0);
    const double half_side = grounded_.size() <= kMostLargeSquares ? large : radius_ + 1;
    std::string svg;
    if (grounded_.size() > kMostSquares) {
      svg = grounded_dots();
    } else {
      for (const std::size_t node : grounded_)
        svg += square_at(at_[node], half_side, grounded_name() + ": " + drawing_.nodes[node].label);
    }
    for (std::size_t i = 0; result_.leaders && i < chosen_.size(); ++i) {
      svg += diamond_at(
          at_[chosen_[i]], large + 1,
          fmt::format("{} {}: {}", move_noun(result_), i + 1, drawing_.nodes[chosen_[i]].label));
    }
    return svg;
  }

  [[nodiscard]] Names place_names() const {
    std::vector<std::size_t> nodes = chosen_;
    nodes.insert(nodes.end(), grounded_.begin(), grounded_.end());
    const std::size_t marked = nodes.size();
    for (std::size_t node = 0; at_.size() <= kMostNamedNodes && node < at_.size(); ++node)
      nodes.push_back(node);
    Names names({0, kTitleHeight, width_, bottom_}, std::max(radius_, 4.0) + 4);
    for (const std::size_t node : nodes) names.keep_clear(at_[node]);
    std::vector<bool> is_named(at_.size());
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      if (is_named[nodes[i]]) continue;
      is_named[nodes[i]] = true;
      names.add(at_[nodes[i]], drawing_.nodes[nodes[i]].label,
                i < marked ? R"(font-weight="bold")" : "");
    }
    return names;
  }

  [[nodiscard]] Keys legend(std::int64_t missing_names) const {
    Keys keys(bottom_, width_);
    if (!grounded_.empty()) {
      keys.add(grounded_name(), 10, [&](Position at) {
        return square_at({at.x + 5, at.y}, 5, grounded_name());
      });
    }
    const std::string move = result_.leaders ? move_noun(result_) : "new edge";
    if (count_moves(result_) > 0) {
      keys.add(move, result_.leaders ? 12 : 35, [&](Position at) {
        return result_.leaders ? diamond_at({at.x + 6, at.y}, 6, move)
                               : new_edge(at, {at.x + 30, at.y}, edge_look(), move);
      });
    }
    if (!removals_of(result_).empty()) {
      keys.add("taken out", 30, [](Position at) {
        return removed_edge(at, {at.x + 30, at.y}, "taken out");
      });
    }
    if (!drawing_.candidates.empty()) {
      keys.add("candidate", 28, [](Position at) {
        return fmt::format(R"(<path d="M{:.1f} {:.1f}h28" {}/>)", at.x, at.y, kCandidateStroke);
      });
    }
    keys.add_colours(least_entry_, most_entry_);
    if (const std::size_t stride = stride_of(drawing_.edges); stride > 1) {
      keys.add_note(fmt::format("One in {} of the {} old edges is drawn.", stride,
                                grouped(std::ssize(drawing_.edges))));
    }
    if (is_directed()) keys.add_note("An arrow points at the node that listens.");
    if (drawing_.candidate_stride > 1)
      keys.add_note(
          fmt::format("One in {} of the candidates is drawn.", drawing_.candidate_stride));
    if (missing_names > 0) {
      keys.add_note(fmt::format("There is no room for {}.", counted(missing_names, "more name")));
    }
    return keys;
  }

  const Drawing& drawing_;
  const Result& result_;
  double width_;
  std::vector<Position> at_;
  std::map<std::string_view, std::size_t> place_;
  std::vector<bool> is_follower_;
  std::vector<std::size_t> grounded_;
  std::vector<std::size_t> chosen_;  // The leaders, or the ends of the new and removed edges.
  double bottom_ = 0;
  double image_width_ = 0;
  double radius_ = 0;
  double least_entry_ = 1;
  double most_entry_ = 0;
};

}  // namespace

std::string draw_network(std::string_view title, const Drawing& drawing, const Layout& layout,
                         const Result& result, double width) {
  return Picture(drawing, layout, result, width).document(title);
}

}  // namespace groundwire::report
