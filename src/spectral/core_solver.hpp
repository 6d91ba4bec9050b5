#pragma once

#include <optional>

#include "spectral/eigensolver.hpp"
#include "spectral/gap_bound.hpp"
#include "spectral/subspace.hpp"

namespace groundwire::spectral {

/// Follows the core's lowest eigenvector as the core changes, and proves lower bounds on its
/// eigenvalue. All but the accessors are collective.
class CoreSolver {
 public:
  /// The core and the settings must outlive this. `start` is non-negative and not zero.
  CoreSolver(const Core& core, const Settings& settings, CoreVector start);

  [[nodiscard]] const CoreVector& vector() const { return vector_; }
  /// Core::residual of the vector at the shift.
  [[nodiscard]] const CoreVector& residual() const { return residual_; }
  /// All applications of the preconditioner so far, by SLEPc or by a proof.
  [[nodiscard]] GlobalIndex effort() const { return effort_; }

  /// Follows Core::apply.
  void apply(const RankOneChange& change);
  /// Follows Core::load.
  void reload();
  /// Follows Core::load_masses.
  void reload_masses() { proven_ = 0; }

  /// Runs SLEPc. Returns its iterations.
  int improve(double tolerance);

  /// Tries to prove that the core's eigenvalues exceed θ. `quotient` is the vector's.
  [[nodiscard]] bool prove_above(double theta, double quotient);

 private:
  [[nodiscard]] ConjugateGradients::Precondition preconditioner() const;
  void renew_preconditioner_if_worn();

  const Core& core_;
  CoreVector vector_;
  CoreVector residual_;
  std::optional<GapBound> gap_;
  bool gap_is_useless_ = false;
  bool is_expander_;
  Eigensolver eigensolver_;
  std::optional<Subspace> subspace_;  // An expander needs it only for a witness.
  GlobalIndex effort_ = 0;
  // What a witness has shown since the masses were loaded. New edges only raise the eigenvalues.
  double proven_ = 0;
  int failed_proofs_ = 0;  // Since the last change of the core.
  GlobalIndex effort_at_last_edge_ = 0;
  int edges_since_renewal_ = -1;
  double fresh_effort_ = 0;  // Of a step, just after the last renewal.
  double wear_ = 0;          // The effort beyond that since then.
};

}  // namespace groundwire::spectral
