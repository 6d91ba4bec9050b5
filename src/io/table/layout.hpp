// Where a table's rows start, and what its columns are called. docs/formats.md has the rules.
#pragma once

#include <functional>

#include "io/questions.hpp"
#include "io/table/column_names.hpp"
#include "io/table/sample.hpp"

namespace groundwire::io {

/// Whether a row has the names that a kind of table is known by. `possible` ones could be labels.
enum class Naming { none, possible, sure };

struct TableKind {
  std::function<Naming(Names)> naming;
  /// In each row. With one, a line is split only under a header, as a label may hold any separator.
  std::size_t least_fields = 2;
  bool may_have_costs = false;  ///< If so, a number after each single label is split off too.
};

struct TableLayout {
  /// Empty if the column has none.
  [[nodiscard]] std::string name_of(Column column) const {
    return column && *column < names.size() ? names[*column] : "";
  }
  [[nodiscard]] std::size_t first_column() const { return has_row_names ? 1 : 0; }

  RowSyntax syntax{};
  std::vector<SampleRow> top{};      ///< The titles, the header and the units.
  std::vector<SampleRow> body{};     ///< The first rows below them.
  std::string header{};              ///< Its line, if there is one.
  std::size_t width = 0;             ///< Of the header.
  std::vector<std::string> names{};  ///< None if the columns go by their places.
  bool has_row_names = false;        ///< In a first column without a name, as R and pandas write.
  bool has_attributes = false;       ///< NetworkX's {'name': value} are the columns after the ends.
  std::vector<std::string> notes{};
  Questions questions{};
};

/// From the head of the file that messages call `name`.
TableLayout find_layout(const std::string& name, std::string_view head, const TableKind& kind,
                        std::optional<bool> has_header, bool has_comments);

/// Gives the layout the names of a header. pandas' 0, 1, 2 are none.
void name_columns(std::vector<std::string> names, TableLayout& layout);

Question question_on_header(const std::string& name, const SampleRow& row, std::string_view cause);

/// Whether a word of the row is a field of another of the rows, and so a label.
bool recurs(const SampleRow& row, Rows rows);

}  // namespace groundwire::io
