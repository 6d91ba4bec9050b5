// A dense adjacency matrix as a table. Its labels are in its first row, its first column or both,
// or else count from 1.
#include <absl/container/flat_hash_map.h>

#include <algorithm>

#include "io/formats/formats.hpp"
#include "io/table/fields.hpp"
#include "io/table/sample.hpp"

namespace groundwire::io {
namespace {

struct MatrixLayout {
  std::vector<std::string> column_labels;
  bool has_row_labels = false;
  std::int64_t side = 0;
  std::size_t body_start = 0;
};

bool is_label(std::string_view field) {
  return !field.empty() && field != "NA" && !to_weight(field);
}

MatrixLayout find_matrix_layout(Rows rows, std::optional<bool> has_header) {
  MatrixLayout layout;
  // Titles.
  for (; rows.size() > 1 && rows[0].fields.size() < 2 && is_label(rows[0][0]) &&
         rows[0].width != rows[1].width - 1;
       rows = rows.subspan(1)) {
    layout.body_start = rows[0].end;
  }
  if (rows.empty() || rows[0].fields.empty()) return layout;
  const SampleRow& first = rows[0];
  const SampleRow& second = rows[rows.size() > 1 ? 1 : 0];
  const bool lacks_corner = first.width + 1 == second.width;
  const bool has_corner =
      !lacks_corner && (first[0].empty() || is_label(second[0]) || is_labelled_matrix(rows));
  // pandas numbers the columns from 0, where a large matrix's rows are too many to count.
  const bool has_extra_row =
      rows.size() == first.fields.size() + 1 ||
      (rows.size() < first.fields.size() && first[1] == "1" && first[2] == "2" && first[3] == "3");
  const bool has_labels_above =
      std::any_of(first.fields.begin() + 1, first.fields.end(), is_label) || lacks_corner ||
      is_labelled_matrix(rows) || (has_extra_row && !is_label(second[0])) ||
      (first[0].empty() && rows.size() == first.fields.size() && !second[0].empty() &&
       second[0] == first[1]);
  if (has_header.value_or(has_labels_above)) {
    layout.column_labels.assign(first.fields.begin() + (has_corner ? 1 : 0), first.fields.end());
    layout.has_row_labels = lacks_corner || has_corner;
    layout.side = std::ssize(layout.column_labels);
    layout.body_start = first.end;
  } else {
    layout.has_row_labels = is_label(first[0]);
    layout.side =
        static_cast<std::int64_t>(Shape(rows).most_fields) - (layout.has_row_labels ? 1 : 0);
  }
  return layout;
}

}  // namespace

graph::EdgeList read_matrix(InputFile& input, const ReadOptions& options) {
  TextFile file(input, options.comments ? "#%" : "");
  return read_matrix_text(file, options);
}

graph::EdgeList read_matrix_text(TextFile& file, const ReadOptions& options) {
  const RowSyntax syntax = detect_syntax(file.head(), options.comments);
  const std::vector<SampleRow> sample = take_sample(file.head(), syntax);
  const MatrixLayout layout = find_matrix_layout(sample, options.header);
  const std::size_t first_value = layout.has_row_labels ? 1 : 0;
  absl::flat_hash_map<std::string, std::int64_t> columns;
  for (const std::string& label : layout.column_labels) columns.try_emplace(label, columns.size());
  // R changes the columns' labels into names for its variables, such as V1 or New.York.
  const bool matches_labels =
      layout.has_row_labels && std::ssize(columns) == layout.side &&
      std::ranges::all_of(sample, [&](const SampleRow& row) {
        return row.end <= layout.body_start || columns.contains(std::string(row[0]));
      });

  Entries entries(file, options);
  entries.direction = graph::Direction::directed;
  if (syntax.separator == ';') entries.marks.expect_commas();
  if (layout.has_row_labels && !columns.empty() && !matches_labels) {
    entries.counts.caveats.emplace_back(
        "the columns have other labels than the rows, and are taken as the same nodes in the same "
        "order; save two kinds of nodes as an edge list");
  }
  FieldSplitter splitter(syntax.separator);
  std::vector<int> rows_of_node(layout.side);
  const auto is_a_row = [&](std::string_view line) {
    return has_content(line, options.comments) &&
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
    entries.declare_node(row + 1);
    if (layout.has_row_labels || !columns.empty())
      entries.rename(row + 1, layout.has_row_labels ? all[0] : layout.column_labels[row]);
    for (std::size_t i = first_value; i < fields.size(); ++i) {
      const double value =
          fields[i].empty() || fields[i] == "NA" ? 0 : entries.parse_value(fields[i]);
      if (value != 0)
        entries.add_matrix_entry(row + 1, static_cast<graph::Key>(i - first_value) + 1, value);
    }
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
