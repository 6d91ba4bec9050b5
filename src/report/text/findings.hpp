#pragma once

#include <string>
#include <vector>

#include "groundwire/result.hpp"

namespace groundwire::report {

/// What the moves do to the objective, in one sentence.
std::string answer(const Result& result);

/// Sentences on the budget, the target, the proofs, the guarantee and sampling, where the result
/// has them.
std::vector<std::string> findings(const Result& result);

}  // namespace groundwire::report
