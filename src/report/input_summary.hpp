#pragma once

#include <string>

#include "groundwire/input.hpp"

namespace groundwire::report {

std::string summarise(const NetworkInfo& info);
std::string summarise(const InputCounts& input);

}  // namespace groundwire::report
