// What has to be known of the command line's words before, or beside, parsing them.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "cli/syntax.hpp"

namespace groundwire::cli {

/// Moves PETSc's options out, and returns the rest.
std::vector<std::string> take_our_words(std::span<const Syntax> commands,
                                        std::span<const std::string> words,
                                        std::vector<std::string>& petsc_options);

/// Such as " (did you mean --json?)", or nothing if no name is near.
std::string suggest(const std::string& word, std::span<const std::string> names);

}  // namespace groundwire::cli
