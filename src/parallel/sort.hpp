#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "parallel/exchange.hpp"

namespace groundwire::parallel {

/// Collective, a sample sort. Afterwards the ranks' items, in rank order, ascend by their `key`.
template <class T>
void sort_by_key(const Comm& comm, std::vector<T>& items) {
  constexpr std::size_t kSamples = 32;
  std::ranges::sort(items, {}, &T::key);
  std::vector<std::int64_t> samples;
  for (std::size_t i = 0; i < kSamples && !items.empty(); ++i)
    samples.push_back(items[items.size() * i / kSamples].key);
  samples = comm.gather(samples);
  std::ranges::sort(samples);
  std::vector<std::int64_t> splitters;
  for (int rank = 1; rank < comm.size() && !samples.empty(); ++rank)
    splitters.push_back(samples[samples.size() * rank / comm.size()]);
  comm.broadcast_range(splitters);
  items = exchange<T>(comm, [&](const auto& send) {
    for (const T& item : items)
      send(static_cast<int>(std::ranges::upper_bound(splitters, item.key) - splitters.begin()),
           item);
  });
  std::ranges::sort(items, {}, &T::key);
}

}  // namespace groundwire::parallel
