#pragma once

#include <memory>
#include <optional>

#include "linalg/inverse/core_inverse.hpp"
#include "linalg/schur/eigensolver.hpp"
#include "linalg/schur/supersolution.hpp"

namespace groundwire::linalg {

/// Follows the core's lowest eigenvector as the core changes, and proves lower bounds on its
/// eigenvalue. All but the accessors are collective.
class CoreSolver {
 public:
  /// The core and the settings must outlive this. `start` is non-negative and not zero. The first
  /// solver completes the profile.
  CoreSolver(const Core& core, Settings& settings, Values start);
  ~CoreSolver();

  [[nodiscard]] const Values& vector() const { return vector_; }
  /// Core::residual of the vector at the shift.
  [[nodiscard]] const Values& residual() const { return residual_; }
  /// All applications of the preconditioner so far, by SLEPc or by a proof.
  [[nodiscard]] GlobalIndex effort() const { return effort_; }

  /// Follows Elimination::apply and Core::apply, with what each has returned.
  void apply(const RankOneChange& whole, const RankOneChange& change);
  /// Comes between Elimination::apply and Core::apply, for a change that grounds a row.
  void ground(const RankOneChange& whole);
  /// Follows Core::move_window.
  void follow_window(bool is_new_shift);

  /// Runs SLEPc. Returns its iterations.
  int improve(double tolerance);

  /// Tries to prove that the core's eigenvalues exceed θ. `quotient` is the vector's.
  [[nodiscard]] bool prove_above(double theta, double quotient);

 private:
  [[nodiscard]] Precondition preconditioner() const;
  void add_response(const RankOneChange& change, const Precondition& precondition);
  void factor_if_proofs_are_slow(int iterations);
  void renew_preconditioner_if_worn();
  [[nodiscard]] double temple_bound(double quotient, double second_eigenvalue) const;

  const Core& core_;
  const Settings& settings_;
  Values vector_;
  Values residual_;
  std::optional<GapBound> gap_;
  bool gap_is_useless_ = false;
  Eigensolver eigensolver_;
  std::unique_ptr<RecycledBasis> basis_;  // An expander needs it only for a supersolution.
  std::optional<DefinitenessTest> test_;
  std::unique_ptr<CoreInverse> factor_;  // Of the core at its shift, once eigenvalues crowd.
  double excess_proof_iterations_ = 0;
  GlobalIndex effort_ = 0;
  int failed_proofs_ = 0;    // Since the last change of the core.
  int step_iterations_ = 0;  // Of SLEPc, since the last move.
  int moves_since_renewal_ = -1;
  double fresh_effort_ = 0;  // Of a step, just after the last renewal.
  double wear_ = 0;          // The effort beyond that since then.
};

}  // namespace groundwire::linalg
