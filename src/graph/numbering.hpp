#pragma once

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <utility>
#include <vector>

#include "parallel/index.hpp"

namespace groundwire::graph {

/// Numbers distinct values from 0, in the order in which they first appear.
template <class T>
class Numbering {
 public:
  Numbering() = default;
  /// The integers from 0 up to `small` are looked up in a plain array, which is several times as
  /// fast as hashing them. Most files number their nodes so.
  explicit Numbering(std::size_t small) requires std::integral<T> : of_small_(small, kNoIndex) {}

  /// Starts to fetch the memory that numbering the value will need.
  void prefetch(const T& value) const {
    if (!is_small(value)) numbers_.prefetch(value);
  }

  template <class Like>
  LocalIndex operator()(const Like& value) {
    const auto next = static_cast<LocalIndex>(size());
    if constexpr (std::integral<T>) {
      if (is_small(value)) {
        LocalIndex& number = of_small_[value];
        small_count_ += number == kNoIndex ? 1 : 0;
        return number = std::min(number, next);
      }
    }
    return numbers_.try_emplace(value, next).first->second;
  }

  [[nodiscard]] std::size_t size() const { return small_count_ + numbers_.size(); }

  /// The values by number. Leaves the numbering empty.
  std::vector<T> release() {
    std::vector<T> values(narrow<int>(size()));
    for (const auto& [value, number] : numbers_) values[number] = value;
    if constexpr (std::integral<T>) {
      for (std::size_t value = 0; value < of_small_.size(); ++value) {
        if (of_small_[value] != kNoIndex) values[of_small_[value]] = static_cast<T>(value);
      }
    }
    *this = {};
    return values;
  }

 private:
  [[nodiscard]] bool is_small(T value) const {
    return static_cast<std::uint64_t>(value) < of_small_.size();
  }

  std::vector<LocalIndex> of_small_;
  std::size_t small_count_ = 0;
  absl::flat_hash_map<T, LocalIndex> numbers_;
};

}  // namespace groundwire::graph
