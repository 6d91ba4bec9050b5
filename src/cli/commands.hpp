#pragma once

#include "cli/arguments.hpp"
#include "cli/console.hpp"

namespace groundwire::cli {

/// Collective. Runs solve, evaluate or info, and writes its outputs.
void run_command(const Session& session, const Arguments& arguments, Console& console);

}  // namespace groundwire::cli
