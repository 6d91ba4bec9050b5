// Matrix Market files (Boisvert, Pozo and Remington, NIST IR 5935), with the liberties that network
// repositories take: a banner that is missing or has one %, a size line in a comment.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include "io/formats/formats.hpp"
#include "io/text/lines.hpp"

namespace groundwire::io {
namespace {

struct MatrixHeader {
  enum class Field { unstated, pattern, real, complex };
  enum class Symmetry { unstated, general, symmetric, skew };

  bool is_array = false;
  Field field = Field::unstated;
  Symmetry symmetry = Symmetry::unstated;
  std::int64_t rows = 0;
  std::int64_t columns = 0;
  std::int64_t entries = 0;
  std::int64_t size_line = 0;
  std::size_t body_start = 0;

  [[nodiscard]] bool is_triangle() const { return symmetry >= Symmetry::symmetric; }
};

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
  fail_at_line(name, cursor.number(),
               "expected Matrix Market's size line, ROWS COLUMNS{}, but found {}; add "
               "it, or {}",
               banner.is_array ? "" : " ENTRIES",
               has_line ? excerpt(cursor.line()) : "the end of the file", kOrAnEdgeList);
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

class MatrixBody {
 public:
  MatrixBody(const MatrixHeader& header, Entries& entries)
      : header_(header),
        entries_(entries),
        is_bipartite_(header.rows != header.columns),
        is_complex_(header.field == MatrixHeader::Field::complex) {}

  void parse_entry(std::string_view line) {
    std::string_view rest = line;
    const std::string_view row_field = take_word(rest);
    const std::string_view column_field = take_word(rest);
    const bool has_value = !trim(rest).empty();
    const bool needs_value = header_.field >= MatrixHeader::Field::real;
    if (column_field.empty() || (needs_value && !has_value)) {
      throw LineFault("expected ROW COLUMN{}, but found {}; is the file cut short?",
                      needs_value ? " VALUE" : "", excerpt(line));
    }
    const graph::Key row = row_token(parse_node_number(row_field, header_.rows));
    const graph::Key column = column_token(parse_node_number(column_field, header_.columns));
    if (!has_value) return entries_.add(row, column);
    entries_.add_matrix_entry(row, column, take_value(rest));
    if (needs_value && has_content(rest)) {
      throw LineFault("{} follows the value; write one entry in each line", excerpt(trim(rest)));
    }
  }

  /// An array lists its values column by column. `index` is that of the line's first.
  void parse_values(std::string_view line, std::int64_t index) {
    for (; !trim(line).empty(); ++index) {
      const double value = take_value(line);
      if (value == 0 || index >= header_.entries) continue;
      // The indices that one rank sees only grow.
      while (index - column_start_ >= header_.rows - first_row()) {
        column_start_ += header_.rows - first_row();
        ++column_;
      }
      const graph::Key row = row_token(first_row() + index - column_start_ + 1);
      entries_.add_matrix_entry(row, column_token(column_ + 1), value);
    }
  }

  [[nodiscard]] std::int64_t count_values(std::string_view line) const {
    return has_content(line) ? count_words(line) / (is_complex_ ? 2 : 1) : 0;
  }

 private:
  graph::Key row_token(std::int64_t row) {
    return is_bipartite_ ? numbered_token(kLeftSide, row, entries_) : row;
  }
  graph::Key column_token(std::int64_t column) {
    return is_bipartite_ ? numbered_token(kRightSide, column, entries_) : column;
  }

  double take_value(std::string_view& rest) const {
    const double value = parse_weight(take_word(rest));
    return is_complex_ ? std::hypot(value, parse_weight(take_word(rest))) : value;
  }

  // From 0, of those that an array stores in the present column.
  [[nodiscard]] std::int64_t first_row() const {
    if (!header_.is_triangle()) return 0;
    return header_.symmetry == MatrixHeader::Symmetry::skew ? column_ + 1 : column_;
  }

  const MatrixHeader& header_;
  Entries& entries_;
  bool is_bipartite_;
  bool is_complex_;
  std::int64_t column_ = 0;
  std::int64_t column_start_ = 0;
};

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

graph::EdgeList read_matrix_market(InputFile& input, const ReadOptions& options) {
  TextFile file(input);
  const MatrixHeader header = parse_matrix_header(file.name(), file.head());
  const bool is_skew = header.symmetry == MatrixHeader::Symmetry::skew;
  const bool has_signs = is_skew || header.field == MatrixHeader::Field::complex;
  ReadOptions unsigned_options = options;
  unsigned_options.absolute_weights = options.absolute_weights || has_signs;
  Entries entries(file, unsigned_options);
  if (has_signs && uses_weights(options) && !options.absolute_weights) {
    entries.origin.questions.push_back(
        {Question::Topic::weights,
         file.name() +
             ", line 1: the entries of a complex or skew-symmetric matrix are not positive",
         {{"--absolute-weights", "their sizes are the weights"}}});
  }
  if (header.is_triangle()) entries.direction = graph::Direction::undirected;
  if (header.symmetry == MatrixHeader::Symmetry::general && header.rows == header.columns)
    entries.direction = graph::Direction::directed;

  MatrixBody body(header, entries);
  std::int64_t found = 0;
  if (header.is_array) {
    const auto scan = [&](std::string_view line, Context& at) {
      at.items += body.count_values(line);
    };
    const auto parse = [&](std::string_view line) {
      if (has_content(line)) body.parse_values(line, file.context().items);
    };
    found = file.parse_in_context(header.body_start, scan, parse).items;
  } else {
    entries.reserve(file.expected_lines());
    file.parse_lines(header.body_start, [&](std::string_view line) {
      if (!has_content(line)) return;
      body.parse_entry(line);
      ++found;
    });
    found = file.comm().sum(found);
  }

  check_count(file.name(), header.size_line, "entries", header.entries, found);
  note_unended_line(file, entries);
  declare_nodes(file, header.size_line, header.entries, header.rows,
                header.rows == header.columns ? std::nullopt : std::optional(header.columns),
                entries);
  return std::move(entries).finish(file.comm());
}

}  // namespace groundwire::io
