// Sample sort: a few items of each rank mark where the ranks' runs end. Each item then travels
// once, and each rank sorts what it gets.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <string>
#include <type_traits>
#include <vector>

#include "parallel/exchange.hpp"

namespace groundwire::parallel {

/// This rank's run of all ranks' items. Equal items are in the same run.
template <class T>
struct SortedRun {
  Route route;                    ///< Takes an answer for each arrival back to its sender.
  std::vector<T> arrived;         ///< In the route's order.
  std::vector<LocalIndex> order;  ///< The places in `arrived`, from the least item up.
};

/// Collective. For each item, the rank whose run it belongs to.
template <class T, class Less>
std::vector<int> ranks_in_order(const Comm& comm, const std::vector<T>& items, const Less& less) {
  constexpr std::uint64_t kSamplesPerRank = 64;
  // Steps of the golden ratio fall into no pattern that the items may have.
  constexpr std::uint64_t kGoldenStep = 0x9e3779b9;
  std::vector<T> samples;
  for (std::uint64_t i = 0; i < kSamplesPerRank && !items.empty(); ++i) {
    const auto fraction =
        static_cast<std::uint32_t>((comm.rank() * kSamplesPerRank + i) * kGoldenStep);
    samples.push_back(items[items.size() * fraction >> 32]);
  }
  if constexpr (std::is_same_v<T, std::string>) {
    samples = gather_strings(comm, samples);
  } else {
    samples = comm.gather_everywhere(samples);
  }
  std::ranges::sort(samples, less);
  std::vector<T> splitters;
  for (int rank = 1; rank < comm.size() && !samples.empty(); ++rank)
    splitters.push_back(samples[samples.size() * rank / comm.size()]);
  std::vector<int> ranks(items.size());
  std::ranges::transform(items, ranks.begin(), [&](const T& item) {
    return static_cast<int>(std::ranges::upper_bound(splitters, item, less) - splitters.begin());
  });
  return ranks;
}

/// Collective. Sorts plain structs or strings, so that rank 0 has the least.
template <class T, class Less>
SortedRun<T> sort_across_ranks(const Comm& comm, const std::vector<T>& items, const Less& less) {
  const std::vector<int> ranks = ranks_in_order(comm, items, less);
  SortedRun<T> run{Route(comm, ranks), {}, {}};
  if constexpr (std::is_same_v<T, std::string>) {
    run.arrived = send_strings(comm, items, ranks);
  } else {
    run.arrived = run.route.template send<T>(items);
  }
  run.order.resize(run.arrived.size());
  std::iota(run.order.begin(), run.order.end(), 0);
  std::ranges::sort(run.order, [&](LocalIndex left, LocalIndex right) {
    return less(run.arrived[left], run.arrived[right]);
  });
  return run;
}

/// Collective. Afterwards the ranks' items, in rank order, ascend by their `key`.
template <class T>
void sort_by_key(const Comm& comm, std::vector<T>& items) {
  const SortedRun<T> run = sort_across_ranks(
      comm, items, [](const T& left, const T& right) { return left.key < right.key; });
  items.resize(run.order.size());
  std::ranges::transform(run.order, items.begin(), [&](LocalIndex i) { return run.arrived[i]; });
}

}  // namespace groundwire::parallel
