#include "io/formats/matlab.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>

#include "io/limits.hpp"
#include "io/text/numbers.hpp"

namespace groundwire::io::matlab {
namespace {

bool is_among(char byte, std::string_view bytes) {
  return bytes.find(byte) != std::string_view::npos;
}
bool is_letter(char byte) { return std::isalpha(static_cast<unsigned char>(byte)) != 0; }
bool is_name_byte(char byte) { return is_letter(byte) || is_digit(byte) || byte == '_'; }
int nesting_of(char byte) { return is_among(byte, "([{") ? 1 : (is_among(byte, ")]}") ? -1 : 0); }

// The string that opens at that place, which moves to its closing quote. A doubled quote is one.
std::string take_string(std::string_view line, std::size_t& at) {
  const char quote = line[at];
  std::string text;
  for (++at; at < line.size(); text += line[at++]) {
    if (line[at] != quote) continue;
    if (at + 1 == line.size() || line[at + 1] != quote) break;
    ++at;
  }
  return text;
}

// A line as Statement has it, with its end.
std::string code_of(std::string_view line, std::vector<std::string>& strings) {
  std::string code;
  for (std::size_t at = 0; at < line.size() && !is_among(line[at], "%#"); ++at) {
    if (line.substr(at).starts_with("...")) return code + '\r';
    const bool transposes =
        at > 0 && (is_name_byte(line[at - 1]) || is_among(line[at - 1], ")]}."));
    const bool opens_string = line[at] == '"' || (line[at] == '\'' && !transposes);
    code += opens_string ? '"' : line[at];
    if (opens_string) strings.push_back(take_string(line, at));
  }
  return code + '\n';
}

std::string code_of_all(LineCursor& lines, std::vector<std::string>& strings) {
  std::string code;
  for (std::int64_t open_comments = 0; lines.advance();) {
    if (is_one_of(trim(lines.line()), "%{ #{")) ++open_comments;
    code += open_comments > 0 ? "\r" : code_of(lines.line(), strings);
    if (is_one_of(trim(lines.line()), "%} #}") && open_comments > 0) --open_comments;
  }
  return code + '\n';
}

Matrix combine(char sign, bool by_entry, Matrix left, const Matrix& right) {
  const bool is_algebra = !by_entry && !is_among(sign, "+-");
  const bool scales = sign == '*' ? left.is_scalar() || right.is_scalar()
                                  : right.is_scalar() && (sign == '/' || left.is_scalar());
  if (left.is_scalar())
    left = {std::vector(right.entries.size(), left.entries[0]), right.width, right.lines};
  const bool fits = left.width == right.width && left.height() == right.height();
  if ((is_algebra && !scales) || !(fits || right.is_scalar()))
    throw LineFault("{} does not work entry by entry here", sign);
  for (std::size_t at = 0; at < left.entries.size(); ++at) {
    double& entry = left.entries[at];
    const double other = right.entries[right.is_scalar() ? 0 : at];
    if (sign == '+') entry += other;
    if (sign == '-') entry -= other;
    if (sign == '*') entry *= other;
    if (sign == '/') entry /= other;
    if (sign == '^') entry = std::pow(entry, other);
  }
  return left;
}

// NOLINTBEGIN(misc-no-recursion): split_statements limits how deep brackets nest.
struct Expression {
  Matrix range() {
    Matrix first = operation(0);
    if (!take(":")) return first;
    const std::size_t last = place(operation(0), kMostColumns);
    Matrix places;
    for (std::size_t at = place(first, last + 1); at <= last; ++at)
      places.entries.push_back(static_cast<double>(at + 1));
    places.width = places.entries.size();
    return places;
  }

  // Level 0 is a sum, 1 a product, and 2 a power. A minus binds less tightly than a power.
  Matrix operation(int level) {
    const std::string_view signs = level == 0 ? "+-" : (level == 1 ? "*/" : "^");
    const double factor = level == 2 ? take_sign() : 1;
    Matrix value = level == 2 ? operand() : operation(level + 1);
    for (skip_blanks(); !rest.empty(); skip_blanks()) {
      const bool by_entry = rest.size() > 1 && rest[0] == '.';
      const char sign = rest[by_entry ? 1 : 0];
      if (!is_among(sign, signs)) break;
      rest.remove_prefix(by_entry ? 2 : 1);
      const Matrix exponents_sign{{level == 2 ? take_sign() : 1}};
      const Matrix next = level == 2 ? operand() : operation(level + 1);
      value = combine(sign, by_entry, std::move(value), combine('*', true, next, exponents_sign));
    }
    return combine('*', true, std::move(value), {{factor}});
  }

  Matrix operand() {
    if (take("[")) return table();
    if (take("(")) return closed(range());
    const std::string_view name = take_name(rest);
    if (name.empty()) return {{number()}};
    if (const auto found = variables.find(name); found != variables.end())
      return take("(") ? closed(part_of(found->second)) : found->second;
    static const std::map<std::string_view, double (*)(double)> functions = {
        {"sqrt", std::sqrt}, {"abs", std::fabs}, {"sin", std::sin},
        {"cos", std::cos},   {"tan", std::tan},  {"acos", std::acos}};
    if (!functions.contains(name) || !take("(")) throw LineFault("{} is unknown", excerpt(name));
    Matrix value = closed(range());
    std::ranges::transform(value.entries, value.entries.begin(), functions.at(name));
    return value;
  }

  Matrix part_of(const Matrix& whole) {
    const bool is_all = take(":");
    const std::size_t first = is_all ? 0 : place(operation(0), whole.height());
    if (!take(",")) reject();
    const Matrix columns = range();
    if (columns.entries.size() > whole.width) reject();
    Matrix part{.width = columns.entries.size()};
    for (std::size_t row = first; row < (is_all ? whole.height() : first + 1); ++row) {
      for (const double column : columns.entries)
        part.entries.push_back(whole.entries[row * whole.width + place({{column}}, whole.width)]);
    }
    return part;
  }

  Matrix table() {
    Matrix table{.width = 0};
    for (bool is_open = true; is_open;) {
      const std::size_t start = table.entries.size();
      for (skip_blanks(); !rest.empty() && !is_among(rest[0], ";\n]"); skip_blanks()) {
        if (table.entries.size() == start) table.lines.push_back(line);
        table.entries.push_back(entry());
        take(",");
      }
      const std::size_t width = table.entries.size() - start;
      if (table.width == 0) table.width = width;
      if (width != 0 && width != table.width)
        throw LineFault("the row has {} entries, but those above it have {}", width, table.width);
      if (rest.empty()) reject();
      if (rest[0] == '\n') ++line;
      is_open = rest[0] != ']';
      rest.remove_prefix(1);
    }
    return table;
  }

  // Blanks end an entry, as in [1 -2].
  double entry() {
    std::size_t end = 0;
    for (int depth = 0; end < rest.size() && (depth > 0 || !is_among(rest[end], " \t\r\n,;]"));)
      depth += nesting_of(rest[end++]);
    const std::string_view text = rest.substr(0, end);
    rest.remove_prefix(end);
    if (const std::optional<double> plain = to_real(text)) return *plain;
    if (!text.empty() && !is_among(text.back(), "+-*/^")) {
      if (const Matrix value = evaluate(text, variables, line); value.is_scalar())
        return value.entries[0];
    }
    throw LineFault("the entry {} is not one number", excerpt(text));
  }

  double number() {
    std::size_t end = std::min(rest.find_first_not_of("0123456789."), rest.size());
    if (end > 0 && end < rest.size() && rest[end - 1] == '.' && is_among(rest[end], "*/^")) --end;
    if (end < rest.size() && is_among(rest[end], "eEdD"))
      end = std::min(rest.find_first_not_of("0123456789", end + 2), rest.size());
    const std::optional<double> value = to_weight(rest.substr(0, end));
    if (!value) reject();
    rest.remove_prefix(end);
    return *value;
  }

  // From MATLAB's index, which counts from 1.
  static std::size_t place(const Matrix& index, std::size_t count) {
    const double value = index.is_scalar() ? index.entries[0] : 0;
    if (value >= 1 && value <= static_cast<double>(count) && value == std::floor(value))
      return static_cast<std::size_t>(value) - 1;
    throw LineFault("an index is no number from 1 to {}", count);
  }

  double take_sign() { return !take("+") && take("-") ? -1 : 1; }

  Matrix closed(Matrix value) {
    if (!take(")")) reject();
    return value;
  }

  void skip_blanks() {
    for (; !rest.empty() && is_among(rest[0], " \t\r"); rest.remove_prefix(1))
      if (rest[0] == '\r') ++line;
  }

  bool take(std::string_view token) {
    skip_blanks();
    const bool is_next = rest.starts_with(token);
    if (is_next) rest.remove_prefix(token.size());
    return is_next;
  }

  [[noreturn]] void reject() const {
    throw LineFault("{} is not understood", excerpt(rest.substr(0, rest.find_first_of("\r\n"))));
  }

  std::string_view rest;
  const Variables& variables;
  std::int64_t& line;
};

}  // namespace

Matrix evaluate(std::string_view text, const Variables& variables, std::int64_t& line) {
  Expression expression{text, variables, line};
  Matrix value = expression.range();
  if (!expression.rest.empty()) expression.reject();
  return value;
}
// NOLINTEND(misc-no-recursion)

std::string_view take_name(std::string_view& text) {
  std::size_t end = 0;
  while (end < text.size() &&
         (is_letter(text[end]) || (end > 0 && is_name_byte(text[end])) ||
          (text[end] == '.' && end + 1 < text.size() && is_letter(text[end + 1]))))
    ++end;
  const std::string_view name = text.substr(0, end);
  text.remove_prefix(end);
  return name;
}

std::vector<Statement> split_statements(LineCursor& lines) {
  std::vector<std::string> strings;
  const std::string code = code_of_all(lines, strings);
  auto string = strings.begin();
  std::vector<Statement> statements;
  Statement next;
  std::int64_t line = 1;
  std::int64_t depth = 0;
  for (std::size_t at = 0; at < code.size(); line += is_line_end(code[at++]) ? 1 : 0) {
    const char byte = code[at];
    if (next.target.empty() && is_among(byte, " \t\r\n,;")) continue;
    if (next.target.empty()) next.line = line;
    if (byte == '"') next.strings.push_back(std::move(*string++));
    depth += nesting_of(byte);
    if (depth < 0 || std::cmp_greater(depth, kDeepestNesting))
      throw LineFault("the brackets from line {} on do not match; mend them", next.line);
    if (depth == 0 && is_among(byte, "\n,;")) {
      statements.push_back(std::exchange(next, {}));
    } else if (next.value) {
      *next.value += byte;
    } else if (depth == 0 && byte == '=' && code[at + 1] != '=' && !next.target.empty() &&
               !is_among(next.target.back(), "=<>~!")) {
      next.value.emplace();
    } else {
      next.target += byte == '\r' ? ' ' : byte;
    }
  }
  if (depth > 0)
    throw LineFault("a bracket from line {} on is never closed; is the file cut short?", next.line);
  return statements;
}

}  // namespace groundwire::io::matlab
