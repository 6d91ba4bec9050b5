// The first rows of a table, from which its layout is found.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/lines.hpp"

namespace groundwire::io {

inline constexpr std::size_t kSampleRows = 200;
inline constexpr std::size_t kMostTitleRows = 10;

struct SampleRow {
  /// Empty beyond the last field.
  [[nodiscard]] std::string_view operator[](std::size_t column) const {
    return column < fields.size() ? std::string_view(fields[column]) : std::string_view();
  }
  [[nodiscard]] bool starts_with_integers() const;
  [[nodiscard]] bool is_split() const { return width > 1; }

  std::vector<std::string> fields;  ///< Without empty ones at the end.
  std::size_t width = 0;            ///< With them.
  std::string_view line{};
  std::int64_t number = 0;
  std::size_t end = 0;  ///< The offset of the next line.
};
using Rows = std::span<const SampleRow>;

/// Rows that are neither comments nor empty.
std::vector<SampleRow> take_sample(std::string_view head, RowSyntax syntax);

/// The rows that are far enough down to be no titles.
Rows lower_rows(Rows rows);

RowSyntax detect_syntax(std::string_view head, bool has_comments);

/// Without the lone words at the top.
Rows below_titles(Rows rows);
/// Whether the first row names the columns as that column names the rows.
bool is_labelled_matrix(Rows rows, std::size_t column = 0);
/// The sample may hold only the first rows of a large matrix.
inline bool is_square(std::size_t rows, std::size_t columns) {
  return rows == columns || (columns >= 100 && rows >= 2 && rows < columns);
}

/// What rows have in common.
struct Shape {
  explicit Shape(Rows rows = {});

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
