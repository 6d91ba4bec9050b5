#pragma once

#include <string>
#include <vector>
#include "groundwire/compare.hpp"
#include "groundwire/input.hpp"
#include "groundwire/result.hpp"

namespace groundwire::report {

std::string summarise(const Result& result);

/// Those of a run whose input and size are set: on what it left out, on the network and on its
/// lists.
std::vector<std::string> list_caveats(const Result& result,
                                      const std::vector<std::string>& on_lists);
/// The line that names the network and gives its size.
std::string describe_network(const Result& result);
/// Sentences on the target, the proofs, the guarantee and sampling, where the result has them.
std::vector<std::string> findings(const Result& result);

std::string summarise(const NetworkInfo& info);
std::string summarise(const InputCounts& input);

std::string summarise(const Comparison& comparison);

}  // namespace groundwire::report
