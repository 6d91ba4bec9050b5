#pragma once

#include "cli/arguments.hpp"
#include "cli/console.hpp"

namespace groundwire::cli {

/// Collective. Runs a command and writes its outputs. False if a signal cut its design short.
bool run_command(const Session& session, const Arguments& arguments, Console& console);

}  // namespace groundwire::cli
