// A dense adjacency matrix as a table. Its labels are in its first row, its first column or both,
// or else count from 1.
#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "io/formats/formats.hpp"
#include "io/table/table.hpp"

namespace groundwire::io {
namespace {

struct MatrixLayout {
  std::vector<std::string> column_labels{};
  bool has_row_labels = false;
  std::int64_t side = 0;
  std::size_t body_start = 0;
};

bool is_label(std::string_view field) {
  return !field.empty() && field != "NA" && !to_weight(field);
}

// As in 0,1,2,3 above rows that start with 1, 2 and 3.
bool has_numbers_for_labels(Rows rows) {
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (rows[i][0] != rows[0][i] || (i > 1 && to_integer(rows[i][0]) <= to_integer(rows[i - 1][0])))
      return false;
  }
  return rows.size() > 3;
}

// pandas numbers the columns, but a matrix without labels starts with numbers too.
bool starts_with_labels(const std::string& name, Rows rows) {
  const SampleRow& first = rows[0];
  if (rows.size() < 2) return false;
  if (std::any_of(first.fields.begin() + 1, first.fields.end(), is_label) ||
      first.width + 1 == rows[1].width)
    return true;
  const bool are_integers = std::all_of(first.fields.begin() + 1, first.fields.end(), is_integer);
  const bool may_be_labels =
      first[0].empty()
          ? (are_integers && rows[1][0] == first[1] && (rows[1][1].empty() || rows.size() < 4)) ||
                (!rows[1][1].empty() && !is_labelled_matrix(rows))
          : has_numbers_for_labels(rows);
  if (may_be_labels) {
    fail_at_line(name, first.number,
                 "these could be labels or a row of the matrix; say --header or --no-header");
  }
  const auto value = [](const std::string& field) { return to_integer(field); };
  const bool rises =
      value(first.fields[0]) &&
      std::ranges::adjacent_find(first.fields, std::greater_equal(), value) == first.fields.end();
  // A large matrix's rows are too many to count.
  const bool has_extra_row = rows.size() == first.fields.size() + 1 ||
                             (rows.size() < first.fields.size() && first[3] == "3");
  return are_integers && (is_labelled_matrix(rows) || (has_extra_row && rises));
}

MatrixLayout find_matrix_layout(const std::string& name, Rows sample,
                                std::optional<bool> has_header) {
  const Rows rows = below_titles(sample);
  MatrixLayout layout{
      .body_start = rows.size() < sample.size() ? sample[sample.size() - rows.size() - 1].end : 0};
  if (rows.empty() || rows[0].fields.empty()) return layout;
  const SampleRow& first = rows[0];
  const SampleRow& second = rows[rows.size() > 1 ? 1 : 0];
  const bool lacks_corner = first.width + 1 == second.width;
  const bool has_corner =
      !lacks_corner && (first[0].empty() || is_label(second[0]) || is_labelled_matrix(rows) ||
                        has_numbers_for_labels(rows));
  if (has_header ? *has_header : starts_with_labels(name, rows)) {
    layout.column_labels.assign(first.fields.begin() + (has_corner ? 1 : 0), first.fields.end());
    layout.has_row_labels = lacks_corner || has_corner;
    layout.side = std::ssize(layout.column_labels);
    layout.body_start = first.end;
  } else {
    layout.has_row_labels = is_label(first[0]);
    // A last column of empty cells is one only if the rows call for it.
    const std::size_t fields = rows.size() == first.width ? first.width : Shape(rows).most_fields;
    layout.side = static_cast<std::int64_t>(fields) - (layout.has_row_labels ? 1 : 0);
  }
  return layout;
}

// Whether a row and the column in its place are one node under two labels. R makes names for
// variables of the columns' labels, such as V1, X7 and New.York, and one side may only be counted.
bool is_same_node(std::string_view of_row, std::string_view of_column, std::int64_t place) {
  const auto letters = [](std::string_view label) {
    std::string kept(label);
    std::erase_if(kept, [](unsigned char byte) { return byte < 0x80 && std::isalnum(byte) == 0; });
    return kept;
  };
  const auto is_a_count = [&](std::string_view label, std::string_view other) {
    return (to_integer(label) == place || to_integer(label) == place + 1) && !is_integer(other);
  };
  return letters(of_column) == letters(of_row) || letters(of_column) == 'X' + letters(of_row) ||
         of_column == fmt::format("V{}", place + 1) || is_a_count(of_column, of_row) ||
         is_a_count(of_row, of_column);
}

void name_node(const MatrixLayout& layout, std::int64_t row, std::string_view first_field,
               Entries& entries) {
  if (layout.has_row_labels && first_field.empty())
    throw LineFault("the row has no label; give it one");
  const std::string_view of_column =
      layout.column_labels.empty() ? first_field : std::string_view(layout.column_labels[row]);
  if (layout.has_row_labels && !is_same_node(first_field, of_column, row)) {
    throw LineFault(
        "the row has the label {}, but its column {}; label rows and columns alike, or save the "
        "table as an edge list",
        excerpt(first_field), excerpt(of_column));
  }
  const bool are_rows_counted =
      is_integer(first_field) && !is_integer(of_column) &&
      !is_integer(of_column.substr(of_column.find_first_of("VX") == 0 ? 1 : 0));
  if (layout.has_row_labels && !are_rows_counted) return entries.rename(row + 1, first_field);
  layout.column_labels.empty() ? entries.declare_node(row + 1) : entries.rename(row + 1, of_column);
}

void add_matrix_row(graph::Key row, Fields cells, Entries& entries) {
  for (graph::Key column = 1; const std::string_view cell : cells) {
    const double value =
        cell.empty() || cell == "NA" ? 0 : parse_weight(cell, "weight", entries.style);
    if (std::isinf(value))
      throw LineFault("a cell is {}; write 0 or nothing where there is no edge", excerpt(cell));
    if (value != 0 && !std::isnan(value)) entries.add_matrix_entry(row, column, value);
    ++column;
  }
}

}  // namespace

graph::EdgeList read_matrix(InputFile& input, const ReadOptions& options) {
  TextFile file(input, comment_marks(options));
  return read_matrix_text(file, options);
}

graph::EdgeList read_matrix_text(TextFile& file, const ReadOptions& options) {
  const RowSyntax syntax = detect_syntax(file.head(), options.comments.value_or(true));
  const std::vector<SampleRow> sample = take_sample(file.head(), syntax);
  const MatrixLayout layout = find_matrix_layout(file.name(), sample, options.header);
  const std::size_t first_value = layout.has_row_labels ? 1 : 0;
  absl::flat_hash_map<std::string, std::int64_t> columns;
  for (const std::string& label : layout.column_labels) columns.try_emplace(label, columns.size());
  const bool matches_labels =
      layout.has_row_labels && std::ssize(columns) == layout.side &&
      std::ranges::all_of(sample, [&](const SampleRow& row) {
        return row.end <= layout.body_start || columns.contains(std::string(row[0]));
      });

  Entries entries(file, options);
  entries.direction = graph::Direction::directed;
  entries.style.has_semicolons = syntax.separator == ';';
  for (const SampleRow& row : sample) {
    for (std::size_t i = first_value; i < row.fields.size() && row.end > layout.body_start; ++i)
      entries.style.see(row[i]);
  }
  FieldSplitter splitter(syntax.separator);
  std::vector<int> rows_of_node(layout.side);
  const auto is_a_row = [&](std::string_view line) {
    return has_content(line, syntax.has_comments) &&
           line.find_first_not_of(",;| \t") != std::string_view::npos;
  };
  const auto parse = [&](std::string_view line) {
    if (!is_a_row(line)) return;
    const Fields all = splitter.split(line);
    const Fields fields = without_empty_end(all);
    std::int64_t row = file.context().items;
    if (row >= layout.side || all.size() < first_value + layout.side ||
        fields.size() > first_value + layout.side) {
      throw LineFault(
          "expected a square matrix with {} values in each of {} rows, but row {} is {}; --header "
          "or --no-header says whether labels stand above it",
          layout.side, layout.side, row + 1, excerpt(line));
    }
    if (matches_labels) {
      const auto column = columns.find(std::string(all[0]));
      if (column == columns.end())
        throw LineFault("no column has the label {}; label rows and columns alike",
                        excerpt(all[0]));
      row = column->second;
    }
    ++rows_of_node[row];
    name_node(layout, row, all[0], entries);
    add_matrix_row(row + 1, all.subspan(first_value, layout.side), entries);
  };
  const auto scan = [&](std::string_view line, Context& at) { at.items += is_a_row(line) ? 1 : 0; };
  const std::int64_t rows = file.parse_in_context(layout.body_start, scan, parse).items;
  file.comm().sum_each(rows_of_node);
  if (std::ranges::count(rows_of_node, 1) != layout.side) {
    fail(ErrorKind::input_output,
         "{}: the matrix has {} columns, but its {} rows are not one for each; is the file cut "
         "short, or do labels start with # and need --no-comments?",
         file.name(), layout.side, rows);
  }
  return std::move(entries).finish(file.comm());
}

}  // namespace groundwire::io
