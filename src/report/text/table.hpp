#pragma once

#include <string>
#include <vector>

namespace groundwire::report {

struct Table {
  struct Column {
    std::string name{};
    bool is_number = true;  ///< Set to the right.
  };
  std::vector<Column> columns{};
  std::vector<std::vector<std::string>> rows{};
};

/// The table in lines for a terminal, with its columns aligned.
std::string as_text(const Table& table);

}  // namespace groundwire::report
