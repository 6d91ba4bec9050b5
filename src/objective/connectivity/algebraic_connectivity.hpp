#pragma once

#include <memory>

#include "objective/objective.hpp"

namespace groundwire::objective {

/// Collective. The objective λ₂: the second smallest eigenvalue of L u = λ M u, for an undirected
/// graph without ground, whose moves are all links. It is tuned for so many of them.
std::unique_ptr<Objective> make_algebraic_connectivity(const graph::GroundedGraph& graph,
                                                       linalg::SolverOptions options,
                                                       const Tuning& tuning,
                                                       GlobalIndex expected_moves);

}  // namespace groundwire::objective
