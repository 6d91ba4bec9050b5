#pragma once

#include <string>

#include "groundwire/result.hpp"

namespace groundwire::report {

std::string summarise(const Result& result);

}  // namespace groundwire::report
