#pragma once

#include <petscksp.h>

#include <memory>
#include <vector>

#include "linalg/preconditioners/multigrid.hpp"

namespace groundwire::linalg {

struct Preconditioner {
  /// To be in force while the PC reads its options and sets itself up.
  std::vector<parallel::DefaultOptions::Option> defaults{};
  std::unique_ptr<Multigrid> multigrid{};  ///< If it is one that follows the moves.
};

/// Collective. Gives the PC the type that the options name or the profile calls for.
Preconditioner choose_preconditioner(PC pc, const Core& core, const Settings& settings);

/// The same for a nonsymmetric M-matrix. Returns the defaults.
std::vector<parallel::DefaultOptions::Option> choose_nonsymmetric_preconditioner(
    PC pc, const Settings& settings);

}  // namespace groundwire::linalg
