// A sparse matrix in slices of eight rows, as in the format SELL-C-σ (Kreutzer, Hager, Wellein,
// Fehske and Bishop, 2014). A slice stores the first entries of all its rows, then the second ones,
// and so on, so that each lane of a vector instruction works on one row. Rows of about one length
// share a slice, and the shorter ones are padded with zeros.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "parallel/index.hpp"

namespace groundwire::linalg {

inline constexpr LocalIndex kSliceRows = 8;
/// Rows are only sorted within windows of so many, so that neighbours stay together in the cache.
inline constexpr LocalIndex kWindowRows = 2048;

/// An order of the rows that needs little padding, and ends with a whole slice.
std::vector<LocalIndex> lanes_by_length(std::span<const LocalIndex> lengths);

/// Fills up the last slice with empty lanes.
inline void close_slice(std::vector<LocalIndex>& lanes) {
  lanes.resize((lanes.size() + kSliceRows - 1) / kSliceRows * kSliceRows, kNoIndex);
}

template <class Weight>
class SlicedRows {
 public:
  SlicedRows() = default;
  /// `lanes` has each row once, and kNoIndex in the empty lanes, which must not start a slice.
  /// `entries_of(row, add)` calls `add(column, weight)` as often as the row's length says.
  template <class Entries>
  SlicedRows(std::vector<LocalIndex> lanes, std::vector<LocalIndex> lengths,
             const Entries& entries_of)
      : rows(std::move(lanes)), lengths_(std::move(lengths)), lane_of_(lengths_.size()) {
    for (LocalIndex first = 0; first < rows.size(); first += kSliceRows)
      starts.push_back(narrow<LocalIndex>(starts.back() + kSliceRows * longest_in(first)));
    columns.resize(starts.back());
    weights.resize(starts.back());
    for (LocalIndex first = 0; first < rows.size(); first += kSliceRows) fill(first, entries_of);
  }
  /// In the order of lanes_by_length.
  template <class Entries>
  SlicedRows(const std::vector<LocalIndex>& lengths, const Entries& entries_of)
      : SlicedRows(lanes_by_length(lengths), lengths, entries_of) {}

  [[nodiscard]] LocalIndex lane_of(LocalIndex row) const { return lane_of_[row]; }
  /// Where a row's entry lies in `columns` and `weights`, by its place in the row.
  [[nodiscard]] LocalIndex slot(LocalIndex row, LocalIndex place) const {
    return starts[lane_of_[row] / kSliceRows] + lane_of_[row] % kSliceRows + kSliceRows * place;
  }
  /// Calls `visit(column, weight)`, which may change the weight unless this is const.
  template <class Visit>
  void for_each(LocalIndex row, const Visit& visit) {
    for (LocalIndex at = slot(row, 0), left = lengths_[row]; left-- > 0; at += kSliceRows)
      visit(columns[at], weights[at]);
  }
  template <class Visit>
  void for_each(LocalIndex row, const Visit& visit) const {
    for (LocalIndex at = slot(row, 0), left = lengths_[row]; left-- > 0; at += kSliceRows)
      visit(columns[at], weights[at]);
  }
  /// What a kernel reads of the matrix.
  [[nodiscard]] std::size_t bytes() const {
    return sizeof(LocalIndex) * (rows.size() + starts.size() + columns.size()) +
           sizeof(Weight) * weights.size();
  }

  /// By lane. An empty lane names its slice's first row, whose own result is stored after it.
  std::vector<LocalIndex> rows;
  std::vector<LocalIndex> starts{0};  ///< Each slice's first slot.
  std::vector<LocalIndex> columns;
  std::vector<Weight> weights;

 private:
  [[nodiscard]] std::size_t longest_in(LocalIndex first) const {
    LocalIndex longest = 0;
    for (const LocalIndex row : std::span(rows).subspan(first, kSliceRows))
      longest = std::max(longest, row == kNoIndex ? 0 : lengths_[row]);
    return longest;
  }

  // Padding repeats the columns of the longest row, so that it reads nothing that is undefined.
  template <class Entries>
  void fill(LocalIndex first, const Entries& entries_of) {
    const LocalIndex begin = starts[first / kSliceRows];
    const LocalIndex end = starts[first / kSliceRows + 1];
    LocalIndex longest = 0;
    for (LocalIndex lane = 0; lane < kSliceRows && rows[first + lane] != kNoIndex; ++lane) {
      lane_of_[rows[first + lane]] = first + lane;
      LocalIndex at = begin + lane;
      entries_of(rows[first + lane], [&](LocalIndex column, double weight) {
        columns[at] = column;
        weights[at] = static_cast<Weight>(weight);
        at += kSliceRows;
      });
      if (at >= end) longest = lane;
    }
    for (LocalIndex lane = 0; lane < kSliceRows; ++lane) {
      LocalIndex& row = rows[first + lane];
      const LocalIndex length = row == kNoIndex ? 0 : lengths_[row];
      for (LocalIndex at = begin + kSliceRows * length; at < end; at += kSliceRows)
        columns[at + lane] = columns[at + longest];
      if (row == kNoIndex) row = rows[first];
    }
  }

  std::vector<LocalIndex> lengths_;
  std::vector<LocalIndex> lane_of_;
};

}  // namespace groundwire::linalg
