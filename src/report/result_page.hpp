#pragma once

#include <string>

#include "groundwire/result.hpp"

namespace groundwire::report {

std::string result_page(const Result& result);

}  // namespace groundwire::report
