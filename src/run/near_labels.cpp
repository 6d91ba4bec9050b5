#include "run/near_labels.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "groundwire/detail/text.hpp"
#include "io/text/lines.hpp"
#include "io/text/numbers.hpp"
#include "parallel/exchange.hpp"

namespace groundwire::detail {
namespace {

constexpr std::size_t kMostSuggestions = 3;
constexpr std::size_t kMostEdits = 3;

std::string name_nearest(const std::vector<std::string>& labels) {
  std::vector<std::string> shown(labels.size());
  std::ranges::transform(labels, shown.begin(), io::excerpt);
  return labels.empty() ? "" : fmt::format("nearest: {}", fmt::join(shown, ", "));
}

std::vector<std::string> nearest_texts(std::span<const std::string> labels,
                                       std::string_view unknown) {
  const std::string wanted = io::to_lower(io::trim(unknown));
  const std::size_t most = std::clamp<std::size_t>(wanted.size() / 3, 1, kMostEdits);
  std::vector<std::pair<std::size_t, std::string_view>> near;
  for (const std::string& label : labels) {
    const std::string lower = io::to_lower(label);
    const bool is_a_side =
        label.size() == unknown.size() + 2 && label[1] == ':' && label.ends_with(unknown);
    const std::size_t distance = is_a_side ? 0 : detail::edit_distance(wanted, lower, most);
    const bool is_a_part = wanted.size() > kMostEdits && lower.find(wanted) != std::string::npos;
    if (distance <= most || is_a_part) near.emplace_back(std::min(distance, most + 1), label);
  }
  std::ranges::sort(near);
  std::vector<std::string> nearest;
  for (const auto& [distance, label] : near) {
    if (nearest.size() < kMostSuggestions && distance == near.front().first)
      nearest.emplace_back(label);
  }
  return nearest;
}

std::string suggest_integers(const graph::Graph& graph, std::string_view unknown) {
  constexpr graph::Key kLowest = std::numeric_limits<graph::Key>::min();
  constexpr graph::Key kHighest = std::numeric_limits<graph::Key>::max();
  std::optional<graph::Key> wanted = io::to_integer(io::trim(unknown));
  if (const auto real = io::to_real(unknown); !wanted && real && std::abs(*real) < 1e15)
    wanted = std::llround(*real);
  graph::Key lowest = kHighest;
  graph::Key highest = kLowest;
  graph::Key below = kLowest;
  graph::Key above = kHighest;
  for (const graph::Key key : graph.keys()) {
    lowest = std::min(lowest, key);
    highest = std::max(highest, key);
    if (wanted && key <= *wanted) below = std::max(below, key);
    if (wanted && key >= *wanted) above = std::min(above, key);
  }
  const parallel::Comm& comm = graph.comm();
  lowest = comm.min(lowest);
  highest = comm.max(highest);
  below = comm.max(below);
  above = comm.min(above);
  std::string range = fmt::format("the labels are integers from {} to {}", lowest, highest);
  if (!wanted) return range;
  if (*wanted == 0 && lowest == 1)
    return range + ": do yours count from 0, and so are all one too low?";
  if (lowest == 0 && *wanted > highest && *wanted - 1 == highest) {
    return range + ": do yours count from 1, and so are all one too high?";
  }
  if (*wanted < lowest || *wanted > highest) return range;
  if (below == above) return name_nearest({std::to_string(below)});
  return name_nearest({std::to_string(below), std::to_string(above)});
}

}  // namespace

std::string suggest_labels(const graph::Labels& labels, const graph::Graph& graph,
                           std::string_view unknown) {
  std::string hint;
  if (labels.is_text()) {
    const std::vector<std::string> nearest = nearest_texts(
        parallel::gather_strings(graph.comm(), nearest_texts(labels.slice(), unknown)), unknown);
    // The label itself is there if its component was left out.
    if (std::ranges::find(nearest, unknown) == nearest.end()) hint = name_nearest(nearest);
    if (!hint.empty() && nearest.front().starts_with(fmt::format("{},", unknown)))
      hint += "; in a list, a label with a comma needs double quotes";
  } else {
    hint = suggest_integers(graph, unknown);
  }
  return hint.empty() ? hint : fmt::format(" ({})", hint);
}

}  // namespace groundwire::detail
