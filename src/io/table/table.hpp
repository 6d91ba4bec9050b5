// Tables with one edge in each row: what a network's edge list and a file of new edges share.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>
#include "groundwire/input.hpp"
#include "io/table/fields.hpp"
#include "io/table/sample.hpp"

namespace groundwire::io {

struct TableLayout {
  /// Empty if the column has none.
  [[nodiscard]] std::string name_of(std::optional<std::size_t> column) const {
    return column && *column < names.size() ? names[*column] : "";
  }

  RowSyntax syntax{};
  std::string header{};  ///< Its line, if there is one.
  std::vector<std::string> names{};
  std::size_t first_edge = 0;  ///< Among the sample's rows, after titles, header and units.
  std::size_t body_start = 0;  ///< The same as an offset.
  Shape shape{};               ///< Of the rows from there on.

  std::size_t source_column = 0;
  std::size_t target_column = 1;
  std::optional<std::size_t> weight_column = 2;
  std::string weight_key = "weight";         ///< In NetworkX's {attributes}.
  std::optional<std::size_t> type_column{};  ///< Gephi's, which says Directed or Undirected.
  std::optional<std::size_t> most_fields{};  ///< As many as the header has.
  /// Whether a word after the labels is more likely the rest of one than another column.
  bool refuses_third_word = false;

  InputCounts counts{};  ///< Skipped lines, and what was guessed.
};

/// From the head of the file that messages call `name`, and its sample, which gains the name that R
/// leaves out. Only the network's own file must have the columns that the options name.
TableLayout find_layout(const std::string& name, std::string_view head, RowSyntax syntax,
                        std::vector<SampleRow>& rows, const ReadOptions& options, bool is_network);

/// Throws if the table is more likely something else than edges, and notes lesser doubts.
void doubt_edge_list(const std::string& name, Rows rows, TableLayout& layout);
/// The start of a caveat if a table without a header starts with 0,1, as pandas names its columns.
std::optional<std::string> doubt_first_row(Rows rows, const TableLayout& layout);
/// Throws if the edges more likely stand in the columns, as in PyTorch Geometric's edge index.
void refuse_transposed(const std::string& name, Rows body, std::string_view way_round);

/// Finds the edge in each row of a table's body.
class TableRows {
 public:
  struct Row {
    std::string_view source;
    std::string_view target;
    std::string_view weight;  ///< Empty if there is none.
    Fields fields;
    std::string_view dictionary{};  ///< NetworkX's {attributes}.

    /// Empty beyond the last field.
    [[nodiscard]] std::string_view operator[](std::optional<std::size_t> column) const {
      return column && *column < fields.size() ? fields[*column] : std::string_view();
    }
  };

  explicit TableRows(const TableLayout& layout)
      : layout_(&layout), splitter_(layout.syntax.separator) {}

  /// Nothing for a comment, an empty row or the header again. Throws a LineFault. Valid until the
  /// next call.
  std::optional<Row> parse(std::string_view line);

  /// The caveat for a comment that is shaped like the rows, or nothing.
  [[nodiscard]] std::optional<std::string> doubt_comment(std::string_view line) const;

  [[nodiscard]] std::int64_t repeated_headers() const { return repeated_headers_; }

 private:
  void check_width(Fields fields, std::string_view line) const;
  [[nodiscard]] std::string separator_name() const;

  const TableLayout* layout_;
  FieldSplitter splitter_;
  std::int64_t repeated_headers_ = 0;
};

/// What a key has in NetworkX's {attributes}, or nothing.
std::string_view value_in(std::string_view dictionary, const std::string& key);

/// Whether a line is a comment whose mark has no blank after it, like a label that starts so.
bool is_like_a_label(std::string_view line);
std::string explain_skipped_comment(std::string_view line);

}  // namespace groundwire::io
