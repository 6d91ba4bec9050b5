// The names that people give to columns and attributes.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace groundwire::io {

using Names = std::span<const std::string>;
/// The place of a column from 0, or nothing.
using Column = std::optional<std::size_t>;

/// In lower case, and without blanks, punctuation or a unit in brackets.
std::string plain_name(std::string_view name);
/// The column of the first of these plain names that any has. Blanks separate them.
Column find_named(Names names, std::string_view plain_names);

/// How well a name answers to one that is wanted. The best wins.
enum class Match { none, unnamed, synonym, loose, other_case, exact };
Match match_name(std::string_view name, std::string_view wanted);
/// If nothing is wanted, `weight` is, and `value` is its synonym.
Match match_weight(std::string_view name, std::string_view wanted = {});
/// The first of the columns that answer best, if well enough.
Column find_column(Names names, std::string_view wanted, Match least = Match::loose);

/// Whether the numbers under this name tell rows or things apart, and measure nothing.
bool names_an_id(std::string_view name);

struct Ends {
  std::size_t source = 0;
  std::size_t target = 1;
  bool is_sure = true;  ///< Names such as u and v, or node1 and node2, could be labels too.
};

/// The columns with a usual pair of names for the ends of an edge.
std::optional<Ends> find_usual_ends(Names names);

}  // namespace groundwire::io
