#pragma once

#include <string>
#include <vector>

#include "cli/arguments.hpp"
#include "cli/flags.hpp"

namespace groundwire::cli {

struct Syntax {
  Command command;
  std::string name;
  std::string help;
  std::string example;  ///< What follows the command's name.
  std::vector<FlagGroup> groups;
};

/// What GRAPH may be.
std::string graph_help();

/// All commands and their options, which write to `arguments`.
std::vector<Syntax> describe_commands(Arguments& arguments);

}  // namespace groundwire::cli
