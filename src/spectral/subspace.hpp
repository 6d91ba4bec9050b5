#pragma once

#include <memory>

#include "spectral/core.hpp"

namespace groundwire::spectral {

/// The span of vectors from recent steps, with the core's pencil projected on it. One edge changes
/// little, so this span nearly holds the next eigenvector and its rivals: it gives SLEPc its start,
/// and takes the slow directions out of the search for a witness. Everything is collective.
class Subspace {
 public:
  /// The core must outlive this. It holds at most `capacity` vectors, and twice their memory.
  Subspace(const Core& core, int capacity);
  ~Subspace();

  /// When it is full, it first shrinks to its lowest Ritz vectors.
  void add(CoreVector vector);
  /// Follows Core::apply.
  void apply(const RankOneChange& change);
  /// Follows Core::load.
  void reload();

  /// The vector with the least Rayleigh quotient. The subspace must not be empty.
  [[nodiscard]] CoreVector lowest();

  /// Prepares the next two for the matrix K − θM. False if it is not positive definite here.
  [[nodiscard]] bool prepare(double theta);
  /// Moves into the solution what the subspace can explain of the residual.
  void absorb(CoreVector& residual, CoreVector& solution) const;
  /// Makes a direction conjugate to the subspace.
  void deflate(CoreVector& direction) const;

 private:
  struct Dense;  // Keeps Eigen out of this header.

  void follow_masses();
  void shrink();

  const Core& core_;
  std::unique_ptr<Dense> dense_;
};

}  // namespace groundwire::spectral
