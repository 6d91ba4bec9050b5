#pragma once

#include <string>

#include "groundwire/compare.hpp"

namespace groundwire::report {

std::string summarise(const Comparison& comparison);

}  // namespace groundwire::report
