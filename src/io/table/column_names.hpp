// The names that people give to the columns of an edge list.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace groundwire::io {

struct NamedEnds {
  std::size_t source = 0;
  std::size_t target = 1;
  /// Such as source and target. Other names, such as u and v, could be labels too.
  bool is_usual = false;
  std::string stem{};  ///< Of names such as protein1 and protein2.
};

std::optional<NamedEnds> find_named_ends(std::span<const std::string> row);

/// In lower case, and without spaces and punctuation.
std::string plain_name(std::string_view name);

/// How well a name answers to one that is wanted. The best wins.
enum class Match { none, synonym, loose, other_case, exact };
Match match_name(std::string_view name, std::string_view wanted);
/// If nothing is wanted, `weight` is, and `value` is its synonym.
Match match_weight(std::string_view name, std::string_view wanted = {});
/// The first of the columns that answer best, if well enough.
std::optional<std::size_t> find_column(std::span<const std::string> names, std::string_view wanted,
                                       Match least = Match::loose);
/// Whether it is `cost` or `price` itself, perhaps with a unit.
bool is_called_cost(std::string_view name);
bool names_a_cost(std::string_view name);
bool names_a_time(std::string_view name);
/// Whether a column of this name numbers the rows.
bool names_an_index(std::string_view name);

}  // namespace groundwire::io
