#include "spectral/conjugate_gradients.hpp"

#include <algorithm>
#include <utility>

namespace groundwire::spectral {

ConjugateGradients::ConjugateGradients(const Core& core, double theta, Precondition precondition,
                                       CoreVector start, CoreVector start_residual)
    : core_(core),
      theta_(theta),
      precondition_(std::move(precondition)),
      solution_(std::move(start)),
      residual_(std::move(start_residual)),
      direction_(core.owned()),
      work_(core.owned()) {}

bool ConjugateGradients::residual_is_below(double part, const CoreVector& limit) const {
  return core_.comm().all(std::ranges::equal(
      residual_, limit, [part](double entry, double most) { return entry < part * most; }));
}

bool ConjugateGradients::step() {
  precondition_(residual_, work_);
  const double weight = core_.dot(residual_, work_);
  const double carry = last_weight_ > 0 ? weight / last_weight_ : 0;
  last_weight_ = weight;
  const LocalIndex rows = core_.owned();
  for (LocalIndex i = 0; i < rows; ++i) direction_[i] = work_[i] + carry * direction_[i];

  core_.multiply(direction_, work_);
  for (LocalIndex i = 0; i < rows; ++i) work_[i] -= theta_ * core_.masses()[i] * direction_[i];
  const double curvature = core_.dot(direction_, work_);
  const bool is_positive = curvature > 0;
  if (!is_positive) return false;

  const double length = weight / curvature;
  for (LocalIndex i = 0; i < rows; ++i) {
    solution_[i] += length * direction_[i];
    residual_[i] -= length * work_[i];
  }
  return true;
}

}  // namespace groundwire::spectral
