#pragma once

#include <string>

#include "cli/flags.hpp"
#include "groundwire/input.hpp"

namespace groundwire::cli {

/// What GRAPH may be.
std::string graph_help();

FlagGroup input_flags(ReadOptions& reading);

}  // namespace groundwire::cli
