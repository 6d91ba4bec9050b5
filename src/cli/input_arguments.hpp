#pragma once

#include <string>

#include "cli/flags.hpp"
#include "groundwire/input.hpp"

namespace groundwire::cli {

/// What GRAPH may be.
std::string graph_help();

FlagGroup input_flags(ReadOptions& reading);
FlagGroup conversion_flags(std::string& path, std::string& format);

}  // namespace groundwire::cli
