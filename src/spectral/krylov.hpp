#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "spectral/grounded_matrix.hpp"

namespace groundwire::spectral {

/// Collective. Applies a symmetric matrix.
using Operator = std::function<NodeVector(std::span<const double>)>;

struct KrylovRequest {
  int count = 1;
  int basis = 12;        ///< How many vectors are kept between restarts.
  double tolerance = 0;  ///< For the residual's norm, relative to the eigenvalue or to `scale`.
  double scale = 0;
  std::string options_prefix;
};

/// Collective. The largest eigenpairs, by SLEPc's Krylov-Schur, the largest first and with vectors
/// of norm 1. There are fewer than asked for only if the matrix is smaller. Throws if it fails.
std::vector<Eigenpair> largest_eigenpairs(const parallel::Comm& comm, const Operator& apply,
                                          const NodeVector& start, const KrylovRequest& request);

/// Collective. The operator on the vectors that are orthogonal to `direction`, and 0 along it.
Operator deflated(const parallel::Comm& comm, Operator apply, NodeVector direction);

/// Entries between −1 and 1 on the followers, which depend on the seed and the nodes' keys alone.
NodeVector random_vector(const graph::GroundedGraph& grounded, std::uint64_t seed);

}  // namespace groundwire::spectral
