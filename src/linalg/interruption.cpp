#include "linalg/interruption.hpp"

#include <utility>

#include "parallel/petsc.hpp"

namespace groundwire::linalg {

bool Interruption::is_due() {
  try {
    if (!thrown_) settings_.poll(phase_);
  } catch (...) {
    thrown_ = std::current_exception();
  }
  return thrown_ != nullptr;
}

void Interruption::rethrow() {
  if (thrown_) std::rethrow_exception(std::exchange(thrown_, nullptr));
}

void Interruption::watch(EPS eps) {
  const auto test = [](EPS solver, PetscInt iterations, PetscInt most, PetscInt converged,
                       PetscInt wanted, EPSConvergedReason* reason, void* self) {
    const PetscErrorCode code =
        EPSStoppingBasic(solver, iterations, most, converged, wanted, reason, nullptr);
    if (*reason == EPS_CONVERGED_ITERATING && static_cast<Interruption*>(self)->is_due())
      *reason = EPS_CONVERGED_USER;
    return code;
  };
  GROUNDWIRE_PETSC(EPSSetStoppingTestFunction(eps, test, this, nullptr));
}

void Interruption::watch(KSP ksp) {
  const auto test = [](KSP solver, PetscInt iterations, PetscReal norm, KSPConvergedReason* reason,
                       void* plain) {
    Interruption* self = nullptr;
    if (const PetscErrorCode code = KSPGetApplicationContext(solver, &self); code != 0) return code;
    const PetscErrorCode code = KSPConvergedDefault(solver, iterations, norm, reason, plain);
    if (*reason == KSP_CONVERGED_ITERATING && self->is_due()) *reason = KSP_CONVERGED_ITS;
    return code;
  };
  void* plain = nullptr;
  GROUNDWIRE_PETSC(KSPSetApplicationContext(ksp, this));
  GROUNDWIRE_PETSC(KSPConvergedDefaultCreate(&plain));
  GROUNDWIRE_PETSC(KSPSetConvergenceTest(ksp, test, plain, KSPConvergedDefaultDestroy));
}

}  // namespace groundwire::linalg
