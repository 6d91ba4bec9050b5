#pragma once

#include <slepceps.h>

#include <optional>

#include "linalg/interruption.hpp"
#include "linalg/preconditioners/multigrid.hpp"
#include "linalg/schur/core.hpp"

namespace groundwire::linalg {

/// SLEPc on the core, with its preconditioner. Everything is collective.
class Eigensolver {
 public:
  /// The core and the settings must outlive this.
  Eigensolver(const Core& core, const Settings& settings);
  Eigensolver(const Eigensolver&) = delete;
  Eigensolver& operator=(const Eigensolver&) = delete;
  ~Eigensolver() = default;

  /// Moves the vector towards the lowest eigenvector and makes it non-negative. It stops when an
  /// iteration gains less than the relative `tolerance`, which guarantees nothing: a stalled
  /// iteration looks converged. Returns the number of iterations.
  int improve(Values& vector, double tolerance);

  /// Applies the preconditioner, which approximates (K − shift·M)⁻¹.
  void precondition(const Values& residual, Values& correction) const;

  /// Follows Elimination::apply, if the preconditioner can.
  void apply(const RankOneChange& change) {
    if (multigrid_) multigrid_->apply(change);
  }
  /// Makes it anew. Any other preconditioner misses the changes of the core until then.
  void renew_preconditioner() { configure(); }

 private:
  static PetscErrorCode estimate_error(EPS eps, PetscScalar eigenvalue, PetscScalar imaginary,
                                       PetscReal residual_norm, PetscReal* error, void* context);
  void set_up(std::string_view type);
  void configure();
  [[nodiscard]] bool try_solve(Vec start, double tolerance);

  const Core& core_;
  const Settings& settings_;
  Interruption interruption_{settings_, "finding the eigenvalue"};
  std::unique_ptr<Multigrid> multigrid_;
  parallel::Handle<EPS, EPSDestroy> eps_;
  PC pc_ = nullptr;  // It belongs to eps_.
  parallel::Vector spare_start_;
  std::optional<double> users_tolerance_;
  bool stops_by_gain_ = false;
  // The state of estimate_error.
  double last_eigenvalue_ = 0;
  double last_gain_ = 0;
  int estimates_ = 0;
  int longest_run_ = 0;
};

}  // namespace groundwire::linalg
