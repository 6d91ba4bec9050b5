#include "report/text/table.hpp"

#include <algorithm>

#include "groundwire/detail/printable.hpp"
#include "io/text/encoding.hpp"

namespace groundwire::report {

std::string as_text(const Table& table) {
  std::vector<std::vector<std::string>> rows(1);
  for (const Table::Column& column : table.columns) rows.front().push_back(column.name);
  rows.insert(rows.end(), table.rows.begin(), table.rows.end());
  std::vector<std::size_t> widths(table.columns.size());
  for (auto& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      row[column] = detail::printable(row[column], /*kept=*/"");
      widths[column] = std::max(widths[column], io::count_characters(row[column]));
    }
  }
  std::string text;
  for (const auto& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::size_t padding = widths[column] - io::count_characters(row[column]);
      const bool is_number = table.columns[column].is_number;
      text.append(is_number ? padding : 0, ' ').append(row[column]);
      if (column + 1 < row.size()) text.append(is_number ? 2 : padding + 2, ' ');
    }
    text += '\n';
  }
  return text;
}

}  // namespace groundwire::report
