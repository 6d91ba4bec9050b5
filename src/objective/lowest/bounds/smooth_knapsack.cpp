#include "objective/lowest/bounds/smooth_knapsack.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "objective/lowest/bounds/proofs.hpp"

namespace groundwire::objective {

void SmoothKnapsack::list_bids(const Values& diagonal) {
  // Further moves at a node are left out where they gain little, or are many.
  constexpr double kLeastPart = 0.3;
  constexpr LocalIndex kMostAtOneNode = 5;
  const Limits& limits = selection_.limits();
  bids_.clear();
  for (LocalIndex node = 0; node < selection_.candidates().size(); ++node) {
    const double size = std::max(1 / static_cast<double>(limits.moves),
                                 selection_.candidates().cost(node) / limits.funds());
    const auto gain = [&](LocalIndex earlier) {
      return move_gain(selection_.candidates().weight(node), 1, diagonal[node], earlier);
    };
    for (LocalIndex earlier = 0; earlier < std::min(selection_.room(node), kMostAtOneNode) &&
                                 gain(earlier) >= kLeastPart * gain(0);
         ++earlier)
      bids_.push_back({node, size, gain(earlier) / size});
  }
}

// A bid is taken in the part o/(o + eᵗ). Finds the t at which that spends the budget, by Newton's
// method within a bracket. The price is never negative.
double SmoothKnapsack::clear_market(const Values& odds) {
  constexpr int kMostSteps = 60;
  constexpr double kTolerance = 1e-4;
  double low = -price_;
  double high = 600;
  double t = 0;
  for (int step = 0; step < kMostSteps && high - low > kTolerance; ++step) {
    std::array<double, 2> sums{};
    auto& [spent, slope] = sums;
    const double rival = std::exp(t);
    for (std::size_t i = 0; i < odds.size(); ++i) {
      const double part = odds[i] / (odds[i] + rival);
      spent += bids_[i].size * part;
      slope += bids_[i].size * part * (1 - part);
    }
    selection_.comm().sum_each(sums);
    (spent > 1 ? low : high) = t;
    const double next = t + std::log(spent) * spent / slope;
    if (std::abs(next - t) < kTolerance) return next;
    t = low < next && next < high ? next : (low + high) / 2;
  }
  return t;
}

SmoothKnapsack::Purchase SmoothKnapsack::buy(const Values& x, double norm_squared) {
  constexpr double kMostExponent = 300;
  const double scale = 1 / (norm_squared * temperature_);
  const auto exponent = [&](const Bid& bid) {
    return scale * bid.yield * x[bid.node] * x[bid.node] - price_;
  };
  Values odds(bids_.size());
  std::ranges::transform(bids_, odds.begin(), [&](const Bid& bid) {
    return std::exp(std::clamp(exponent(bid), -kMostExponent, kMostExponent));
  });
  const double t = clear_market(odds);
  const double rival = std::exp(t);
  Purchase purchase{.currents = Values(x.size())};
  std::array<double, 2> sums{};
  auto& [surplus, gains] = sums;
  for (std::size_t i = 0; i < odds.size(); ++i) {
    const Bid& bid = bids_[i];
    surplus +=
        bid.size * (std::log1p(odds[i] / rival) + std::max(0.0, exponent(bid) - kMostExponent));
    const double current = odds[i] / (odds[i] + rival) * bid.size * bid.yield * x[bid.node];
    purchase.currents[bid.node] += current;
    gains += current * x[bid.node];
  }
  selection_.comm().sum_each(sums);
  purchase.value = temperature_ * (price_ + t + surplus);
  purchase.gains = gains / norm_squared;
  price_ = std::clamp(price_ + t, 0.0, 2 * kMostExponent);
  return purchase;
}

}  // namespace groundwire::objective
