// The slow and obvious reference for any network, as an edge is two arcs. It tests whether A − σ
// has only positive pivots, which is so exactly if σ is below λ.
#pragma once

#include "support/graphs.hpp"

namespace groundwire::test {

/// The nodes count from 0. Those at which no arc or loop ends count as grounded.
using Arcs = std::vector<Edge>;

/// Collective. Each rank hands in every P-th arc.
Network weighted_network(const Arcs& arcs, bool is_directed);

/// Whether λ exceeds the floor. That costs a small part of `dense_lambda`.
bool lambda_exceeds(const Arcs& arcs, const std::vector<Id>& grounded, double floor);

/// The least real eigenvalue, by bisection. Unlike the QR algorithm, that loses no digits where λ
/// is defective.
double dense_lambda(const Arcs& arcs, const std::vector<Id>& grounded);

}  // namespace groundwire::test
