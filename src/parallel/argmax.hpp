#pragma once

#include <cstdint>
#include <limits>
#include <utility>

#include "parallel/comm.hpp"

namespace groundwire::parallel {

/// A contestant. The highest score wins, and among equal scores the lowest tier and key.
struct Scored {
  double score = -std::numeric_limits<double>::infinity();
  std::int64_t key = std::numeric_limits<std::int64_t>::max();
  Address address{0, kNoIndex};
  int tier = 0;

  [[nodiscard]] bool beats(const Scored& other) const {
    return score > other.score ||
           (score == other.score && std::pair(tier, key) < std::pair(other.tier, other.key));
  }
};

/// Collective, one MPI_Allreduce. The best of all ranks' contestants.
Scored argmax(const Comm& comm, Scored mine);

}  // namespace groundwire::parallel
