// The rules that find a table's header. Each but the last returns whether it has settled that.
#pragma once

#include "io/table/table.hpp"

namespace groundwire::io {

/// What the rules go by, and the layout that they fill in.
struct Guess {
  const std::string& name;
  Rows rows;
  const ReadOptions& options;
  bool is_network;
  TableLayout& layout;
};

/// Whether the first row is a header that leaves out the name of the first column.
bool lacks_first_name(Rows rows);
/// The column of a name, or of a number from 1, that an option gives.
std::optional<std::size_t> column_in(std::span<const std::string> names, const std::string& wanted,
                                     Rows rows);

bool find_wanted_header(const Guess& guess);
bool find_named_header(const Guess& guess);
bool find_unnamed_header(const Guess& guess);
void find_commented_header(const Guess& guess, std::string_view head);

}  // namespace groundwire::io
