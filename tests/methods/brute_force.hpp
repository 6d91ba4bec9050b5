// Small random problems, and their answers by trying everything.
#pragma once

#include <vector>

#include "support/dense.hpp"
#include "support/world.hpp"

namespace groundwire::test {

struct SmallProblem {
  Sketch sketch;
  std::vector<Id> grounded;
  Options options;

  [[nodiscard]] Result solved() const { return solve_and_check(sketch, grounded, options); }
  /// The edges that the options allow after `added`: one to ground for each follower, and then any
  /// between followers, in label order.
  [[nodiscard]] std::vector<Edge> candidates(const std::vector<Edge>& added) const;
  [[nodiscard]] double lambda_with(const std::vector<Edge>& added) const;
  /// Each with the first label among equals. They stop early if the candidates run out.
  [[nodiscard]] std::vector<Edge> greedy(Id edges) const;
  [[nodiscard]] std::vector<Edge> optimum(Id edges) const;
};

/// A connected graph of about that size, rich in symmetries and blocks.
Sketch small_graph(Random& random, Id nodes);

/// Some seeds give weights, candidate lists and caps. k is as asked for, unless there are fewer
/// candidates.
SmallProblem small_problem(int seed, Id nodes, Id k);

/// Merges repeats and gives each edge a weight, spread evenly over so many orders of magnitude.
void weigh(Sketch& sketch, Random& random, double orders);

std::vector<Id> targets_of(const std::vector<Edge>& edges);

}  // namespace groundwire::test
