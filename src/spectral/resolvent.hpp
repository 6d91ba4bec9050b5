#pragma once

#include <memory>
#include <span>

#include "spectral/grounded_matrix.hpp"
#include "spectral/settings.hpp"

namespace groundwire::spectral {

class CoreInverse;
class Factor;

/// G = (A − shift)⁻¹ for a shift below λ, from a copy of A that can be changed. All but the
/// accessors are collective, with the same nodes and numbers on all ranks.
class Resolvent {
 public:
  /// Costs about as much as a condensation. `tolerance` is for a core that is too large to factor.
  Resolvent(const GroundedMatrix& matrix, const Settings& settings, double shift, double tolerance);
  Resolvent(const Resolvent&) = delete;
  Resolvent& operator=(const Resolvent&) = delete;
  ~Resolvent();

  [[nodiscard]] const parallel::Comm& comm() const { return comm_; }
  /// Whether solves and the diagonal are exact but for rounding.
  [[nodiscard]] bool is_direct() const;
  /// The cost of all solves so far, in passes over the local factors. The same on all ranks.
  [[nodiscard]] double effort() const { return effort_; }

  [[nodiscard]] NodeVector solve(std::span<const double> right_side);
  /// Writes G eᵢ.
  void column(Address node, NodeVector& solution);
  /// G's diagonal, or lower bounds on it. The shift must not be positive.
  [[nodiscard]] NodeVector diagonal() const;

  /// Eliminates anew, which also clears the rounding errors of changes.
  void set_shift(double shift);
  /// A negative weight takes back what was added.
  void add_ground(Address node, double weight);

 private:
  void substitute(NodeVector& solution);

  parallel::Comm comm_;
  LocalIndex owned_;
  double tolerance_;
  std::unique_ptr<Factor> factor_;
  std::unique_ptr<CoreInverse> core_;
  std::vector<double> by_position_;
  double pass_nonzeros_ = 0;
  double effort_ = 0;
};

}  // namespace groundwire::spectral
