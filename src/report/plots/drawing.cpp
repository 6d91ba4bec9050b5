#include "report/plots/drawing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "groundwire/detail/printable.hpp"
#include "report/plots/chart.hpp"
#include "report/plots/marks.hpp"
#include "report/plots/markup.hpp"
#include "report/plots/names.hpp"
#include "report/plots/png.hpp"
#include "report/text/moves.hpp"
#include "report/text/words.hpp"

namespace groundwire::report {
namespace {

constexpr double kMargin = 26;
constexpr double kTitleHeight = 32;
constexpr double kMostHeight = 0.7 * (kFullWidth - 2 * kMargin);
constexpr double kMostPixelsPerHop = 150;
constexpr double kMostEdgesPerPixel = 30;  // Of the width. More would only make the file large.
constexpr double kPixelsPerName = 14;      // Of the width. More names would hide the network.
constexpr std::size_t kMostUncoveredNodes = 150;  // No name lies on any node of such a network.
constexpr std::size_t kMostNameLength = 18;
constexpr std::size_t kMostLargeSquares = 12;
constexpr std::size_t kMostSquares = 1000;     // More are plain dots, to keep the page small.
constexpr std::size_t kMostMarkedMoves = 100;  // More are thin lines or dots.
constexpr std::size_t kMostMarkedOutages = 5;
constexpr std::size_t kMostArrows = 2000;
constexpr double kArrowLength = 7;
constexpr std::string_view kCandidateStroke = R"(stroke="#e69f00" stroke-dasharray="4 2")";

using Raster = Drawing::Raster;
using Edges = std::vector<std::array<std::int64_t, 2>>;

class Picture {
 public:
  Picture(const Result& result, const Drawing& drawing, const Layout& layout,
          const MapRequest& request)
      : result_(result),
        drawing_(drawing),
        request_(request),
        shading_(result, drawing, request.moment) {
    const double scale = 1 / std::max({1 / kMostPixelsPerHop, layout.width / (width_ - 2 * kMargin),
                                       layout.height / kMostHeight});
    for (const auto& [x, y] : layout.positions)
      at_.push_back(
          {width_ / 2 + scale * (x - layout.width / 2), kTitleHeight + kMargin + scale * y});
    bottom_ = kTitleHeight + 2 * kMargin + scale * layout.height;
    image_width_ = scale * layout.width;
    const auto nodes = static_cast<double>(drawing.raster ? result.nodes : std::ssize(at_));
    radius_ = std::clamp(width_ / 7 / std::sqrt(nodes + 1), 1.2, width_ / 120);
    find_marked_nodes();
  }

  [[nodiscard]] std::string document() const {
    const std::string old_edges =
        lines(drawing_.edges, R"(stroke="#909090")", std::min(1.1, radius_ / 2.8)) +
        arrows(drawing_.edges, "#666");
    const std::string map =
        candidates() + old_edges + (drawing_.raster ? image(*drawing_.raster) : followers()) +
        new_edges() + lost_edges() + grounded_nodes() + leaders() + slowest_node();
    const Keys keys = legend();
    return svg_document(
        width_, keys.bottom(), request_.title,
        fmt::format(R"(<svg y="{0}" width="{1}" height="{2:.0f}" viewBox="0 {0} {1} {2:.0f}"{3}>)"
                    R"(<g class="map">{4}</g><g class="names">{5}</g></svg>{6})",
                    kTitleHeight, width_, bottom_ - kTitleHeight, all_names(), map, first_names(),
                    keys.svg()));
  }

 private:
  // A leader, and a node that is pinned, is a follower to the Drawing.
  void find_marked_nodes() {
    for (const Drawing::Node& node : drawing_.nodes) {
      place_[node.label] = is_follower_.size();
      is_follower_.push_back(!node.is_grounded);
    }
    for (const std::string& label : result_.grounded) grounded_.push_back(place_.at(label));
    if (request_.moment == Moment::before) return;
    moves_ = moves_of(result_);
    removals_ = removals_of(result_);
    if (result_.worst_outage) outages_ = {*result_.worst_outage};
    if (result_.outages) outages_ = result_.outages->worst;
    outages_.resize(std::min(outages_.size(), kMostMarkedOutages));
    const auto mark = [&](const std::vector<std::string>& labels) {
      for (const std::string& label : labels) chosen_.push_back(place_.at(label));
    };
    for (const ShownMove& move : moves_) {
      mark(move.nodes);
      if (result_.leaders && !pins_leaders(result_)) is_follower_[chosen_.back()] = false;
    }
    for (const ShownMove& move : removals_) mark(move.nodes);
    for (const Outage& outage : outages_) mark({outage.source, outage.target});
  }

  [[nodiscard]] Position at(const std::string& label) const { return at_[place_.at(label)]; }
  [[nodiscard]] std::string name_of(std::size_t node) const {
    return node_text(result_, drawing_.nodes[node].label);
  }
  [[nodiscard]] bool is_directed() const { return result_.settings.reading.directed; }

  [[nodiscard]] std::size_t stride_of(const Edges& list) const {
    return 1 + list.size() / static_cast<std::size_t>(kMostEdgesPerPixel * width_);
  }

  [[nodiscard]] double length_of(const Edges& list) const {
    double length = 1;
    for (std::size_t i = 0; i < list.size(); i += stride_of(list))
      length +=
          std::hypot(at_[list[i][0]].x - at_[list[i][1]].x, at_[list[i][0]].y - at_[list[i][1]].y);
    return length;
  }

  // Paler where they are many and long, so that the nodes still show.
  [[nodiscard]] std::string lines(const Edges& list, std::string_view stroke, double width) const {
    std::string path;
    for (std::size_t i = 0; i < list.size(); i += stride_of(list)) {
      const Position& from = at_[list[i][0]];
      const Position& to = at_[list[i][1]];
      path += fmt::format("M{:.2f} {:.2f}L{:.2f} {:.2f}", from.x, from.y, to.x, to.y);
    }
    const double opacity = std::clamp(0.2 * width_ * bottom_ / length_of(list), 0.08, 1.0);
    return line_path(path, fmt::format(R"({} stroke-width="{:.2f}" stroke-opacity="{:.2f}")",
                                       stroke, width, opacity));
  }

  // Only on the arcs that are long enough to show one.
  [[nodiscard]] std::string arrows(const Edges& list, std::string_view colour) const {
    if (!is_directed() || list.size() > kMostArrows) return {};
    std::string svg;
    for (const auto& [source, target] : list) {
      const Position& from = at_[source];
      const Position& to = at_[target];
      if (std::hypot(to.x - from.x, to.y - from.y) > 2 * (radius_ + kArrowLength))
        svg += arrow_head(from, to, radius_, kArrowLength);
    }
    return fmt::format("<g fill=\"{}\">{}</g>\n", colour, svg);
  }

  [[nodiscard]] bool has_candidates() const {
    return request_.has_candidates && !drawing_.candidates.empty();
  }

  // The page has a button for them. Where they would bury the network, they start hidden.
  [[nodiscard]] std::string as_candidates(const std::string& svg) const {
    const double room =
        drawing_.raster ? 10 * width_ : std::max(2 * width_, length_of(drawing_.edges) / 2);
    return fmt::format(R"(<g class="candidates" display="{}">{}</g>)",
                       length_of(drawing_.candidates) > room ? "none" : "inline", svg);
  }

  [[nodiscard]] std::string candidates() const {
    if (!has_candidates()) return {};
    return as_candidates(lines(drawing_.candidates, kCandidateStroke, 0.8) +
                         arrows(drawing_.candidates, "#e69f00"));
  }

  // The empty cells are clear, so that the candidates show through.
  [[nodiscard]] std::string image(const Raster& raster) const {
    std::vector<Colour> palette = {{255, 255, 255}, {190, 190, 190}};
    for (int level = Raster::kFirstLevel; level <= UINT8_MAX; ++level)
      palette.push_back(shade_colour(request_.colours.shade_of(shading_.of_level(level))));
    const auto columns = static_cast<std::size_t>(raster.columns);
    return fmt::format(R"(<image x="{:.2f}" y="{}" width="{:.2f}" height="{:.2f}" href="{}"/>)"
                       "\n",
                       (width_ - image_width_) / 2, kTitleHeight + kMargin, image_width_,
                       bottom_ - kTitleHeight - 2 * kMargin,
                       png_address(shading_.cells(), columns, palette));
  }

  [[nodiscard]] std::string dots(const std::vector<std::size_t>& nodes, std::string_view colour,
                                 double radius) const {
    std::string path;
    for (const std::size_t node : nodes)
      path += fmt::format("M{:.2f} {:.2f}h.01", at_[node].x, at_[node].y);
    return line_path(
        path, fmt::format(R"(stroke="{}" stroke-width="{:.1f}" stroke-linecap="round")", colour,
                          2 * radius));
  }

  // One path of dots for each shade keeps a page with many drawings light.
  [[nodiscard]] std::string followers() const {
    std::map<std::size_t, std::vector<std::size_t>> by_shade;
    for (std::size_t node = 0; node < at_.size(); ++node) {
      if (is_follower_[node])
        by_shade[request_.colours.shade_of(shading_.of_node(node))].push_back(node);
    }
    std::string svg;
    for (const auto& [shade, nodes] : by_shade)
      svg += dots(nodes, colour_text(shade_colour(shade)), radius_);
    return svg;
  }

  // A line that is chosen from a list lies on its candidate.
  [[nodiscard]] bool are_listed() const { return !drawing_.candidates.empty(); }
  [[nodiscard]] bool are_many() const { return moves_.size() > kMostMarkedMoves; }

  [[nodiscard]] EdgeLook edge_look() const {
    EdgeLook look{.has_arrow = is_directed()};
    if (are_listed()) {
      look.bend = 0;
      look.width = 2.4;
      look.ring = 0;
    }
    return look;
  }

  // Many edges that may come from any grounded node would be a fan that hides all else, and only
  // their followers matter.
  [[nodiscard]] bool shows_only_targets() const {
    return are_many() && !are_listed() && !grounded_.empty();
  }

  [[nodiscard]] std::string many_moves() const {
    Edges edges;
    std::vector<std::size_t> targets;
    for (const ShownMove& move : moves_) {
      targets.push_back(place_.at(move.nodes.back()));
      edges.push_back({static_cast<std::int64_t>(place_.at(move.nodes.front())),
                       static_cast<std::int64_t>(targets.back())});
    }
    if (result_.leaders || shows_only_targets())
      return dots(targets, kNewColour, std::clamp(30 / std::sqrt(targets.size()), 0.6, 2.2));
    return lines(edges, fmt::format(R"(stroke="{}")", kNewColour), 0.7);
  }

  [[nodiscard]] std::string tip_of(const ShownMove& move) const {
    return fmt::format("{} {}: {}{}{}", new_move_noun(result_), &move - moves_.data() + 1,
                       move.name.empty() ? "" : move.name + ", ", nodes_text(result_, move.nodes),
                       move.cost ? ", at a cost of " + cost_text(*move.cost) : "");
  }

  [[nodiscard]] std::string new_edges() const {
    if (are_many()) return many_moves();
    if (result_.leaders) return {};
    EdgeLook look = edge_look();
    if (look.bend > 0) look.opacity = std::min(1.0, 3 / std::sqrt(moves_.size() + 1));
    std::string svg;
    for (const ShownMove& move : moves_) {
      const Position from = at(move.nodes.front());
      const Position to = at(move.nodes.back());
      // A ring also shows a listed line that is too short to be seen.
      const bool is_short = std::hypot(to.x - from.x, to.y - from.y) < kArrowLength;
      look.ring = !are_listed() || is_short ? radius_ + 2 : 0;
      svg += new_edge(from, to, look, tip_of(move));
    }
    return svg;
  }

  [[nodiscard]] std::string leaders() const {
    if (!result_.leaders || are_many()) return {};
    std::string svg;
    for (const ShownMove& move : moves_)
      svg += diamond_at(at(move.nodes.front()), std::max(radius_, 5.0) + 1, tip_of(move));
    return svg;
  }

  [[nodiscard]] std::string lost_edges() const {
    std::string svg;
    for (std::size_t i = 0; i < removals_.size(); ++i) {
      const std::vector<std::string>& ends = removals_[i].nodes;
      svg += removed_edge(at(ends.front()), at(ends.back()),
                          fmt::format("removal {}: {}", i + 1, nodes_text(result_, ends)));
    }
    for (std::size_t i = outages_.size(); i-- > 0;) {
      const Outage& outage = outages_[i];
      svg += numbered_edge(
          at(outage.source), at(outage.target), i + 1,
          fmt::format("outage {}: {}", i + 1, nodes_text(result_, {outage.source, outage.target})));
    }
    return svg;
  }

  [[nodiscard]] std::string grounded_name() const {
    if (!result_.settings.options.gain) return "grounded";
    return result_.leaders ? "pinned before" : "pinned";
  }

  [[nodiscard]] std::string grounded_nodes() const {
    std::string svg;
    if (grounded_.size() <= kMostSquares) {
      const double half_side =
          grounded_.size() <= kMostLargeSquares ? std::max(radius_, 4.0) : radius_ + 1;
      for (const std::size_t node : grounded_)
        svg += square_at(at_[node], half_side, grounded_name() + ": " + name_of(node));
      return svg;
    }
    std::set<std::pair<std::int64_t, std::int64_t>> cells;
    std::vector<std::size_t> shown;
    std::ranges::copy_if(grounded_, std::back_inserter(shown), [&](std::size_t node) {
      return cells.emplace(std::llround(at_[node].x / 2), std::llround(at_[node].y / 2)).second;
    });
    return dots(shown, kGroundColour, 1);
  }

  [[nodiscard]] std::string slowest_name() const {
    return std::string(measure_of(result_).pick("slowest", "noisiest"));
  }

  [[nodiscard]] std::string slowest_node() const {
    const std::optional<std::size_t> node = shading_.slowest();
    return node ? ring_at(at_[*node], std::max(radius_, 3.0) + 4,
                          slowest_name() + ": " + name_of(*node))
                : "";
  }

  // The slowest node, and then each whole set of nodes that there is room for.
  [[nodiscard]] std::string first_names() const {
    std::vector<std::size_t> all(drawing_.raster ? 0 : at_.size());
    std::iota(all.begin(), all.end(), 0);
    std::vector<std::size_t> nodes;
    if (const std::optional<std::size_t> slowest = shading_.slowest()) nodes.push_back(*slowest);
    // Beside the moves, other names must not get in the way.
    const double most = width_ / kPixelsPerName;
    for (const std::vector<std::size_t>* more : {&chosen_, &grounded_, &std::as_const(all)}) {
      std::vector<std::size_t> longer = nodes;
      std::set<std::size_t> seen(nodes.begin(), nodes.end());
      std::ranges::copy_if(*more, std::back_inserter(longer),
                           [&](std::size_t node) { return seen.insert(node).second; });
      if (static_cast<double>(longer.size()) <=
          (more == &chosen_ || chosen_.empty() ? most : most / 2))
        nodes = std::move(longer);
    }
    Names names({0, kTitleHeight, width_, bottom_}, std::max(radius_, 4.0) + 4);
    for (const std::size_t node : all.size() <= kMostUncoveredNodes && !all.empty() ? all : nodes)
      names.keep_clear(at_[node]);
    for (const Outage& outage : outages_)
      names.keep_clear(middle(at(outage.source), at(outage.target)));
    for (const std::size_t node : nodes) {
      const std::string name = shortened(name_of(node), kMostNameLength);
      const bool is_slowest = node == shading_.slowest();
      names.add(at_[node], is_slowest ? slowest_name() + ": " + name : name, is_slowest);
    }
    return names.svg();
  }

  // An attribute with a line of x, y and name for each node. The grounded and the chosen come
  // first.
  [[nodiscard]] std::string all_names() const {
    if (!request_.lists_names) return {};
    std::set<std::size_t> marked(grounded_.begin(), grounded_.end());
    for (const ShownMove& move : moves_of(result_))
      for (const std::string& label : move.nodes) marked.insert(place_.at(label));
    std::vector<std::size_t> nodes(at_.size());
    std::iota(nodes.begin(), nodes.end(), 0);
    std::stable_partition(nodes.begin(), nodes.end(),
                          [&](std::size_t node) { return marked.contains(node); });
    std::string text;
    for (const std::size_t node : nodes) {
      text +=
          fmt::format("{:.2f}\t{:.2f}\t{}\n", at_[node].x, at_[node].y,
                      detail::printable(shortened(name_of(node), kMostNameLength), /*kept=*/""));
    }
    return fmt::format(R"( data-names="{}")", escaped(text));
  }

  void add_key_of_moves(Keys& keys) const {
    const std::string noun = new_move_noun(result_);
    const bool are_dots = are_many() && (result_.leaders || shows_only_targets());
    keys.add(are_dots && !result_.leaders ? "end of a " + noun : noun,
             result_.leaders || are_dots ? 12 : 35, [&](Position left) {
               if (are_dots)
                 return fmt::format(R"(<circle cx="{}" cy="{}" r="2" fill="{}"/>)", left.x + 6,
                                    left.y, kNewColour);
               if (result_.leaders) return diamond_at({left.x + 6, left.y}, 6, noun);
               return new_edge(left, {left.x + 30, left.y},
                               are_many() ? EdgeLook{0, 0.7, 1, 0} : edge_look(), noun);
             });
  }

  [[nodiscard]] Keys legend() const {
    Keys keys(bottom_, width_);
    keys.add_colours(shading_name(result_, drawing_), request_.colours.least,
                     request_.colours.most);
    if (const std::optional<std::size_t> node = shading_.slowest()) {
      const std::string name =
          slowest_name() + ": " + shortened(name_of(*node), 2 * kMostNameLength);
      keys.add(name, 12, [&](Position left) { return ring_at({left.x + 6, left.y}, 5, name); });
    }
    if (!grounded_.empty())
      keys.add(grounded_name(), 10, [&](Position left) {
        return square_at({left.x + 5, left.y}, 4, grounded_name());
      });
    if (!moves_.empty()) add_key_of_moves(keys);
    if (!removals_.empty())
      keys.add("taken out", 30, [](Position left) {
        return removed_edge(left, {left.x + 30, left.y}, "taken out");
      });
    if (!outages_.empty())
      keys.add("worst outage", 30, [](Position left) {
        return numbered_edge(left, {left.x + 30, left.y}, 1, "worst outage");
      });
    if (has_candidates()) {
      // The name is a part of the sign, so that the two are hidden together.
      keys.add("", 35 + text_width("candidate"), [&](Position left) {
        return as_candidates(
            fmt::format(R"(<path d="M{:.1f} {:.1f}h28" {}/>)", left.x, left.y, kCandidateStroke) +
            svg_text(left.x + 35, left.y + 4, "candidate"));
      });
    }
    if (const std::size_t stride = stride_of(drawing_.edges); stride > 1) {
      keys.add_note(fmt::format("One in {} of the {} old {}s is drawn.", stride,
                                grouped(std::ssize(drawing_.edges)), edge_noun(result_)));
    }
    if (is_directed()) keys.add_note("An arrow points at the node that listens.");
    if (has_candidates() && drawing_.candidate_stride > 1)
      keys.add_note(
          fmt::format("One in {} of the candidates is drawn.", drawing_.candidate_stride));
    return keys;
  }

  const Result& result_;
  const Drawing& drawing_;
  const MapRequest& request_;
  double width_ = request_.width;
  Shading shading_;
  std::vector<Position> at_;
  std::map<std::string_view, std::size_t> place_;
  std::vector<bool> is_follower_;
  std::vector<std::size_t> grounded_;
  // Before the moves, these four are empty.
  std::vector<ShownMove> moves_;
  std::vector<ShownMove> removals_;
  std::vector<Outage> outages_;
  std::vector<std::size_t> chosen_;  // The nodes of those three.
  double bottom_ = 0;
  double image_width_ = 0;
  double radius_ = 0;
};

}  // namespace

std::string draw_network(const Result& result, const Drawing& drawing, const Layout& layout,
                         const MapRequest& request) {
  return Picture(result, drawing, layout, request).document();
}

}  // namespace groundwire::report
