#pragma once

#include "linalg/basics.hpp"

namespace groundwire::linalg {

struct KrylovRequest {
  int basis = 12;        ///< How many vectors are kept between restarts.
  double tolerance = 0;  ///< For the residual's norm, relative to the eigenvalue or to `scale`.
  double scale = 0;
  /// If set, it gives up after so many, and returns the start with an eigenvalue of 0.
  std::optional<int> most_restarts{};
};

/// Collective. The largest eigenpair, by SLEPc's Krylov-Schur, with a vector of norm 1. Throws if
/// that fails.
Eigenpair largest_eigenpair(const parallel::Comm& comm, const Settings& settings,
                            const Operator& apply, Values start, const KrylovRequest& request);

/// Collective. The operator on the vectors that are orthogonal to `direction`, and 0 along it.
Operator deflated(const parallel::Comm& comm, Operator apply, Values direction);

}  // namespace groundwire::linalg
