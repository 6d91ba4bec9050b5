#pragma once

#include <string>

#include "groundwire/result.hpp"

namespace groundwire::io {

std::string format_json(const Result& result);
std::string format_json(const NetworkInfo& info);

}  // namespace groundwire::io
