#pragma once

#include <string>

#include "report/page.hpp"

namespace groundwire::report {

/// The table in lines for a terminal, with its columns aligned.
std::string as_text(const Table& table);

}  // namespace groundwire::report
