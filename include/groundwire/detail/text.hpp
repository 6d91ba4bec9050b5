// What the command shares with the library. It is no part of the interface, and may change.
#pragma once

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <numeric>
#include <string_view>
#include <utility>
#include <vector>

namespace groundwire::detail {

/// Levenshtein's distance if that is at most `most`, and otherwise some larger number.
inline std::size_t edit_distance(std::string_view left, std::string_view right, std::size_t most) {
  if (left.size() > right.size() + most || right.size() > left.size() + most) return most + 1;
  std::vector<std::size_t> row(right.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  // Only a band around the diagonal can stay within the limit.
  for (std::size_t i = 1; i <= left.size(); ++i) {
    const std::size_t first = i > most ? i - most : 1;
    std::size_t diagonal = std::exchange(row[first - 1], i);
    for (std::size_t j = first; j <= std::min(right.size(), i + most); ++j) {
      const std::size_t changed = diagonal + (left[i - 1] == right[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({changed, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

/// Goes on after short and interrupted writes. If it returns false, errno says why.
inline bool write_all(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const ssize_t count = ::write(descriptor, text.data(), text.size());
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) text.remove_prefix(count);
  }
  return true;
}

}  // namespace groundwire::detail
