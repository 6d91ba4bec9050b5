#pragma once

#include "graph/grounded_graph.hpp"
#include "linalg/basics.hpp"
#include "linalg/directed/root.hpp"

namespace groundwire::objective {

/// A plane that λ is proven never to rise above, whatever is added to the diagonal. An arc from a
/// follower does no more than one from a grounded node, so the plane holds for those too.
struct DiagonalTangent {
  /// At the present matrix. It is infinite if nothing could be proven.
  double height = linalg::kInfinity;
  /// Where the moves that add ground are taken back.
  double height_without_moves = linalg::kInfinity;
  linalg::Values slopes{};  ///< By owned node.
};

/// The block of a matrix that a tangent touches. The vectors go by owned node.
struct TouchedBlock {
  const graph::Graph& graph;
  const graph::GroundedGraph& masses;  ///< It has the same nodes.
  const linalg::Values& diagonal;
  const linalg::Values& added;  ///< The ground that is due to moves.
  /// Bounds the relative error of any sum of positive terms over the nodes, arcs and moves.
  double rounding = 0;
};

/// Collective. From any two vectors that are positive on the block, at most 1, and 0 elsewhere. The
/// nearer they are to its eigenvectors, the nearer is the height to λ.
DiagonalTangent prove_tangent(const TouchedBlock& block, const linalg::ProvenProduct& right,
                              const linalg::ProvenProduct& left);

}  // namespace groundwire::objective
