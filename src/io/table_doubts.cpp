#include "io/table_doubts.hpp"

#include <algorithm>
#include <set>

#include "io/declared_size.hpp"
#include "io/lines.hpp"
#include "io/numbers.hpp"
#include "io/table_sample.hpp"

namespace groundwire::io {
namespace {

// The sample may hold only the first rows of a large matrix.
bool is_square(std::size_t rows, std::size_t columns) {
  return columns >= 3 && (rows == columns || (columns >= 100 && rows < columns));
}

// The first row names the columns as the first column names the rows.
bool is_labelled_matrix(Rows rows) {
  if (rows.size() < 4) return false;
  // R leaves out the corner's field.
  const std::size_t corner = rows[0].fields.size() + 1 == rows[1].fields.size() ? 0 : 1;
  const std::size_t side = rows[0].fields.size() - std::min(corner, rows[0].fields.size());
  if (!is_square(rows.size() - 1, side) || (corner == 1 && to_weight(rows[0][0]))) return false;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (rows[i][0] != rows[0][i - 1 + corner]) return false;
  }
  return true;
}

bool is_bare_matrix(Rows rows) {
  const Shape shape(rows);
  const std::size_t side = shape.most_fields;
  if (!is_square(rows.size(), side) || shape.least_fields != side) return false;
  bool is_symmetric = true;
  bool has_zero_diagonal = true;
  bool has_only_bits = true;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < side; ++j) {
      const std::optional<double> value = to_weight(rows[i][j]);
      if (!value) return false;
      is_symmetric = is_symmetric && (j >= rows.size() || rows[j][i] == rows[i][j]);
      has_zero_diagonal = has_zero_diagonal && (i != j || *value == 0);
      has_only_bits = has_only_bits && (*value == 0 || *value == 1);
    }
  }
  return has_only_bits || (is_symmetric && has_zero_diagonal) ||
         (side >= 5 && (is_symmetric || has_zero_diagonal));
}

bool are_adjacency_lists(Rows rows) {
  std::set<std::size_t> widths;
  for (const SampleRow& row : rows) {
    if (!std::ranges::all_of(
            row.fields, [](const std::string& field) { return to_integer(field).has_value(); })) {
      return false;
    }
    widths.insert(row.fields.size());
  }
  // KONECT's rows have up to four numbers.
  return widths.size() >= 3 && *widths.rbegin() > 4;
}

// What a row would be, if it is not two labels and further columns.
std::string_view other_notation(const SampleRow& row) {
  const std::string_view source = row[0];
  const bool is_quoted = row.line.find('"') != std::string_view::npos;
  const bool opens = source.starts_with('(') || source.starts_with('[');
  if (!is_quoted && opens && source.find_first_of(")]") == std::string_view::npos)
    return "tuples or lists";
  if (row.fields.size() > 2 && is_one_of(row[1], "-> -- <- <-> => - > --> ---"))
    return "edges written with arrows";
  if (source.ends_with(':') && to_integer(source.substr(0, source.size() - 1)))
    return "adjacency lists";
  const auto dictionary = std::ranges::find_if(row.fields, [](const std::string& field) {
    return field == "{}" || field.starts_with("{'");
  });
  const auto words = dictionary - row.fields.begin();
  if (dictionary != row.fields.end() && (words > 3 || (words == 3 && !to_integer(row[2]))))
    return "labels with blanks but no quotes";
  return {};
}

}  // namespace

void doubt_edge_list(const std::string& name, std::string_view head, TableLayout& layout) {
  const std::vector<SampleRow> all = take_sample(head, layout.separator);
  const std::vector<SampleRow> body = take_sample(head.substr(layout.body_start), layout.separator);
  const auto refuse = [&](std::string_view kind) {
    fail_at_line(name, all.front().number,
                 fmt::format("this looks like {}; save it with one edge in each row or as Matrix "
                             "Market, or {}",
                             kind, kOrAnEdgeList));
  };
  const bool has_numbered_columns =
      all.size() > 3 && all[0][0] == "0" && all[0][1] == "1" && all[0][2] == "2";
  if (is_labelled_matrix(all) || is_bare_matrix(body) ||
      (has_numbered_columns && is_bare_matrix(Rows(all).subspan(1)))) {
    refuse("an adjacency matrix");
  }
  if (!layout.header.empty() || body.empty()) return;
  for (const SampleRow& row : body) {
    const std::string_view notation = other_notation(row);
    if (notation.empty()) continue;
    fail_at_line(
        name, row.number,
        fmt::format("{} looks like {}; save the network as CSV with two labels in each row, or {}",
                    excerpt(row.line), notation, kOrAnEdgeList));
  }
  if (are_adjacency_lists(body)) refuse("adjacency lists, or METIS, which --format metis reads");
  const Shape shape(body);
  if (layout.separator == FieldSplitter::kBlanks && shape.least_fields > 2 &&
      !shape.is_numeric(1) && !shape.is_numeric(2) && !body.front()[2].starts_with('{')) {
    layout.notes.push_back(
        fmt::format("took only the first two words of rows such as {} as labels; quote a label "
                    "that holds blanks",
                    excerpt(body.front().line)));
  }
}

}  // namespace groundwire::io
