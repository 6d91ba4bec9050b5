// Directed test graphs, and the slow and obvious reference for them.
#pragma once

#include "support/graphs.hpp"
#include "support/world.hpp"

namespace groundwire::test {

/// The nodes count from 0.
using Arcs = std::vector<Edge>;

/// Collective. Each rank hands in every P-th arc.
Network weighted_network(const Arcs& arcs, bool is_directed);
inline Network directed_network(const Arcs& arcs) { return weighted_network(arcs, true); }

/// A ring through the nodes from `first` on, with random chords in it.
void add_block(Arcs& arcs, Random& random, Id first, Id nodes, Id chords);

/// The dense matrix's least real eigenvalue: the least σ at which A − σ has a pivot that is not
/// positive. Unlike the QR algorithm, that loses no digits where λ is defective.
double dense_lambda(Arcs arcs, const std::vector<Id>& grounded);

/// Replays a result, whose eigenvalues must be as accurate as promised.
void expect_right(Arcs arcs, const Result& result);

/// Collective. Solves with node 0 grounded, and checks.
Result solve_and_check(const Arcs& arcs, const Options& options);

}  // namespace groundwire::test
