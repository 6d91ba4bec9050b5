// Matrix Market files (Boisvert, Pozo and Remington, NIST IR 5935), in coordinate and array form.
#include <algorithm>
#include <cmath>

#include "io/declared_size.hpp"
#include "io/fields.hpp"
#include "io/format.hpp"
#include "io/lines.hpp"
#include "io/matrix_market_header.hpp"

namespace groundwire::io {
namespace {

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

  void declare_all(const TextFile& file) {
    check_node_count(file.name(), header_.size_line,
                     header_.rows + (is_bipartite_ ? header_.columns : 0), header_.entries);
    declare_nodes(file.comm(), header_.rows, is_bipartite_ ? kLeftSide : "", entries_);
    if (is_bipartite_) declare_nodes(file.comm(), header_.columns, kRightSide, entries_);
  }

 private:
  graph::Key row_token(std::int64_t row) {
    return is_bipartite_ ? numbered_token(kLeftSide, row, entries_) : row;
  }
  graph::Key column_token(std::int64_t column) {
    return is_bipartite_ ? numbered_token(kRightSide, column, entries_) : column;
  }

  double take_value(std::string_view& rest) {
    const double value = entries_.parse_value(take_word(rest));
    return is_complex_ ? std::hypot(value, entries_.parse_value(take_word(rest))) : value;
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

graph::EdgeList read_matrix_market(InputFile& input, const ReadOptions& options) {
  TextFile file(input);
  const MatrixHeader header = parse_matrix_header(file.name(), file.head());
  const bool is_skew = header.symmetry == MatrixHeader::Symmetry::skew;
  if (uses_weights(options) && (is_skew || header.field == MatrixHeader::Field::complex)) {
    fail_at_line(file.name(), 1,
                 "the entries of a complex or skew-symmetric matrix are not all positive; drop "
                 "--weighted and --invert-weights");
  }
  Entries entries(file, options);
  if (header.is_triangle()) entries.direction = graph::Direction::undirected;
  if (header.symmetry == MatrixHeader::Symmetry::general && header.rows == header.columns) {
    entries.direction = graph::Direction::directed;
  }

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
  body.declare_all(file);
  return std::move(entries).finish(file.comm());
}

}  // namespace groundwire::io
