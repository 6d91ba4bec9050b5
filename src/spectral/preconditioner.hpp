#pragma once

#include <petscksp.h>

#include <vector>

#include "spectral/core.hpp"
#include "spectral/settings.hpp"

namespace groundwire::spectral {

/// Collective. Gives the PC its type, and returns the options that tune it for this core, to be in
/// force while it reads its options and sets itself up. On an expander a smoother alone removes all
/// errors but the nearly constant one.
std::vector<parallel::DefaultOptions::Option> choose_preconditioner(PC pc, PreconditionerKind kind,
                                                                    const Core& core,
                                                                    bool is_expander);

}  // namespace groundwire::spectral
