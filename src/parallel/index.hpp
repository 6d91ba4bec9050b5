#pragma once

#include <compare>
#include <cstdint>
#include <limits>
#include <utility>

#include "parallel/error.hpp"

namespace groundwire {

/// A position in one rank's arrays.
using LocalIndex = std::uint32_t;
/// A position or a count over all ranks.
using GlobalIndex = std::int64_t;

inline constexpr LocalIndex kNoIndex = std::numeric_limits<LocalIndex>::max();

/// Where an item lives.
struct Address {
  int rank = 0;
  LocalIndex index = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the defaulted comparison.
  auto operator<=>(const Address&) const = default;
};

/// Converts a size to a narrower index type, or throws if it does not fit.
template <class To, class From>
To narrow(From value) {
  if (!std::in_range<To>(value)) {
    fail(ErrorKind::internal,
         "{} items do not fit a {}-bit index; use more ranks, or a PETSc with 64-bit indices",
         value, 8 * sizeof(To));
  }
  return static_cast<To>(value);
}

}  // namespace groundwire
