// The first rows of a table, from which its layout is found.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace groundwire::io {

inline constexpr std::size_t kMostTitleRows = 10;

struct SampleRow {
  /// Empty beyond the last field.
  [[nodiscard]] std::string_view operator[](std::size_t column) const {
    return column < fields.size() ? std::string_view(fields[column]) : std::string_view();
  }
  [[nodiscard]] bool starts_with_integers() const;

  std::vector<std::string> fields;  ///< Without empty ones at the end.
  bool is_split = false;            ///< Whether the separator occurs.
  std::string_view line;
  std::int64_t number = 0;
  std::size_t end = 0;  ///< The offset of the next line.
};
using Rows = std::span<const SampleRow>;

/// Rows that are neither comments nor empty.
std::vector<SampleRow> take_sample(std::string_view head, char separator);

/// The rows that are far enough down to be no titles.
Rows lower_rows(Rows rows);

char detect_separator(std::string_view head);

/// What rows have in common.
struct Shape {
  explicit Shape(Rows rows);

  [[nodiscard]] bool is_numeric(std::size_t column) const {
    return column < numeric.size() && numeric[column];
  }
  /// Whether the row has a word in a column where these rows have numbers.
  [[nodiscard]] bool has_word_for_number(const SampleRow& row) const;

  std::size_t least_fields = 0;
  std::size_t most_fields = 0;
  std::vector<bool> numeric;
};

}  // namespace groundwire::io
