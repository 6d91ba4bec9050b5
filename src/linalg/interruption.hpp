#pragma once

#include <slepceps.h>

#include <exception>
#include <string_view>

#include "linalg/basics.hpp"

namespace groundwire::linalg {

/// Calls the poll in each iteration of PETSc's and SLEPc's solvers. What it throws cannot pass
/// through their C, so they are told to stop, and it is kept for `rethrow`. All is collective.
class Interruption {
 public:
  /// The settings must outlive this, and this the solves that it watches.
  Interruption(const Settings& settings, std::string_view phase)
      : settings_(settings), phase_(phase) {}
  Interruption(const Interruption&) = delete;
  Interruption& operator=(const Interruption&) = delete;
  ~Interruption() = default;

  void watch(EPS eps);
  void watch(KSP ksp);
  /// To be called after each solve, before its outcome is looked at.
  void rethrow();

 private:
  [[nodiscard]] bool is_due();

  const Settings& settings_;
  std::string_view phase_;
  std::exception_ptr thrown_;
};

}  // namespace groundwire::linalg
