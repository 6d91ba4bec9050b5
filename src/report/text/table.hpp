#pragma once

#include <string>
#include <utility>
#include <vector>

namespace groundwire::report {

struct Table {
  struct Column {
    std::string name{};
    bool is_number = true;  ///< Set to the right.
  };

  /// With a row for each item, and `text(item)` in it.
  template <class Items, class Text>
  void add_column(Column column, const Items& items, const Text& text) {
    columns.push_back(std::move(column));
    rows.resize(items.size());
    for (auto row = rows.begin(); const auto& item : items) (row++)->push_back(text(item));
  }

  std::vector<Column> columns{};
  std::vector<std::vector<std::string>> rows{};
};

/// The table in lines for a terminal, with its columns aligned.
std::string as_text(const Table& table);

}  // namespace groundwire::report
