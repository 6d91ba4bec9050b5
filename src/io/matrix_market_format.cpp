// Matrix Market coordinate files (Boisvert, Pozo and Remington, NIST IR 5935), with the liberties
// that network repositories take: a banner that is missing or has one %, a size line in a comment.
#include <algorithm>
#include <optional>
#include <string>

#include "io/declared_size.hpp"
#include "io/fields.hpp"
#include "io/format.hpp"
#include "io/lines.hpp"

namespace groundwire::io {
namespace {

struct Banner {
  bool needs_values = false;
  bool is_general = false;
  bool is_symmetric = false;
  bool is_skew = false;
};

struct SizeLine {
  std::int64_t rows = 0;
  std::int64_t columns = 0;
  std::int64_t entries = 0;
  std::int64_t line = 0;
  std::size_t body_start = 0;
};

std::string_view uncommented(std::string_view line) {
  return line.substr(std::min(line.find_first_not_of("% \t"), line.size()));
}

// The banner's line in lower case, or nothing.
std::string find_banner(std::string_view head) {
  LineCursor cursor(head);
  while (cursor.advance() && trim(cursor.line()).empty()) {
  }
  if (cursor.start() == head.size() || !trim(cursor.line()).starts_with('%')) return {};
  const std::string words = to_lower(uncommented(cursor.line()));
  return words.starts_with("matrixmarket") ? words : std::string();
}

Banner parse_banner(const TextFile& file) {
  const std::string words = find_banner(file.head());
  const auto has = [&](std::string_view word) { return words.find(word) != std::string::npos; };
  if (has("array") || has("complex")) {
    fail_at_line(file.path(), 1,
                 "only real, integer or pattern matrices in coordinate form can be read; save the "
                 "matrix as a sparse one");
  }
  return {has("real") || has("integer") || has("double"), has("general"), has("symmetric"),
          has("skew")};
}

std::optional<SizeLine> parse_size_line(const LineCursor& cursor) {
  const std::string_view text = uncommented(cursor.line());
  if (text.find('"') != std::string_view::npos) return std::nullopt;
  FieldSplitter splitter;
  const Fields fields = splitter.split(text);
  if (fields.size() != 3) return std::nullopt;
  const SizeLine size{to_integer(fields[0]).value_or(-1), to_integer(fields[1]).value_or(-1),
                      to_integer(fields[2]).value_or(-1), cursor.number(), cursor.next()};
  return std::min({size.rows, size.columns, size.entries}) >= 0 ? std::optional(size)
                                                                : std::nullopt;
}

SizeLine find_size_line(const TextFile& file) {
  std::optional<SizeLine> commented;
  LineCursor cursor(file.head());
  bool has_line = false;
  while ((has_line = cursor.advance()) && !has_content(cursor.line())) {
    if (!trim(cursor.line()).empty()) commented = parse_size_line(cursor);
  }
  const std::optional<SizeLine> plain = has_line ? parse_size_line(cursor) : std::nullopt;
  const bool plain_is_an_entry =
      plain && commented && plain->rows <= commented->rows &&
      plain->columns <= commented->columns &&
      plain->rows + plain->columns < commented->rows + commented->columns;
  if (plain && !plain_is_an_entry) return *plain;
  if (commented) return *commented;
  fail_at_line(
      file.path(), cursor.number(),
      fmt::format("expected Matrix Market's size line, ROWS COLUMNS ENTRIES, but found {}; "
                  "add it, or give an edge list a name that does not end in .mtx",
                  has_line ? excerpt(cursor.line()) : "the end of the file"));
}

}  // namespace

bool is_matrix_market(const Clues& clues) {
  return !find_banner(clues.head).empty() || clues.extension == ".mtx";
}

void read_matrix_market(const parallel::Comm& comm, TextFile& file, Entries& parsed) {
  const Banner banner = parse_banner(file);
  const SizeLine size = find_size_line(file);
  const bool is_bipartite = size.rows != size.columns;
  const std::string_view row_side = is_bipartite ? kLeftSide : "";
  const std::string_view column_side = is_bipartite ? kRightSide : "";
  if (banner.is_general && !is_bipartite) parsed.direction = graph::Direction::directed;
  if (banner.is_symmetric) parsed.direction = graph::Direction::undirected;
  if (banner.is_skew && parsed.is_weighted()) {
    fail_at_line(file.path(), 1,
                 "half of a skew-symmetric matrix's weights are negative; drop --weighted and "
                 "--invert-weights");
  }

  graph::EdgeListBuilder& builder = parsed.builder;
  FieldSplitter splitter;
  std::int64_t entries = 0;
  file.parse_lines(size.body_start, [&](std::string_view line) {
    if (!has_content(line)) return;
    const Fields fields = splitter.split(line);
    if (fields.size() < (banner.needs_values ? 3 : 2)) {
      throw LineFault("expected ROW COLUMN{}, but found {}; is the file cut short?",
                      banner.needs_values ? " VALUE" : "", excerpt(line));
    }
    const std::int64_t row = parse_node_number(fields[0], size.rows);
    const std::int64_t column = parse_node_number(fields[1], size.columns);
    ++entries;
    const graph::Key first = numbered_token(row_side, row, builder);
    const graph::Key second = numbered_token(column_side, column, builder);
    if (fields.size() == 2) return parsed.add(first, second);
    parsed.add_matrix_entry(first, second, parse_weight(fields[2]));
  });

  check_declared_size(comm, file.path(),
                      {std::max(size.rows, size.columns), size.entries, size.line}, entries);
  declare_nodes(comm, size.rows, row_side, builder);
  if (is_bipartite) declare_nodes(comm, size.columns, column_side, builder);
}

}  // namespace groundwire::io
