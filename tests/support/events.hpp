// Which paths the library has taken, as PETSc's log of events shows it.
#pragma once

#include <petsclog.h>

#include "parallel/petsc.hpp"
#include "support/world.hpp"

namespace groundwire::test {

/// Watches one parallel::LoggedPhase from now on.
class Watched {
 public:
  explicit Watched(const char* name) {
    GROUNDWIRE_PETSC(PetscLogDefaultBegin());
    GROUNDWIRE_PETSC(PetscLogEventRegister(name, PETSC_OBJECT_CLASSID, &event_));
    before_ = count();
  }

  /// Collective. On any rank.
  [[nodiscard]] bool has_run() const { return world().any(count() > before_); }

 private:
  [[nodiscard]] int count() const {
    PetscEventPerfInfo info{};
    GROUNDWIRE_PETSC(PetscLogEventGetPerfInfo(/*stage=*/0, event_, &info));
    return info.count;
  }

  PetscLogEvent event_ = 0;
  int before_ = 0;
};

}  // namespace groundwire::test
