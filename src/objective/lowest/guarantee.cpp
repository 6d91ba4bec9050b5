// With n nodes, s of them grounded, and λ₂ that of the followers' own Laplacian, the paper has
// γ ≥ t²/(sn) and α ≤ 1 − t²/(sn), where t = 1 − 2s√(n − s)/λ₂. That means something only if t > 0.
#include <algorithm>
#include <cmath>

#include "objective/lowest/lowest_eigenvalue.hpp"

namespace groundwire::objective {
namespace {

// SLEPc finds the largest eigenvalue of top − L, without the constant vector.
double second_eigenvalue(const LowestEigenvalue& lowest, double largest_degree) {
  const matrix::Pencil pencil(lowest.graph());
  const double top = 2 * largest_degree;
  const auto mirrored = [&](std::span<const double> vector) {
    Values product = pencil.multiply({vector.begin(), vector.end()}, top).value;
    for (std::size_t node = 0; node < product.size(); ++node)
      product[node] = pencil.ground()[node] * vector[node] - product[node];
    return product;
  };
  const linalg::Operator without_constant =
      linalg::deflated(pencil.comm(), mirrored, pencil.ones());
  return std::max(0.0, top - lowest
                                 .largest_eigenpair(without_constant, pencil.random_vector(),
                                                    {.basis = 24, .tolerance = 1e-10})
                                 .lambda);
}

}  // namespace

GreedyGuarantee LowestEigenvalue::guarantee(const Candidates& candidates) {
  if (candidates.are(Question::leaders) || candidates.are(Question::listed_edges)) return {};
  const graph::GroundedGraph& grounded = graph();
  if (grounded.graph().is_weighted() || pencil_.has_masses() || !candidates.are_plain() ||
      grounded.followers() < 2 || grounded.floating() > 0) {
    return {{},
            "There is no guarantee: the paper's is for two or more followers, edges from grounded "
            "nodes, no weights, no prices and no limit for each node."};
  }
  const auto followers = static_cast<double>(grounded.followers());
  double least_degree = followers;
  double largest_degree = 0;
  for (LocalIndex node = 0; node < grounded.graph().owned(); ++node) {
    if (!grounded.is_follower(node)) continue;
    const double degree = grounded.graph().degree(node) - grounded.grounded_degree(node);
    least_degree = std::min(least_degree, degree);
    largest_degree = std::max(largest_degree, degree);
  }
  const auto leaders = static_cast<double>(grounded.grounded().size());
  const double needed = 2 * leaders * std::sqrt(followers);
  // Fiedler's bound spares sparse graphs an eigenproblem.
  const double at_most = grounded.comm().min(least_degree) * followers / (followers - 1);
  const double lambda_2 =
      at_most <= needed ? at_most : second_eigenvalue(*this, grounded.comm().max(largest_degree));
  if (lambda_2 <= needed * (1 + 1e-9)) {
    return {{},
            fmt::format("There is no guarantee: the paper's bounds need λ₂ of the followers' own "
                        "Laplacian above {:.4g}, and it is {}{:.4g}.",
                        needed, at_most <= needed ? "at most " : "", lambda_2)};
  }
  const double gamma = std::pow(1 - needed / lambda_2, 2) / (leaders * (leaders + followers));
  const double alpha = 1 - gamma;
  const double ratio = -std::expm1(-alpha * gamma) / alpha;
  return {Guarantee{lambda_2, gamma, alpha, ratio},
          fmt::format("By the paper's bounds γ ≥ {:.3g} and α ≤ {:.6g}, Greedy gains at least "
                      "{:.3g}% of what the best edges would.",
                      gamma, alpha, 100 * ratio)};
}

}  // namespace groundwire::objective
