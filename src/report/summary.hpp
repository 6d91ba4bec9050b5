#pragma once

#include <string>
#include <vector>

#include "groundwire/result.hpp"

namespace groundwire::report {

std::string summarise(const Result& result);

/// The line that names the network and gives its size.
std::string describe_network(const Result& result);
/// Sentences on the target, the proofs, the guarantee and sampling, where the result has them.
std::vector<std::string> findings(const Result& result);

}  // namespace groundwire::report
