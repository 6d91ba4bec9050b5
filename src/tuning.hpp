// The thresholds that choose between two ways of doing a job, or that limit a job's size. They are
// set for large networks; tests lower them, to take every path on a small one. A constant that only
// steers one iteration stands beside that iteration.
#pragma once

#include <cstdint>

namespace groundwire {

struct Tuning {
  // The profile of a graph.
  /// With a follower of this degree, a graph is more like the web than like roads or a mesh.
  std::int64_t hub_degree = 100;
  /// A core is an expander if so many Jacobi iterations solve a linear system on it.
  int expander_iterations = 25;
  /// Below this a full AMG is set up in no time anyway.
  std::int64_t least_expander_nonzeros = 100'000;

  // Elimination.
  /// A node with more neighbours is never eliminated, so its edges can be cut at no cost.
  std::int64_t most_eliminated_degree = 300;
  /// Each rank leaves SLEPc a problem of a size that it accepts.
  std::int64_t least_core_rows = 16;
  /// A node stays in the core if its mass over its pivot exceeds this over the expected λ.
  double mass_ratio_limit = 0.005;
  /// The nodes are ordered anew when λ passes so many times what was expected.
  double outgrown = 4;

  /// Twins of this degree or more are merged, if that takes more than this part of all edges away.
  std::int64_t least_twin_degree = 8;
  double least_twin_part = 0.25;

  // Eigenpairs.
  /// LOBPCG needs five rows for each vector and breaks down easily on a few more, and a multigrid
  /// has nothing to coarsen. So SLEPc's dense solver takes a core this small.
  std::int64_t most_lapack_rows = 9;
  /// Accuracy is nearly free on a core this small, and keeps close scores in their true order.
  std::int64_t small_core_nonzeros = 5000;
  /// Every rank factors a multigrid level of this size as a dense matrix.
  std::int64_t most_coarsest_rows = 150;
  /// Setting up a preconditioner costs as much as applying it so many times.
  double renewal_effort = 15;
  /// Temple's bound is the cheaper proof if the second eigenvalue is so many times the first.
  double useful_gap = 1.3;
  /// The test for definiteness splits the core into about so many pieces. Every rank solves a
  /// system with a row for each, so the test is left out where the ranks' rows fall into too many.
  std::int64_t wanted_pieces = 200;
  std::int64_t most_pieces = 5000;
  /// Once proofs have taken so many iterations beyond the usual few, a factor preconditions them.
  double most_proof_iterations = 100;
  /// After so many solves on the core that leave λ unconfirmed, the inverse takes over.
  int most_attempts = 40;

  // Linear solves. Every rank factors a core within these limits; a larger one is iterated on.
  std::int64_t most_gathered_rows = 100'000;
  std::int64_t most_gathered_couplings = 2'000'000;
  double most_gathered_factor = 6e6;
  double most_gathered_updates = 2e9;
  /// The inverse is made anew when moves may have cancelled so large a factor.
  double most_error_growth = 1e5;

  // Methods.
  /// Where a move raises λ more times than this, the inverse has too few digits left to judge it.
  double most_judged_rise = 1e7;
  /// After so many candidates for one move, greedy settles for one within ε of the best.
  int most_direct_trials = 500;
  int most_iterative_trials = 12;
  /// Up to this size refine searches longer, and compare includes greedy.
  std::int64_t most_mid_size_nodes = 150'000;
  /// Above it, refine searches among the core's nodes, if there are so many for each move.
  std::int64_t least_core_nodes_for_a_move = 20;
  /// Up to this size betweenness and closeness are exact, and compare looks at all trials first.
  std::int64_t most_small_nodes = 20'000;
  /// Up to this size `any_edge` offers all pairs of followers. Above it, it offers no more pairs.
  std::int64_t most_any_edge_nodes = 500;
  /// An ordering leaves room for so many links that may be chosen later.
  std::int64_t planned_links = 1000;
  /// Optimum holds two dense matrices for each depth of its search.
  std::int64_t most_optimum_followers = 2000;
  double most_optimum_entries = 5e7;
  /// Optimum's operations if no branch were cut: some minutes on each rank; in compare, seconds.
  double most_optimum_work = 2e11;
  double most_compared_work = 3e9;
  /// Where each point of a curve is a run, compare solves all up to this product of k and nodes.
  std::int64_t most_whole_curve_work = 1'000'000;

  // Progress.
  /// A long phase reports, and asks whether to stop, after so long without news.
  double seconds_between_reports = 0.5;
  /// A search that is stopped spends so long on the eigenvalue after each edge of its design.
  double seconds_after_stop = 1;
  /// So long after a stop, an eigenvalue that is still not confirmed is left as an upper bound.
  double seconds_to_give_up = 2;
};

}  // namespace groundwire
