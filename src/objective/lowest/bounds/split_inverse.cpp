#include "objective/lowest/bounds/split_inverse.hpp"

#include <array>

namespace groundwire::objective {

SplitInverse::SplitInverse(LowestEigenvalue& lowest, double s, double least_d)
    : lowest_(lowest), s_(s) {
  set_least_d(least_d);
}

void SplitInverse::set_least_d(double least_d) {
  constexpr double kSolveTolerance = 1e-5;
  // Closer shifts would split more sharply, and cancel more digits.
  constexpr std::array kSpread = {1.0, 1.35, 1.8, 2.4};
  terms_.clear();
  for (const double multiple : kSpread) {
    const double d = multiple * least_d;
    if (terms_.size() < resolvents_.size()) {
      resolvents_[terms_.size()].set_shift(-(s_ + d));
    } else {
      resolvents_.push_back(lowest_.inverse({}, -(s_ + d), kSolveTolerance));
    }
    terms_.push_back({1, d});
    if (!is_direct()) break;
  }
  diagonal_.assign(lowest_.pencil().diagonal().size(), 0);
  for (std::size_t j = 0; j < terms_.size(); ++j) {
    for (std::size_t i = 0; i < terms_.size(); ++i) {
      if (i != j) terms_[j].c *= terms_[i].d / (terms_[i].d - terms_[j].d);
    }
    add_scaled(diagonal_, terms_[j].c, resolvents_[j].diagonal());
  }
}

}  // namespace groundwire::objective
