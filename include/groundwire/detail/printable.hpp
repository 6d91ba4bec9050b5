// Users' text on its way to a terminal. It is no part of the interface, and may change.
#pragma once

#include <string>
#include <string_view>

namespace groundwire::detail {

/// The text with all that could steer a terminal spelled out, as in `\x1b`: control characters
/// other than those `kept`, overrides of the writing direction, and bytes that are not UTF-8.
/// A second call changes nothing.
std::string printable(std::string_view text, std::string_view kept = "\n");

}  // namespace groundwire::detail
