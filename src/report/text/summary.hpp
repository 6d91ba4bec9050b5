#pragma once

#include <string>
#include <vector>
#include "groundwire/compare.hpp"
#include "groundwire/input.hpp"
#include "groundwire/result.hpp"

namespace groundwire::report {

std::string summarise(const Result& result);

/// The caveat for a run that ends with λ = 0, or none.
std::vector<std::string> list_caveats(const Result& result);
/// The line that names the network and gives its size.
std::string describe_network(const Result& result);

std::string summarise(const NetworkInfo& info);
std::string summarise(const InputCounts& input);

std::string summarise(const Comparison& comparison);

/// The caveat for a result whose removals have cut off so many followers.
std::string explain_cut(const Result& result, std::int64_t followers);

/// The caveat for a λ that is confirmed only to that relative error. `name` says which λ it is.
std::string explain_bracket(std::string_view name, double lambda, double epsilon);

}  // namespace groundwire::report
