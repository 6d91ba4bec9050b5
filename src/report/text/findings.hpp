#pragma once

#include <string>
#include <vector>

#include "groundwire/result.hpp"

namespace groundwire::report {

/// Sentences on the budget, the target, the proofs, the guarantee and sampling, where the result
/// has them.
std::vector<std::string> findings(const Result& result);

}  // namespace groundwire::report
