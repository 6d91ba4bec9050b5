// Tables with one edge in each row: what a network's edge list and a file of new edges share.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "io/fields.hpp"

namespace groundwire::io {

struct TableLayout {
  char separator = FieldSplitter::kBlanks;
  std::size_t source_column = 0;
  std::size_t target_column = 1;
  std::optional<std::size_t> weight_column = 2;
  std::size_t body_start = 0;  ///< The offset after the header, if there is one.
};

/// Finds the separator and the header from the first lines.
TableLayout detect_table_layout(std::string_view head);

class TableRows {
 public:
  struct Row {
    std::string_view source;
    std::string_view target;
    std::string_view weight;  ///< Empty if there is none.
  };

  explicit TableRows(const TableLayout& layout) : layout_(layout), splitter_(layout.separator) {}

  /// Nothing for a comment or an empty row. Throws a LineFault. Valid until the next call.
  std::optional<Row> parse(std::string_view line);

 private:
  TableLayout layout_;
  FieldSplitter splitter_;
};

}  // namespace groundwire::io
