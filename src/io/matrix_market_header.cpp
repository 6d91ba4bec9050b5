// The banner and the size line, with the liberties that network repositories take: a banner that is
// missing or has one %, a size line in a comment.
#include "io/matrix_market_header.hpp"

#include <algorithm>
#include <optional>

#include "io/declared_size.hpp"
#include "io/fields.hpp"
#include "io/format.hpp"
#include "io/lines.hpp"

namespace groundwire::io {
namespace {

constexpr std::int64_t kLongestArraySide = 2'000'000'000;

std::string_view uncommented(std::string_view line) {
  return line.substr(std::min(line.find_first_not_of("% \t"), line.size()));
}

// The banner's line in lower case, or nothing.
std::string find_banner(std::string_view head) {
  for (LineCursor cursor(head); cursor.advance() && !has_content(cursor.line());) {
    const std::string_view words = uncommented(cursor.line());
    const std::string_view name = "matrixmarket";
    if (to_lower(words.substr(0, name.size())) == name && count_words(words) <= 6) {
      return to_lower(words);
    }
  }
  return {};
}

MatrixHeader parse_banner(const std::string& name, std::string_view head) {
  using Field = MatrixHeader::Field;
  using Symmetry = MatrixHeader::Symmetry;
  const std::string words = find_banner(head);
  const auto has = [&](std::string_view word) { return words.find(word) != std::string::npos; };
  MatrixHeader header{.is_array = has("array")};
  if (has("vector")) fail_at_line(name, 1, "this is a vector; name the file of the matrix");
  if (has("pattern")) header.field = Field::pattern;
  if (has("real") || has("integer") || has("double")) header.field = Field::real;
  if (has("complex")) header.field = Field::complex;
  if (has("general")) header.symmetry = Symmetry::general;
  if (has(" symmetric") || has("\tsymmetric") || has("hermitian")) {
    header.symmetry = Symmetry::symmetric;
  }
  if (has("skew")) header.symmetry = Symmetry::skew;
  return header;
}

std::optional<MatrixHeader> with_size_line(MatrixHeader header, const LineCursor& cursor) {
  std::string_view rest = uncommented(cursor.line());
  header.rows = to_count(take_word(rest));
  header.columns = to_count(take_word(rest));
  header.entries = header.is_array ? 0 : to_count(take_word(rest));
  header.size_line = cursor.number();
  header.body_start = cursor.next();
  const bool is_size = std::min({header.rows, header.columns, header.entries}) >= 0;
  return is_size && trim(rest).empty() ? std::optional(header) : std::nullopt;
}

struct FirstEntries {
  std::int64_t count = 0;
  bool fit = true;
  bool have_values = false;
};

FirstEntries survey_entries(std::string_view head, const MatrixHeader& size) {
  FirstEntries seen;
  for (LineCursor cursor(head.substr(size.body_start)); cursor.advance_to_content(); ++seen.count) {
    std::string_view rest = cursor.line();
    for (const std::int64_t most : {size.rows, size.columns}) {
      const std::int64_t index = to_count(take_word(rest));
      seen.fit = seen.fit && index >= 1 && index <= most;
    }
    seen.have_values = seen.have_values || !trim(rest).empty();
  }
  return seen;
}

// Three integers in a comment and three below them: a size and an entry, or a date and the size?
// A wrong answer does not pass the count of the entries.
bool is_first_entry(std::string_view head, const MatrixHeader& plain,
                    const MatrixHeader& commented) {
  const bool is_square = commented.rows == commented.columns;
  if (plain.is_array || (plain.is_triangle() && !is_square)) return false;
  const FirstEntries after = survey_entries(head, plain);
  if (!survey_entries(head, commented).fit || (after.count > 0 && !after.have_values)) return false;
  return !after.fit || after.count > plain.entries || (is_square && plain.rows != plain.columns);
}

MatrixHeader find_size_line(const std::string& name, std::string_view head,
                            const MatrixHeader& banner) {
  std::optional<MatrixHeader> commented;
  LineCursor cursor(head);
  bool has_line = false;
  while ((has_line = cursor.advance()) && !has_content(cursor.line())) {
    if (const auto size = with_size_line(banner, cursor)) commented = size;
  }
  const auto plain = has_line ? with_size_line(banner, cursor) : std::nullopt;
  if (plain && !(commented && is_first_entry(head, *plain, *commented))) return *plain;
  if (commented) return *commented;
  fail_at_line(
      name, cursor.number(),
      fmt::format("expected Matrix Market's size line, ROWS COLUMNS{}, but found {}; add "
                  "it, or {}",
                  banner.is_array ? "" : " ENTRIES",
                  has_line ? excerpt(cursor.line()) : "the end of the file", kOrAnEdgeList));
}

}  // namespace

bool is_matrix_market(const Clues& clues) { return !find_banner(clues.start).empty(); }

bool is_bare_matrix_market(const Clues& clues) {
  LineCursor cursor(clues.start);
  const auto size = cursor.advance_to_content() ? with_size_line({}, cursor) : std::nullopt;
  if (!size || size->rows != size->columns) return false;
  const FirstEntries seen = survey_entries(clues.start, *size);
  // In an edge list this would be a loop at the last node, with the only weight or a telling one.
  const bool is_a_count = clues.is_whole ? seen.count == size->entries && seen.count >= 10
                                         : seen.count <= size->entries;
  return seen.fit && seen.count >= 3 && (!seen.have_values || is_a_count);
}

MatrixHeader parse_matrix_header(const std::string& name, std::string_view head) {
  MatrixHeader header = find_size_line(name, head, parse_banner(name, head));
  if (header.is_triangle() && header.rows != header.columns) {
    fail_at_line(name, header.size_line,
                 "the matrix is called symmetric but is not square; mend the banner or the size");
  }
  if (!header.is_array) return header;
  if (std::max(header.rows, header.columns) > kLongestArraySide) {
    fail_at_line(name, header.size_line, "no file holds so large an array; correct the size");
  }
  const std::int64_t side = header.rows - (header.symmetry == MatrixHeader::Symmetry::skew ? 1 : 0);
  header.entries = header.is_triangle() ? side * (side + 1) / 2 : header.rows * header.columns;
  return header;
}

}  // namespace groundwire::io
