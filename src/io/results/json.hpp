#pragma once

#include <string>

#include "groundwire/compare.hpp"

namespace groundwire::io {

std::string format_json(const Result& result);
std::string format_json(const Comparison& comparison);
std::string format_json(const NetworkInfo& info);

}  // namespace groundwire::io
