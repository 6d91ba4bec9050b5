#pragma once

#include <fmt/format.h>

#include <utility>

#include "groundwire/error.hpp"

namespace groundwire {

/// Throws an Error with a formatted message.
template <class... Args>
[[noreturn]] void fail(ErrorKind kind, fmt::format_string<Args...> text, Args&&... args) {
  throw Error(kind, fmt::format(text, std::forward<Args>(args)...));
}

}  // namespace groundwire
