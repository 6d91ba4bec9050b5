#include "objective/lowest/bounds/ascent.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace groundwire::objective {

Ascent::Ascent(const parallel::Comm& comm, Function function, Values start, double longest)
    : comm_(comm),
      function_(std::move(function)),
      longest_(longest),
      point_(std::move(start)),
      gradient_(point_.size()),
      value_(function_(point_, gradient_)) {}

// Nocedal's two loops.
Values Ascent::direction() const {
  Values direction = gradient_;
  if (secants_.empty()) return direction;
  Values parts;
  for (const auto& [step, bend, curvature] : secants_)
    linalg::add_scaled(direction,
                       -parts.emplace_back(linalg::dot(comm_, step, direction) / curvature), bend);
  const Secant& latest = secants_.front();
  const double scale = latest.curvature / linalg::dot(comm_, latest.bend, latest.bend);
  for (double& entry : direction) entry *= scale;
  for (std::size_t i = secants_.size(); i-- > 0;) {
    const auto& [step, bend, curvature] = secants_[i];
    linalg::add_scaled(direction, parts[i] - linalg::dot(comm_, bend, direction) / curvature, step);
  }
  return direction;
}

bool Ascent::step() {
  constexpr std::size_t kMemory = 5;
  constexpr int kMostTrials = 6;
  constexpr double kFirstStep = 0.02;
  Values step = direction();
  double largest = 0;
  for (const double entry : step) largest = std::max(largest, std::abs(entry));
  largest = comm_.max(largest);
  const double slope = linalg::dot(comm_, step, gradient_);
  if (!std::isfinite(slope) || slope <= 0) return false;
  double length =
      secants_.empty() ? kFirstStep * longest_ / largest : std::min(1.0, longest_ / largest);
  for (int trial = 0; trial < kMostTrials; ++trial) {
    Values point = point_;
    linalg::add_scaled(point, length, step);
    Values gradient(point.size());
    const double value = function_(point, gradient);
    const double rise = value - value_;
    if (rise > 0) {
      for (double& entry : step) entry *= length;
      linalg::add_scaled(gradient_, -1, gradient);
      if (const double curvature = linalg::dot(comm_, step, gradient_); curvature > 0)
        secants_.push_front({std::move(step), std::move(gradient_), curvature});
      if (secants_.size() > kMemory) secants_.pop_back();
      point_ = std::move(point);
      gradient_ = std::move(gradient);
      value_ = value;
      return true;
    }
    // To the top of the parabola through what is known.
    length *= std::max(0.1, slope * length / (2 * (slope * length - rise)));
  }
  return false;
}

}  // namespace groundwire::objective
