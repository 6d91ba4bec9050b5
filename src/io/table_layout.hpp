// Tables with one edge in each row: what a network's edge list and a file of new edges share.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/fields.hpp"

namespace groundwire::io {

struct TableLayout {
  char separator = FieldSplitter::kBlanks;
  std::size_t source_column = 0;
  std::size_t target_column = 1;
  std::optional<std::size_t> weight_column = 2;
  std::optional<std::size_t> type_column{};  ///< Gephi's, which says Directed or Undirected.
  std::optional<std::size_t> most_fields{};  ///< As many as the header has.
  /// Whether a word after the labels is more likely the rest of one than another column.
  bool refuses_third_word = false;

  std::string header{};            ///< Its line, if there is one.
  std::string weight_name{};       ///< Of a weight column that is not called weight.
  std::size_t body_start = 0;      ///< The offset after titles, header and units.
  std::int64_t skipped_lines = 0;  ///< Titles and units.
  std::vector<std::string> notes{};
};

struct TableHints {
  std::optional<bool> has_header{};
  std::vector<std::string> columns{};  ///< See ReadOptions.
  bool is_network = true;  ///< Options and notices apply only to the network's own file.
};

/// From the first lines of the file that messages call `name`.
TableLayout detect_table_layout(const std::string& name, std::string_view head,
                                const TableHints& hints);

}  // namespace groundwire::io
