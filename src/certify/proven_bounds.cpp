#include "certify/proven_bounds.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "certify/edge_gains.hpp"

namespace groundwire::certify {

using spectral::NodeVector;

ProvenBounds::ProvenBounds(const spectral::GroundedMatrix& matrix,
                           const select::Candidates& candidates)
    : matrix_(matrix),
      candidates_(candidates),
      rounding_(1e-12 + 8 * std::numeric_limits<double>::epsilon() *
                            static_cast<double>(matrix.graph().nodes() + matrix.graph().edges())) {}

double ProvenBounds::at(GlobalIndex edges) const {
  return edges < std::ssize(bounds_) ? bounds_[edges] : std::numeric_limits<double>::infinity();
}

void ProvenBounds::record(GlobalIndex edges, double bound) {
  while (std::ssize(bounds_) <= edges) bounds_.push_back(std::numeric_limits<double>::infinity());
  if (bound > 0) bounds_[edges] = std::min(bounds_[edges], bound);
}

// λ is at most any entry of the diagonal, and k edges leave one of any k + 1 followers alone.
void ProvenBounds::by_diagonal(GlobalIndex edges) {
  std::vector<double> lowest;
  double fullest = std::numeric_limits<double>::infinity();
  for (LocalIndex node = 0; node < matrix_.diagonal().size(); ++node) {
    if (!matrix_.graph().is_follower(node)) continue;
    fullest = std::min(fullest, lowest.emplace_back(matrix_.diagonal()[node]) +
                                    candidates_.weight() * candidates_.room(node));
  }
  const auto keep_lowest = [&] {
    const GlobalIndex count = std::min(edges + 1, std::ssize(lowest));
    std::ranges::partial_sort(lowest, lowest.begin() + count);
    lowest.resize(count);
  };
  keep_lowest();
  lowest = matrix_.comm().gather(lowest);
  keep_lowest();
  matrix_.comm().broadcast_range(lowest);
  fullest = matrix_.comm().min(fullest);
  for (GlobalIndex count = 0; count <= edges; ++count) {
    record(count, (1 + rounding_) *
                      (count < std::ssize(lowest) ? std::min(fullest, lowest[count]) : fullest));
  }
}

// λ ≤ (vᵀAv + ΣWvᵢ²)/vᵀv.
void ProvenBounds::by_quotient(const NodeVector& vector, GlobalIndex edges) {
  const graph::GroundedGraph& grounded = matrix_.graph();
  NodeVector known = vector;
  grounded.graph().halo().copy_to_ghosts(known);
  double energy = 0;
  for (LocalIndex node = 0; node < vector.size(); ++node) {
    if (!grounded.is_follower(node)) continue;
    grounded.graph().for_each_edge(node, [&](LocalIndex other, double weight) {
      const bool is_shared = grounded.is_follower(other);
      const double drop = known[node] - (is_shared ? known[other] : 0);
      energy += (is_shared ? 0.5 : 1) * weight * drop * drop;
    });
  }
  energy = matrix_.comm().sum(energy);
  const double scale = (1 + rounding_) / spectral::dot(matrix_.comm(), vector, vector);
  const std::vector<double> sums = largest_gain_sums(candidates_, edges, vector);
  for (GlobalIndex count = 0; count <= edges; ++count)
    record(count, (energy + sums[count]) * scale);
}

// λ ≤ bᵀb/(bᵀx − Σ gains) − σ. It takes x as exact, and b as known to within the product's error.
NodeVector ProvenBounds::by_load(const NodeVector& x, double sigma, const NodeVector& diagonal,
                                 GlobalIndex edges) {
  auto [b, error] = matrix_.multiply(x, -sigma);
  std::array<double, 3> sums{};
  auto& [norm_squared, energy, negatives] = sums;
  for (std::size_t node = 0; node < b.size(); ++node) {
    norm_squared += (b[node] + error[node]) * (b[node] + error[node]);
    energy += (b[node] - error[node]) * x[node];
    negatives += b[node] >= error[node] && x[node] >= 0 ? 0 : 1;
  }
  matrix_.comm().sum_each(sums);
  if (negatives > 0) return b;
  const std::vector<double> gains = largest_gain_sums(candidates_, edges, x, diagonal);
  for (GlobalIndex count = 0; count <= edges; ++count) {
    const double left = energy * (1 - rounding_) - gains[count] * (1 + 3 * rounding_);
    if (left > 0) record(count, norm_squared * (1 + rounding_) / left - sigma);
  }
  return b;
}

}  // namespace groundwire::certify
