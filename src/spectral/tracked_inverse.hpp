#pragma once

#include <algorithm>

#include "spectral/krylov.hpp"
#include "spectral/resolvent.hpp"

namespace groundwire::spectral {

/// G = A⁻¹ with its diagonal, as edges to ground come and go. All but the accessors are collective.
class TrackedInverse {
 public:
  struct Column {
    Address node;
    NodeVector entries;
    double diagonal = 0;  ///< The node's own entry, on all ranks.
  };

  TrackedInverse(const GroundedMatrix& matrix, const Settings& settings, double tolerance);

  [[nodiscard]] const parallel::Comm& comm() const { return resolvent_.comm(); }
  [[nodiscard]] bool is_direct() const { return resolvent_.is_direct(); }
  [[nodiscard]] double effort() const { return resolvent_.effort(); }
  /// Exact if it is direct or the node's column has been computed; otherwise a lower bound.
  [[nodiscard]] double diagonal(LocalIndex node) const { return std::max(0.0, diagonal_[node]); }

  [[nodiscard]] NodeVector solve(std::span<const double> right_side) {
    return resolvent_.solve(right_side);
  }
  [[nodiscard]] Operator as_operator();
  /// Sets the column of `node`, in storage that can be used again.
  void compute(Address node, Column& column);

  /// Adds a weight at the node of a current column, or with a negative one takes it back. False if
  /// that cancelled so much that all was computed anew, as the caller should do too.
  bool change(const Column& column, double weight);

 private:
  void invert();

  Resolvent resolvent_;
  Address anchor_;
  NodeVector diagonal_;
  double error_growth_ = 1;  // Of rounding errors, since the last inversion.
};

}  // namespace groundwire::spectral
