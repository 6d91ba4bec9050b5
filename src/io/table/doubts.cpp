// Tables that would give a wrong graph if each row were taken as an edge.
#include <algorithm>
#include <cctype>
#include <set>

#include "graph/labels/spelling.hpp"
#include "io/formats/formats.hpp"
#include "io/table/column_names.hpp"
#include "io/table/table.hpp"
#include "io/text/lines.hpp"
#include "io/text/numbers.hpp"

namespace groundwire::io {
namespace {

// Of the columns from `first` on.
bool is_matrix(Rows rows, std::size_t first) {
  const Shape shape(rows);
  const std::size_t side = shape.most_fields - std::min(first, shape.most_fields);
  if (side < 3 || !is_square(rows.size(), side) || shape.least_fields != shape.most_fields)
    return false;
  bool is_symmetric = true;
  bool has_zero_diagonal = true;
  bool has_only_bits = true;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < side; ++j) {
      const std::optional<double> value = to_weight(rows[i][first + j]);
      if (!value) return false;
      is_symmetric = is_symmetric && (j >= rows.size() || rows[j][first + i] == rows[i][first + j]);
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
    if (!std::ranges::all_of(row.fields, is_integer)) {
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

std::string_view kind_of_matrix(Rows rows, Rows below_numbers, const TableLayout& layout) {
  const Rows body = rows.subspan(layout.first_edge);
  const Shape& shape = layout.shape;
  const bool may_have_labels = body.size() > 3 || !shape.is_numeric(0) || rows[0][0].empty();
  const bool has_corner =
      layout.source_column == 0 && rows[0][0].empty() && rows[0].fields.size() > 2 &&
      (layout.header.empty() || (body.size() > 2 && is_square(body.size(), shape.most_fields - 1)));
  if (is_matrix(body, 0) || is_matrix(below_numbers, 0) ||
      (may_have_labels && is_matrix(body, 1)) || has_corner) {
    return "an adjacency matrix, which --format matrix reads";
  }
  if (shape.most_fields > 3 && is_labelled_matrix(rows, shape.most_fields - 1)) {
    return "an adjacency matrix with its labels in the last column, which belong in the first";
  }
  return {};
}

}  // namespace

void refuse_transposed(const std::string& name, Rows body, std::string_view way_round) {
  if (body.size() != 2 && body.size() != 3) return;
  const std::vector<std::string>& first = body[0].fields;
  const std::vector<std::string>& second = body[1].fields;
  if (first.size() < 3 || first.size() != second.size()) return;
  const auto is_whole = [](const std::string& field) {
    return graph::whole_number(field).has_value();
  };
  const bool are_whole =
      std::ranges::all_of(first, is_whole) && std::ranges::all_of(second, is_whole);
  // KONECT's rows have up to four numbers.
  const bool is_long = are_whole ? first.size() > 2 * body.size() : first.size() >= 10;
  const bool is_both_ways = body.size() == 2 && first.size() >= 4 && first.size() <= 10 &&
                            std::ranges::is_permutation(first, second);
  const std::optional<NamedEnds> ends = find_named_ends(std::vector{first[0], second[0]});
  if (!is_long && !is_both_ways && !(ends && ends->is_usual)) return;
  fail_at_line(name, body[0].number,
               "{} rows of {} fields look like an edge index, with an edge in each "
               "column; transpose it, or {}",
               body.size(), first.size(), way_round);
}

std::optional<std::string> doubt_first_row(Rows rows, const TableLayout& layout) {
  if (layout.first_edge > 0 || rows.size() < 2 || rows[0].number > 1 || !rows[0].is_split())
    return std::nullopt;
  for (int column = 0; const std::string& field : rows[0].fields) {
    if (field != std::to_string(column++)) return std::nullopt;
  }
  // Between blanks or tabs, which pandas seldom writes, 0 1 is the usual first edge.
  if (std::isspace(layout.syntax.separator) != 0 && rows[1].starts_with_integers())
    return std::nullopt;
  return fmt::format("line 1, {}, is read as an edge, but pandas writes such a header",
                     excerpt(rows[0].line));
}

void doubt_edge_list(const std::string& name, Rows rows, TableLayout& layout) {
  const Rows body = rows.subspan(layout.first_edge);
  if (body.empty()) return;
  const Shape& shape = layout.shape;
  const auto refuse = [&](std::string_view kind) {
    fail_at_line(name, rows.front().number, "this looks like {}; {}", kind, kOrAnEdgeList);
  };
  const bool has_numbered_columns = rows[0][0] == "0" && rows[0][1] == "1" && rows[0][2] == "2";
  const Rows below_numbers = has_numbered_columns && rows.size() > 2 ? rows.subspan(1) : body;
  if (layout.header.empty()) refuse_transposed(name, body, kOrAnEdgeList);
  if (const std::string_view kind = kind_of_matrix(rows, below_numbers, layout); !kind.empty())
    refuse(kind);
  const bool is_ragged = layout.syntax.is_by_blanks() && shape.least_fields < shape.most_fields;
  layout.refuses_third_word = !layout.most_fields && layout.syntax.separator != '\t' &&
                              (shape.least_fields == 2 || is_ragged);
  if (!layout.header.empty()) return;
  if (has_numbered_columns && rows[0][3] == "3")
    refuse_transposed(name, below_numbers, kOrAnEdgeList);
  for (const SampleRow& row : body) {
    const std::string_view notation = other_notation(row);
    if (notation.empty()) continue;
    fail_at_line(name, row.number,
                 "{} looks like {}; save the network as CSV with two labels in each row, or {}",
                 excerpt(row.line), notation, kOrAnEdgeList);
  }
  if (are_adjacency_lists(body)) refuse("adjacency lists, or METIS, which --format metis reads");
  const auto has_row_name = [&](const SampleRow& row) {
    return row.fields.size() > 2 &&
           row.line.starts_with(fmt::format("\"{}\"", &row - body.data() + 1));
  };
  if (body.size() > 1 && std::ranges::all_of(body, has_row_name)) {
    layout.counts.caveats.emplace_back(
        "the first column is read as an end of the edges, but counts 1, 2, ... like R's row names; "
        "--columns 2,3 skips it");
  } else if (body.size() == 2 && shape.least_fields >= 4 && !body[0].line.ends_with('}')) {
    layout.counts.caveats.emplace_back(
        "the two rows are read as two edges; if there is an edge in each column, transpose them, "
        "and else say --format edges");
  } else if (layout.syntax.is_by_blanks() && shape.least_fields > 2 && !shape.is_numeric(1) &&
             !shape.is_numeric(2) && !body.front()[2].starts_with('{')) {
    layout.counts.notes.push_back(
        fmt::format("took only the first two words of rows such as {} as labels; quote a label "
                    "that holds blanks",
                    excerpt(body.front().line)));
  }
}

}  // namespace groundwire::io
