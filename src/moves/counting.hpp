// How many designs there are, as logarithms to base 10. They decide whether Optimum is hopeless.
#pragma once

#include <algorithm>
#include <cmath>

#include "moves/selection.hpp"

namespace groundwire::moves {

inline double log10_binomial(double all, double chosen) {
  return (std::lgamma(all + 1) - std::lgamma(chosen + 1) - std::lgamma(all - chosen + 1)) /
         std::log(10.0);
}

/// Of exactly so many moves.
inline double log10_designs(std::span<const Choice> choices, GlobalIndex count) {
  std::vector<long double> ways(count + 1);
  ways[0] = 1;
  for (const Choice& choice : choices) {
    for (GlobalIndex edges = count; edges > 0; --edges) {
      for (GlobalIndex copies = 1; copies <= std::min(edges, choice.copies); ++copies)
        ways[edges] += ways[edges - copies];
    }
  }
  return static_cast<double>(std::log10(ways.back()));
}

/// Within the limits. Under a budget, the costs are rounded to a thousandth of it.
inline double log10_designs(std::span<const Choice> choices, const Limits& limits) {
  constexpr GlobalIndex kSteps = 1000;
  if (!limits.budget) return log10_designs(choices, limits.moves);
  std::vector<long double> ways(kSteps + 1, 1);
  for (const Choice& choice : choices) {
    const GlobalIndex cost =
        choice.move.cost == 0 ? 0 : std::llround(choice.move.cost / limits.funds() * kSteps);
    for (GlobalIndex money = kSteps; money >= cost; --money) {
      const long double without = ways[money];
      for (GlobalIndex copies = 1;
           copies <= std::min(limits.moves, choice.copies) && copies * cost <= money; ++copies)
        ways[money] += cost == 0 ? without : ways[money - copies * cost];
    }
  }
  return std::min(static_cast<double>(std::log10(ways.back())),
                  log10_designs(choices, std::min(limits.moves, std::ssize(choices) / 2)) +
                      std::log10(limits.moves));
}

}  // namespace groundwire::moves
