#pragma once

#include <petsclog.h>

#include <chrono>

#include "parallel/petsc.hpp"

namespace groundwire::parallel {

/// Wall time on this rank.
class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Shows the enclosing scope as an event in PETSc's -log_view. Names have at most 16 characters.
class LoggedPhase {
 public:
  explicit LoggedPhase(const char* name) {
    // Registering a known name again returns its event.
    GROUNDWIRE_PETSC(PetscLogEventRegister(name, PETSC_OBJECT_CLASSID, &event_));
    GROUNDWIRE_PETSC(PetscLogEventBegin(event_, nullptr, nullptr, nullptr, nullptr));
  }
  LoggedPhase(const LoggedPhase&) = delete;
  LoggedPhase& operator=(const LoggedPhase&) = delete;
  ~LoggedPhase() {
    static_cast<void>(PetscLogEventEnd(event_, nullptr, nullptr, nullptr, nullptr));
  }

 private:
  PetscLogEvent event_ = 0;
};

}  // namespace groundwire::parallel
