#include "linalg/kernels/sliced_rows.hpp"

#include <array>
#include <numeric>

namespace groundwire::linalg {

// Long rows are few and of very different lengths, so those of all windows are sorted together.
std::vector<LocalIndex> lanes_by_length(std::span<const LocalIndex> lengths) {
  constexpr LocalIndex kLong = 64;
  const auto count = static_cast<LocalIndex>(lengths.size());
  std::vector<LocalIndex> lanes;
  std::vector<LocalIndex> long_rows;
  lanes.reserve(count + kSliceRows);
  for (LocalIndex first = 0; first < count; first += kWindowRows) {
    const LocalIndex end = std::min(count, first + kWindowRows);
    std::array<LocalIndex, kLong + 1> next{static_cast<LocalIndex>(lanes.size())};
    for (LocalIndex row = first; row < end; ++row) {
      if (lengths[row] < kLong) ++next[lengths[row] + 1];
    }
    std::partial_sum(next.begin(), next.end(), next.begin());
    lanes.resize(next.back());
    for (LocalIndex row = first; row < end; ++row)
      (lengths[row] < kLong ? lanes[next[lengths[row]]++] : long_rows.emplace_back()) = row;
  }
  std::ranges::stable_sort(long_rows, {}, [&](LocalIndex row) { return lengths[row]; });
  lanes.insert(lanes.end(), long_rows.begin(), long_rows.end());
  close_slice(lanes);
  return lanes;
}

}  // namespace groundwire::linalg
