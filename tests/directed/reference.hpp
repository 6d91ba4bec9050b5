// Directed test graphs, and the check of a result on them.
#pragma once

#include "support/arcs.hpp"
#include "support/world.hpp"

namespace groundwire::test {

inline Network directed_network(const Arcs& arcs) { return weighted_network(arcs, true); }

/// A ring through the nodes from `first` on, with random chords in it.
void add_block(Arcs& arcs, Random& random, Id first, Id nodes, Id chords);

/// Replays a result, whose eigenvalues must be as accurate as promised.
void expect_right(Arcs arcs, const Result& result);

/// Collective. Solves with node 0 grounded, and checks.
Result solve_and_check(const Arcs& arcs, const Options& options);

}  // namespace groundwire::test
