// Tables that would give a wrong graph if each row were taken as an edge.
#include <algorithm>
#include <set>

#include "graph/labels/spelling.hpp"
#include "io/table/edge_columns.hpp"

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

// PyTorch Geometric's edge index has an edge in each column.
bool is_transposed(Rows rows) {
  if (rows.size() != 2 && rows.size() != 3) return false;
  const std::vector<std::string>& first = rows[0].fields;
  const std::vector<std::string>& second = rows[1].fields;
  if (first.size() < 3 || first.size() != second.size()) return false;
  const auto is_whole = [](const std::string& field) {
    return graph::whole_number(field).has_value();
  };
  const bool are_whole =
      std::ranges::all_of(first, is_whole) && std::ranges::all_of(second, is_whole);
  // KONECT's rows have up to four numbers.
  const bool is_long = first.size() > (are_whole ? 2 * rows.size() : 9);
  const bool is_both_ways = rows.size() == 2 && first.size() >= 4 && first.size() <= 10 &&
                            std::ranges::is_permutation(first, second);
  const std::optional<Ends> ends = find_usual_ends(std::vector{first[0], second[0]});
  return is_long || is_both_ways || (ends && ends->is_sure);
}

bool are_adjacency_lists(Rows rows) {
  std::set<std::size_t> widths;
  for (const SampleRow& row : rows) {
    if (row[0].ends_with(':') && is_integer(row[0].substr(0, row[0].size() - 1))) return true;
    if (!std::ranges::all_of(row.fields, is_integer)) return false;
    widths.insert(row.fields.size());
  }
  return widths.size() >= 3 && *widths.rbegin() > 4;
}

std::string_view other_kind(const Table& table) {
  const Rows body = table.body;
  const SampleRow& first = body[0];
  const Rows below_numbers =
      body.subspan(first[0] == "0" && first[1] == "1" && first[2] == "2" ? 1 : 0);
  const bool may_have_labels = body.size() > 3 || !table.shape.is_numeric(0) || table.has_row_names;
  if (is_matrix(body, 0) || is_matrix(below_numbers, 0) || (may_have_labels && is_matrix(body, 1)))
    return "an adjacency matrix, which --format matrix reads";
  if (!table.names.empty()) return {};
  if (is_transposed(body) || (first[3] == "3" && is_transposed(below_numbers)))
    return "an edge index with an edge in each column, which you can transpose";
  if (are_adjacency_lists(body)) return "adjacency lists, or METIS, which --format metis reads";
  const bool opens = first.line.find_first_of("([") == 0;
  if (opens && first[0].find_first_of(")]") == std::string_view::npos) return "tuples or lists";
  if (first.fields.size() > 2 && is_one_of(first[1], "-> -- <- <-> => - > --> ---"))
    return "edges written with arrows";
  return {};
}

}  // namespace

void refuse_other_tables(const Table& table, std::string_view way_round) {
  if (table.body.empty() || find_usual_ends(table.names)) return;
  if (const std::string_view kind = other_kind(table); !kind.empty())
    fail(ErrorKind::input_output, "{}: this looks like {}; {}", table.name(), kind, way_round);
}

}  // namespace groundwire::io
