#pragma once

#include <map>
#include <memory>
#include <optional>

#include "linalg/whole/whole_factor.hpp"
#include "objective/connectivity/laplacian.hpp"

namespace groundwire::objective {

/// The factor of L − shift·M for a connected graph, as its links come and go. A few links that the
/// ordering lacks are outer links; for more, the nodes are ordered anew. All but the accessors are
/// collective.
class ShiftedLaplacian {
 public:
  /// Its arguments must outlive this.
  ShiftedLaplacian(const WholeLaplacian& laplacian, const linalg::Settings& settings,
                   GlobalIndex expected_links)
      : laplacian_(laplacian), settings_(settings), expected_links_(expected_links) {}

  /// Once it is so, nothing else works.
  [[nodiscard]] bool is_too_large() const { return is_too_large_; }
  [[nodiscard]] GlobalIndex core_size() const { return factor_ ? factor_->core_size() : 0; }
  /// Whether the graph is large, and its core a coarse model of it for the low modes.
  [[nodiscard]] bool has_coarse_core() const {
    return expected_links_ > 0 && settings_.options.condense &&
           laplacian_.pencil().graph().nodes() > settings_.tuning.most_mid_size_nodes;
  }
  /// The next ordering has these links too.
  void make_room_for(std::span<const matrix::Update> links) {
    expected_.assign(links.begin(), links.end());
  }
  /// For a change of the graph's own weights.
  void forget_ordering() { factor_.reset(); }

  /// Factors the Laplacian as it is now. Returns how many eigenvalues lie below the shift, or
  /// nothing if rounding hides that, or if it is too large. See WholeFactor::count_below.
  std::optional<GlobalIndex> factor(double shift, double most_cancellation);
  /// From the last call of `factor`. At the shift 0, a right side must add up to 0.
  [[nodiscard]] linalg::WholeFactor& factored() { return *factor_; }

 private:
  using Ends = std::pair<Address, Address>;

  [[nodiscard]] double mass_ratio_limit() const;
  void order();
  std::optional<GlobalIndex> factor_in_present_order(double shift, double most_cancellation);
  [[nodiscard]] std::vector<matrix::Update> outer_links() const;

  const WholeLaplacian& laplacian_;
  const linalg::Settings& settings_;
  GlobalIndex expected_links_;
  std::vector<matrix::Update> expected_;
  std::unique_ptr<linalg::WholeFactor> factor_;
  bool is_too_large_ = false;
  std::map<Ends, double> ordered_;  // The ordering's links, with their weights in the factor.
  std::optional<double> shift_;     // Of the factor.
};

}  // namespace groundwire::objective
