// A MATPOWER case is a MATLAB program. We follow its arithmetic, and forget each value that another
// kind of statement sets. That is an error only where the graph depends on the value.
#pragma once

#include "io/formats/matlab.hpp"

namespace groundwire::io {

// The columns that make the graph, from 1 as in the manual.
constexpr int kBus = 1, kBusType = 2;
constexpr int kGenStatus = 8, kPmax = 9, kPmin = 10;
constexpr int kToBus = 2, kReactance = 4, kTap = 9, kBranchStatus = 11;

struct CaseTables {
  std::optional<matlab::Matrix> bus, gen, branch;
  std::vector<std::string> bus_names;  ///< Empty unless one statement lists them all.
};

/// The tables as they are when the program ends. Throws a LineFault about `line`.
CaseTables follow_case(const std::vector<matlab::Statement>& statements, std::int64_t& line);

}  // namespace groundwire::io
