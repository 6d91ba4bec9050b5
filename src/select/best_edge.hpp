#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "select/candidates.hpp"
#include "spectral/grounded_system.hpp"
#include "spectral/ritz_basis.hpp"

namespace groundwire::select {

/// Eigenvalues that differ by less than this part are equal, and the first label wins.
inline constexpr double kTie = 1e-10;

/// Finds the candidate that truly raises λ most, without an eigenproblem for each. A few vectors
/// bound all at once. The most promising is solved, which tightens the others' bounds, until none
/// can beat the best. Everything is collective.
class BestEdge {
 public:
  struct Choice {
    graph::Node follower;
    double lambda = 0;
  };

  /// Both must outlive this.
  BestEdge(spectral::GroundedSystem& system, const Candidates& candidates);

  [[nodiscard]] Choice find();
  /// Follows the system.
  void join(const graph::Node& follower);

 private:
  void start_basis();
  [[nodiscard]] std::optional<graph::Node> first_of(std::span<const LocalIndex> nodes) const;
  std::optional<graph::Node> prune(std::vector<LocalIndex>& rivals, double lambda);
  double try_edge(const graph::Node& follower, double least_lambda,
                  std::vector<LocalIndex>& rivals);

  spectral::GroundedSystem& system_;
  const Candidates& candidates_;
  spectral::TrackedInverse inverse_;
  spectral::RitzBasis basis_;
  spectral::TrackedInverse::Column column_;
  std::vector<std::uint64_t> neighbourhoods_;                // Hashes, by which twins are known.
  std::vector<LocalIndex> open_;                             // The owned followers that have room.
  double second_ = std::numeric_limits<double>::infinity();  // Bounds G's second eigenvalue.
};

}  // namespace groundwire::select
