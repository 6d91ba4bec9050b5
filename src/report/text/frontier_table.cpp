#include "report/text/frontier_table.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "report/text/moves.hpp"
#include "report/text/words.hpp"

namespace groundwire::report {
namespace {

using MoveTexts = std::multiset<std::string>;

// Such as "adds a, b", or "adds 4 edges".
std::string list_difference(std::string_view verb, std::string_view noun, const MoveTexts& design,
                            const MoveTexts& other) {
  constexpr std::size_t kMostListed = 3;
  std::vector<std::string> texts;
  std::ranges::set_difference(design, other, std::back_inserter(texts));
  if (texts.empty()) return {};
  if (texts.size() > kMostListed)
    return fmt::format("{} {}", verb, counted(std::ssize(texts), noun));
  return fmt::format("{} {}", verb, fmt::join(texts, ", "));
}

std::string describe_step(std::string_view noun, const MoveTexts& before, const MoveTexts& after) {
  const std::string added = list_difference("adds", noun, after, before);
  const std::string dropped = list_difference("drops", noun, before, after);
  return added + (added.empty() || dropped.empty() ? "" : "; ") + dropped;
}

}  // namespace

Table frontier_table(const Result& result, bool is_wide) {
  using Point = const FrontierPoint&;
  const Measure& measure = measure_of(result);
  const bool is_by_money = result.settings.options.budget.has_value();
  Table table;
  const auto add = [&](Table::Column column, const auto& text) {
    table.add_column(std::move(column), result.frontier, text);
  };
  add({is_by_money ? "budget" : "k"}, [](Point point) {
    // A third of 100 needs no twelve digits.
    return cost_text(point.limit < 1 ? point.limit : std::round(point.limit * 1000) / 1000);
  });
  if (result.cost) {
    add({"cost"}, [](Point point) { return cost_text(point.cost); });
    add({move_noun(result) + 's'},
        [](Point point) { return grouped(std::ssize(moves_of(point))); });
  }
  add({std::string(measure.symbol)}, [](Point point) { return value_text(value_of(point)); });
  double previous = initial_of(result);
  add({"change"}, [&](Point point) {
    const double before = std::exchange(previous, value_of(point));
    return measure.merit(before) > 0 ? change_text(previous / before) : "";
  });
  if (std::ranges::any_of(result.frontier,
                          [](Point point) { return bound_of(point).has_value(); })) {
    add({std::string(measure.bound_name())}, [&](Point point) {
      const std::optional<double> bound = bound_of(point);
      return bound ? bound_text(*bound, !measure.is_lowered) : "";
    });
  }
  if (!is_wide) return table;
  MoveTexts design;
  add({"compared with the row above", false}, [&](Point point) {
    const MoveTexts before = std::exchange(design, {});
    for (const ShownMove& move : moves_of(point)) design.insert(move_text(result, move));
    return describe_step(move_noun(result), before, design);
  });
  return table;
}

}  // namespace groundwire::report
