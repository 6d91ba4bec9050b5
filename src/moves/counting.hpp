// How many designs there are, as logarithms to base 10. They decide whether Optimum is hopeless.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>

#include "moves/selection.hpp"

namespace groundwire::moves {

inline double log10_binomial(double all, double chosen) {
  return (std::lgamma(all + 1) - std::lgamma(chosen + 1) - std::lgamma(all - chosen + 1)) /
         std::log(10.0);
}

/// How many designs there are of each total size, as one choice after another is allowed.
/// `size_of(move)` is a whole number, and no choice is taken more often than `most`.
template <class SizeOf>
void count_designs(std::span<const Choice> choices, GlobalIndex most, const SizeOf& size_of,
                   std::vector<long double>& ways) {
  // A design has at most one of these sizes.
  const auto allow = [&](const std::vector<GlobalIndex>& sizes) {
    for (GlobalIndex total = std::ssize(ways) - 1; total >= 0; --total) {
      long double more = 0;
      for (const GlobalIndex size : sizes) more += size <= total ? ways[total - size] : 0;
      ways[total] += more;
    }
  };
  std::map<Group, std::vector<GlobalIndex>> groups;
  for (const auto& [move, copies] : choices) {
    std::vector<GlobalIndex> own;
    std::vector<GlobalIndex>& sizes = move.group == kNoGroup ? own : groups[move.group];
    for (GlobalIndex times = 1; times <= std::min(most, copies); ++times)
      sizes.push_back(times * size_of(move));
    if (!own.empty()) allow(own);
  }
  for (const auto& [group, sizes] : groups) allow(sizes);
}

/// Within the limits. Under a budget, the costs are rounded to a thousandth of it.
inline double log10_designs(std::span<const Choice> choices, const Limits& limits) {
  constexpr GlobalIndex kSteps = 1000;
  std::vector<long double> by_moves(limits.moves + 1);
  by_moves[0] = 1;
  count_designs(
      choices, limits.moves, [](const Move& /*move*/) { return 1; }, by_moves);
  if (!limits.budget) return static_cast<double>(std::log10(by_moves.back()));
  std::vector<long double> by_money(kSteps + 1, 1);
  const auto steps_of = [&](const Move& move) {
    return move.cost == 0 ? 0 : std::llround(move.cost / limits.funds() * kSteps);
  };
  count_designs(choices, limits.moves, steps_of, by_money);
  return static_cast<double>(
      std::log10(std::min(by_money.back(), std::ranges::max(by_moves) * limits.moves)));
}

}  // namespace groundwire::moves
