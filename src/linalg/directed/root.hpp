#pragma once

#include <cstdint>

namespace groundwire::linalg {

/// What is known of the least real eigenvalue of a matrix with several irreducible blocks.
struct PerronRoot {
  double lower = 0;  ///< For all blocks.
  double upper = 0;  ///< For this one.
  std::int64_t block = 0;
};

}  // namespace groundwire::linalg
