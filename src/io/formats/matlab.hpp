// The little of MATLAB that MATPOWER's cases use: statements, and arithmetic on tables of numbers.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/lines.hpp"

namespace groundwire::io::matlab {

/// Without its comments. Each string is one ", and each line end that continues it is a \r.
struct Statement {
  std::int64_t line = 0;
  std::string target{};  ///< What is left of the =, or all if there is none.
  std::optional<std::string> value{};
  std::vector<std::string> strings{};  ///< What each " stands for.
};

/// Throws a LineFault about the line that the cursor is at.
std::vector<Statement> split_statements(LineCursor& lines);

struct Matrix {
  [[nodiscard]] std::size_t height() const { return width == 0 ? 0 : entries.size() / width; }
  [[nodiscard]] bool is_scalar() const { return entries.size() == 1; }

  std::vector<double> entries{};  ///< Row by row.
  std::size_t width = 1;
  std::vector<std::int64_t> lines{};  ///< Where each row was written, if it was.
};
using Variables = std::map<std::string, Matrix, std::less<>>;

/// Takes a name such as mpc.bus off a text. Empty if the text starts with none.
std::string_view take_name(std::string_view& text);

/// Throws a LineFault at all but numbers, variables, tables in brackets, their entries and whole
/// columns, arithmetic entry by entry, and a few functions. `line` moves along with the reading.
Matrix evaluate(std::string_view text, const Variables& variables, std::int64_t& line);

}  // namespace groundwire::io::matlab
