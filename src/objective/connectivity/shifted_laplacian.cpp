#include "objective/connectivity/shifted_laplacian.hpp"

#include <algorithm>
#include <cmath>

namespace groundwire::objective {

// On a road network or a mesh, k links raise λ₂ to a few hundredths of k·d/Σm, with d a usual entry
// of the diagonal. The core keeps each node whose mass over its pivot is about a hundredth of 1/λ₂.
double ShiftedLaplacian::mass_ratio_limit() const {
  constexpr GlobalIndex kMostLinks = 128;
  if (!has_coarse_core()) return linalg::kInfinity;
  double logs = 0;
  for (const double entry : laplacian_.pencil().diagonal()) logs += entry > 0 ? std::log(entry) : 0;
  const double usual =
      std::exp(laplacian_.comm().sum(logs) / static_cast<double>(laplacian_.pencil().followers()));
  return laplacian_.total_mass() /
         (2 * usual * static_cast<double>(std::min(expected_links_, kMostLinks)));
}

void ShiftedLaplacian::order() {
  const parallel::Comm& comm = laplacian_.comm();
  factor_.reset();
  shift_.reset();
  ordered_.clear();
  for (const matrix::Update& link : expected_) ordered_[std::minmax(link.node, link.other)] = 0;
  for (const matrix::Update& link : laplacian_.links())
    ordered_[std::minmax(link.node, link.other)] = 0;
  std::vector<matrix::Update> mine;
  for (const auto& [ends, weight] : ordered_) {
    if (ends.first.rank == comm.rank()) mine.push_back({ends.first, ends.second, 1});
  }
  factor_ = linalg::WholeFactor::make(comm, laplacian_.pencil().subdomain(settings_.tuning), mine,
                                      settings_, mass_ratio_limit());
  is_too_large_ = !factor_;
}

std::vector<matrix::Update> ShiftedLaplacian::outer_links() const {
  std::vector<matrix::Update> outer;
  std::ranges::copy_if(laplacian_.links(), std::back_inserter(outer), [&](const auto& link) {
    return !ordered_.contains(std::minmax(link.node, link.other));
  });
  return outer;
}

std::optional<GlobalIndex> ShiftedLaplacian::factor_in_present_order(double shift,
                                                                     double most_cancellation) {
  Values before;
  for (auto& [ends, weight] : ordered_) before.push_back(std::exchange(weight, 0));
  for (const matrix::Update& link : laplacian_.links()) {
    const auto found = ordered_.find(std::minmax(link.node, link.other));
    if (found != ordered_.end()) found->second += link.weight;
  }
  bool is_the_same = std::exchange(shift_, std::nullopt) == shift;
  Values mine;
  for (auto earlier = before.begin(); const auto& [ends, weight] : ordered_) {
    is_the_same = weight == *earlier++ && is_the_same;
    if (ends.first.rank == laplacian_.comm().rank()) mine.push_back(weight);
  }
  if (!is_the_same) factor_->factor(mine, shift);
  shift_ = shift;
  // Outer links cannot join what the factor has in pieces.
  if (factor_->singular_parts() > (shift == 0 ? 1 : 0)) return std::nullopt;
  factor_->set_outer_links(outer_links());
  return factor_->count_below(most_cancellation);
}

std::optional<GlobalIndex> ShiftedLaplacian::factor(double shift, double most_cancellation) {
  // Each factorisation costs a dense eigenproblem of this order.
  constexpr std::size_t kMostOuterLinks = 64;
  if (is_too_large_) return std::nullopt;
  if (const std::size_t outer = outer_links().size(); factor_ && outer <= kMostOuterLinks) {
    const std::optional<GlobalIndex> count = factor_in_present_order(shift, most_cancellation);
    if (count || outer == 0) return count;
  }
  order();
  return is_too_large_ ? std::nullopt : factor_in_present_order(shift, most_cancellation);
}

}  // namespace groundwire::objective
