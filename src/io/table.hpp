#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "io/table_layout.hpp"

namespace groundwire::io {

/// Finds the edge in each row of a table's body.
class TableRows {
 public:
  struct Row {
    std::string_view source;
    std::string_view target;
    std::string_view weight;  ///< Empty if there is none.
    bool is_undirected = false;
  };

  explicit TableRows(const TableLayout& layout) : layout_(&layout), splitter_(layout.separator) {}

  /// Nothing for a comment, an empty row or the header again. Throws a LineFault. Valid until the
  /// next call.
  std::optional<Row> parse(std::string_view line);

  [[nodiscard]] std::int64_t repeated_headers() const { return repeated_headers_; }

 private:
  void check_width(Fields fields, std::string_view line) const;
  [[nodiscard]] std::string separator_name() const;

  const TableLayout* layout_;
  FieldSplitter splitter_;
  std::int64_t repeated_headers_ = 0;
};

}  // namespace groundwire::io
