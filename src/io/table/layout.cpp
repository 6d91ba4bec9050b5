// The guess at a table's layout. find_layout lists its rules, as docs/formats.md numbers them.
#include <algorithm>

#include "io/table/column_names.hpp"
#include "io/table/header.hpp"
#include "io/text/numbers.hpp"

namespace groundwire::io {
namespace {

void guess_weights(const Guess& guess) {
  TableLayout& layout = guess.layout;
  const Rows body = guess.rows.subspan(layout.first_edge);
  if (has_key(guess.rows, "value") && !has_key(guess.rows, "weight")) layout.weight_key = "value";
  if (layout.names.empty() || (layout.weight_column = find_column(layout.names, {}))) return;
  const auto has_numbers = [&](std::size_t column) {
    return column != layout.source_column && column != layout.target_column &&
           std::ranges::any_of(body, [&](const SampleRow& row) {
             return to_weight(row[column]) || row[column].starts_with('{');
           });
  };
  const auto is_something_else = [&](const std::string& name) {
    return !name.empty() && (names_an_index(name) || names_a_time(name));
  };
  std::size_t next = std::max(layout.source_column, layout.target_column) + 1;
  while (is_something_else(layout.name_of(next))) ++next;
  if (const auto value = find_column(layout.names, {}, Match::synonym);
      value && has_numbers(*value))
    next = *value;
  if (has_numbers(next)) layout.weight_column = next;
}

void apply_options(const Guess& guess) {
  const ReadOptions& options = guess.options;
  TableLayout& layout = guess.layout;
  const std::vector<std::string>& wanted = options.columns;
  std::vector<std::size_t> columns;
  for (const std::string& name : wanted) {
    if (const auto column = column_in(layout.names, name, guess.rows)) columns.push_back(*column);
  }
  if (!wanted.empty()) {
    if (columns.size() != wanted.size() || columns.size() < 2 || columns.size() > 3 ||
        columns[0] == columns[1]) {
      fail(ErrorKind::usage,
           "{}: --columns needs two different columns and perhaps a third for the weight, by "
           "their "
           "names in the header or their numbers from 1",
           guess.name);
    }
    layout.source_column = columns[0];
    layout.target_column = columns[1];
    layout.weight_column = columns.size() == 3 ? std::optional(columns[2]) : std::nullopt;
    // Numbers can count a column that the header leaves out.
    if (to_integer(wanted[0]) && layout.most_fields == layout.shape.least_fields - 1) {
      ++*layout.most_fields;
      layout.names.clear();
    }
  }
  if (options.weight.empty()) return;
  layout.weight_key = options.weight;
  const std::optional<std::size_t> column = column_in(layout.names, options.weight, guess.rows);
  if (!column && !has_key(guess.rows, options.weight)) {
    fail(ErrorKind::usage, "{}: --weight names {}, but {}", guess.name, excerpt(options.weight),
         layout.names.empty() ? "the table has no header; give the column's number from 1"
                              : "the header is " + excerpt(layout.header));
  }
  if (column == layout.source_column || column == layout.target_column ||
      (columns.size() == 3 && column != columns[2])) {
    fail(ErrorKind::usage,
         "{}: --weight names an end, or another weight than --columns; give all three with "
         "--columns",
         guess.name);
  }
  layout.weight_column = column;
}

}  // namespace

TableLayout find_layout(const std::string& name, std::string_view head, RowSyntax syntax,
                        std::vector<SampleRow>& rows, const ReadOptions& options, bool is_network) {
  // Rule 1, detect_syntax, has found the separator.
  TableLayout layout{.syntax = syntax};
  const Guess guess{name, rows, options, is_network, layout};
  const bool may_have_header = options.header.value_or(true);
  if (may_have_header && lacks_first_name(rows)) {
    rows[0].fields.emplace(rows[0].fields.begin());
    ++rows[0].width;
    layout.counts.notes.emplace_back(
        "took the first column, which has no header, as R's row names");
  }
  // Rule 2: the header is a row with the names of --columns.
  bool is_settled = find_wanted_header(guess) || !may_have_header;
  // Rule 3: or one with known names for the ends.
  is_settled = is_settled || find_named_header(guess);
  // Rule 4: or words above numbers, or pandas' ,0,1 above rows that it numbers.
  is_settled = is_settled || find_unnamed_header(guess);
  // Rule 5: or the last comment, as NumPy, SNAP and BioGRID write it.
  if (!is_settled) find_commented_header(guess, head);
  layout.shape = Shape(Rows(rows).subspan(layout.first_edge));
  // Rule 6: the weights are the column called weight, or value, or else the numbers after the ends.
  guess_weights(guess);
  // Rule 7: --columns and --weight overrule all guesses.
  if (is_network) apply_options(guess);
  return layout;
}

}  // namespace groundwire::io
