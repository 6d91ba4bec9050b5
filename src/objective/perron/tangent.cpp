// For exact eigenvectors with lᵀMr = 1, the plane has the height lᵀAr and the slopes lᵢrᵢ, as λ is
// concave in the diagonal (Cohen, 1981). The proof needs only that the flows lᵢwᵢⱼrⱼ balance at
// each node. Those of computed vectors do not, and the plane is lifted by what it can cost to take
// the excess out. docs/developers/proofs.md has the argument.
#include "objective/perron/tangent.hpp"

#include <array>
#include <cmath>
#include <limits>

namespace groundwire::objective {
namespace {

// Taking up to `excess` out of an arc's flow f costs at most f, and at most excess²/f.
double cost_of_balancing(const graph::Graph& graph, const linalg::Values& left,
                         linalg::Values right, double excess) {
  graph.halo().copy_to_ghosts(right);
  double cost = 0;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (left[node] == 0) continue;
    graph.for_each_edge(node, [&](LocalIndex source, double weight) {
      const double flow = left[node] * right[source] * weight;
      cost += flow <= excess ? flow : excess * (excess / flow);
    });
  }
  return graph.comm().sum(cost);
}

}  // namespace

DiagonalTangent prove_tangent(const TouchedBlock& block, const linalg::ProvenProduct& right,
                              const linalg::ProvenProduct& left) {
  constexpr double kUnderflows = std::numeric_limits<double>::min();
  constexpr double kMostSlack = 0.01;
  const parallel::Comm& comm = block.graph.comm();
  // The relative errors of a product of two entries, and of a quotient of two sums of such.
  const double slack =
      2 * (right.spread + left.spread) + 8 * std::numeric_limits<double>::epsilon();
  const double margin = 1 + 3 * slack + 2 * block.rounding;
  double norm = 0;
  for (LocalIndex node = 0; node < block.graph.owned(); ++node)
    norm += left.vector[node] * block.masses.mass(node) * right.vector[node];
  norm = comm.sum(norm);
  DiagonalTangent tangent{.slopes = linalg::Values(block.graph.owned())};
  if (!std::isnormal(norm) || !(slack < kMostSlack)) return tangent;

  linalg::Values scaled_left = left.vector;
  // Of the terms of lᵀAr, the positive and the negative ones are summed apart.
  std::array<double, 4> sums{};
  auto& [gains, losses, imbalance, due_to_moves] = sums;
  for (LocalIndex node = 0; node < block.graph.owned(); ++node) {
    if (left.vector[node] == 0) continue;
    scaled_left[node] /= norm;
    const double term = scaled_left[node] * right.product[node];
    const double mirrored = right.vector[node] * (left.product[node] / norm);
    const double error = slack * std::abs(term) + 2 * scaled_left[node] * right.error[node];
    gains += std::max(term, 0.0) + error;
    losses += std::max(-term, 0.0);
    imbalance += std::abs(term - mirrored) + error + slack * std::abs(mirrored) +
                 2 * right.vector[node] * (left.error[node] / norm);
    const double slope = scaled_left[node] * right.vector[node];
    tangent.slopes[node] = slope * margin + kUnderflows;
    due_to_moves += slope * block.added[node];
  }
  comm.sum_each(sums);
  const double underflows = kUnderflows * (1 + linalg::largest_entry(comm, block.diagonal));
  const double excess = (imbalance / 2 + underflows) * margin;
  const double lift = cost_of_balancing(block.graph, scaled_left, right.vector, excess) * margin;
  const double height = ((gains + lift + underflows) * margin - losses) * margin;
  if (!std::isfinite(height)) return {.slopes = linalg::Values(block.graph.owned())};
  tangent.height = height;
  tangent.height_without_moves = height - due_to_moves / margin;
  return tangent;
}

}  // namespace groundwire::objective
