#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "linalg/basics.hpp"
#include "parallel/exchange.hpp"

namespace groundwire::linalg {

struct Interval {
  double least = 0;
  double most = 0;
};

/// An interval for each block.
struct BlockRanges {
  Values least;
  Values most;
};

/// The irreducible blocks that have rows on this rank. If only a few have rows on several ranks,
/// one reduction serves them all. Otherwise each meets its other parts at a home rank, so that no
/// rank knows of all.
class StrongBlocks {
 public:
  /// Collective. From the name of each row's block.
  StrongBlocks(const parallel::Comm& comm, std::span<const std::int64_t> names);

  [[nodiscard]] std::size_t size() const { return names_.size(); }
  [[nodiscard]] LocalIndex of(LocalIndex row) const { return of_row_[row]; }
  [[nodiscard]] std::int64_t name(LocalIndex block) const { return names_[block]; }
  /// kNoIndex if it has no row here.
  [[nodiscard]] LocalIndex find(std::int64_t name) const;

  /// Collective. Adds up the ranks' values for each block.
  [[nodiscard]] Values sum(Values values) const;

  /// Collective. The hull of `value(row)`, a number or an Interval, over each block's rows from the
  /// first on. A NaN spoils both ends.
  template <class Value>
  [[nodiscard]] BlockRanges range_of(LocalIndex first, const Value& value) const {
    BlockRanges range{Values(size(), kInfinity), Values(size(), -kInfinity)};
    for (LocalIndex row = first; row < of_row_.size();) {
      const LocalIndex block = of_row_[row];
      Interval hull{range.least[block], range.most[block]};
      for (; row < of_row_.size() && of_row_[row] == block; ++row) {
        Interval entry = as_interval(value(row));
        if (std::isunordered(entry.least, entry.most)) entry = {-kInfinity, kInfinity};
        hull = {std::min(hull.least, entry.least), std::max(hull.most, entry.most)};
      }
      range.least[block] = hull.least;
      range.most[block] = hull.most;
    }
    return hull_over_ranks(std::move(range));
  }

 private:
  static Interval as_interval(double value) { return {value, value}; }
  static Interval as_interval(Interval value) { return value; }
  [[nodiscard]] BlockRanges hull_over_ranks(BlockRanges range) const;
  void route_to_homes(const std::vector<std::int64_t>& names);
  template <class T, class Operation>
  [[nodiscard]] std::vector<T> combine_at_homes(const std::vector<T>& values,
                                                const Operation& operation) const;

  parallel::Comm comm_;
  std::vector<std::int64_t> names_;  // Sorted.
  std::vector<LocalIndex> of_row_;
  std::vector<LocalIndex> shared_;  // The blocks that have rows on other ranks too.
  // For the reduction: how many all ranks share, and the place of each of this rank's among them.
  std::size_t all_shared_ = 0;
  std::vector<std::size_t> places_;
  // For the home ranks, in its place.
  std::optional<parallel::Route> route_;
  std::vector<LocalIndex> first_arrival_;  // For each part that arrives, the first of its block.
};

}  // namespace groundwire::linalg
