#pragma once

#include <absl/container/flat_hash_map.h>

#include <utility>
#include <vector>

#include "parallel/index.hpp"

namespace groundwire::graph {

/// Numbers distinct values from 0, in the order in which they first appear.
template <class T>
class Numbering {
 public:
  void reserve(std::size_t count) { numbers_.reserve(count); }

  /// Starts to fetch the memory that numbering the value will need.
  void prefetch(const T& value) const { numbers_.prefetch(value); }

  template <class Like>
  LocalIndex operator()(const Like& value) {
    const auto next = static_cast<LocalIndex>(numbers_.size());
    return numbers_.try_emplace(value, next).first->second;
  }

  [[nodiscard]] std::size_t size() const { return numbers_.size(); }

  /// The values by number. Leaves the numbering empty.
  std::vector<T> release() {
    std::vector<T> values(narrow<int>(numbers_.size()));
    for (const auto& [value, number] : numbers_) values[number] = value;
    numbers_ = {};
    return values;
  }

 private:
  absl::flat_hash_map<T, LocalIndex> numbers_;
};

}  // namespace groundwire::graph
