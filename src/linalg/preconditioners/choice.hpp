#pragma once

#include <petscksp.h>

#include <vector>

#include "linalg/schur/core.hpp"

namespace groundwire::linalg {

/// Collective. Gives the PC the type that the options name or the profile calls for, and returns
/// the options that tune it, to be in force while it reads its options and sets itself up.
std::vector<parallel::DefaultOptions::Option> choose_preconditioner(PC pc, const Core& core,
                                                                    const Settings& settings);

}  // namespace groundwire::linalg
