#include "io/table/sample.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "io/limits.hpp"
#include "io/table/column_names.hpp"
#include "io/table/fields.hpp"
#include "io/text/encoding.hpp"
#include "io/text/lines.hpp"
#include "io/text/numbers.hpp"

namespace groundwire::io {
namespace {

constexpr std::size_t kSampleFields = 3 * kMostColumns;
constexpr std::array<char, 4> kSeparators = {'\t', ';', ',', '|'};

bool is_missing(std::string_view field) {
  return field.empty() || is_one_of(to_lower(field), "na n/a #n/a null none - ?");
}

template <class Test>
bool holds_for_most(Rows rows, const Test& test) {
  return 2 * std::ranges::count_if(rows, test) > std::ssize(rows);
}

bool is_split_mostly(Rows rows) { return holds_for_most(rows, &SampleRow::is_split); }

bool is_integers_mostly(Rows rows) {
  return holds_for_most(rows, &SampleRow::starts_with_integers);
}

bool has_named_header(Rows rows) {
  for (std::size_t i = 0; i < rows.size() && i <= kMostTitleRows; ++i) {
    const std::optional<Ends> ends = find_usual_ends(rows[i].fields);
    if (ends && ends->is_sure) return i + 1 == rows.size() || is_split_mostly(rows.subspan(i + 1));
  }
  return false;
}

// How many rows have the commonest number of fields.
int regularity(Rows rows) {
  std::map<std::size_t, int> widths;
  int most = 0;
  for (const SampleRow& row : rows) most = std::max(most, ++widths[row.fields.size()]);
  return most;
}

// The rows as each separator splits them.
using Samples = std::map<char, Rows>;

char choose_separator(const Samples& samples) {
  const Rows by_blanks = samples.at(RowSyntax::kBlanks);
  for (const char separator : kSeparators) {
    // Tabs between numbers may be doubled, or mixed with spaces. Only a header needs them kept.
    if (is_integers_mostly(by_blanks) && by_blanks.front().starts_with_integers()) break;
    if (is_integers_mostly(samples.at(separator))) return separator;
  }
  // Commas after two numbers, in NetworkX's {attributes} or in a weight separate no labels.
  if (is_integers_mostly(by_blanks) || holds_for_most(by_blanks, [](const SampleRow& row) {
        return row[2].starts_with('{') || (row.fields.empty() && row.line.ends_with('}'));
      })) {
    return RowSyntax::kBlanks;
  }
  const bool commas_are_decimal = holds_for_most(by_blanks, [](const SampleRow& row) {
    return to_weight(row[2]) && row.line.find(',') >= row.line.rfind(row[2]);
  });
  char best = RowSyntax::kBlanks;
  int best_regularity = 0;
  for (const char separator : kSeparators) {
    const Rows rows = samples.at(separator);
    if (!is_split_mostly(rows) || (separator == ',' && commas_are_decimal)) continue;
    // A tab is hardly ever part of a field.
    if (separator == '\t') return separator;
    if (regularity(rows) <= best_regularity) continue;
    best = separator;
    best_regularity = regularity(rows);
  }
  return best;
}

}  // namespace

bool SampleRow::starts_with_integers() const {
  return to_integer((*this)[0]) && to_integer((*this)[1]);
}

std::vector<SampleRow> take_sample(std::string_view head, RowSyntax syntax) {
  std::vector<SampleRow> sample;
  FieldSplitter splitter(syntax.separator);
  LineCursor cursor(head, syntax);
  for (std::size_t held = 0;
       sample.size() < kSampleRows && held < kSampleFields && cursor.advance_to_content();) {
    SampleRow row{{}, 0, without_byte_order_mark(cursor.line()), cursor.number(), cursor.next()};
    try {
      const Fields all = splitter.split(row.line);
      const Fields fields = without_empty_end(all);
      if (fields.empty()) continue;
      row.fields = {fields.begin(), fields.end()};
      row.width = all.size();
      held += fields.size();
    } catch (const LineFault&) {
      // The separator does not fit, or the fault is reported when the line is parsed in earnest.
    }
    sample.push_back(std::move(row));
    if (cursor.is_open()) break;
  }
  return sample;
}

Rows lower_rows(Rows rows) { return rows.subspan(std::min(rows.size() / 2, kMostTitleRows + 1)); }

RowSyntax detect_syntax(std::string_view head, bool has_comments) {
  // Excel's first line.
  if (head.starts_with("sep=") && head.size() > 5 && is_line_end(head[5]))
    return {head[4], has_comments};
  std::map<char, std::vector<SampleRow>> held;
  held[RowSyntax::kBlanks] = take_sample(head, {RowSyntax::kBlanks, has_comments});
  for (const char separator : kSeparators) {
    const RowSyntax syntax{separator, has_comments};
    held[separator] =
        take_sample(head.find(separator) == std::string_view::npos ? "" : head, syntax);
    if (has_named_header(held[separator])) return syntax;
  }
  Samples samples(held.begin(), held.end());
  const char first_choice = choose_separator(samples);
  // In a short table, titles may outnumber the rows.
  for (auto& [separator, rows] : samples) rows = lower_rows(rows);
  const char second_choice = choose_separator(samples);
  const bool is_second =
      !is_split_mostly(samples.at(first_choice)) && is_split_mostly(samples.at(second_choice));
  return {is_second ? second_choice : first_choice, has_comments};
}

Rows below_titles(Rows rows) {
  while (rows.size() > 1 && rows[0].fields.size() < 2 && !to_weight(rows[0][0]))
    rows = rows.subspan(1);
  return rows;
}

bool is_labelled_matrix(Rows rows, std::size_t column) {
  if (rows.size() < 3 || (to_weight(rows[0][column]) && rows[0].width + 1 != rows[1].width))
    return false;
  std::set<std::string_view> labels;
  // R leaves out the corner's field.
  const bool has_corner = rows[0].width + 1 != rows[1].width;
  for (std::size_t i = 0; i < rows[0].fields.size(); ++i) {
    if (i != column || !has_corner) labels.insert(rows[0][i]);
  }
  // Two labels are little evidence: pandas writes ,0,1 above two edges too.
  const bool are_enough =
      labels.size() > 2 || (!to_weight(rows[1][column]) && Shape(rows.subspan(1)).is_numeric(1));
  // So it writes ,0,1,2 above three weighted ones, whose second has no 0 on the diagonal.
  if (rows.size() == 4 && rows[0][1] == "0" && to_weight(rows[2][2]).value_or(0) != 0) return false;
  return are_enough && is_square(rows.size() - 1, labels.size()) &&
         std::ranges::all_of(rows.subspan(1),
                             [&](const SampleRow& row) { return labels.erase(row[column]) == 1; });
}

Shape::Shape(Rows rows) : least_fields(rows.empty() ? 0 : kMostColumns) {
  std::vector<int> scores;  // Positive if more than two thirds are numbers.
  for (const SampleRow& row : rows) {
    if (row.fields.size() >= 2) least_fields = std::min(least_fields, row.fields.size());
    most_fields = std::max(most_fields, row.fields.size());
    scores.resize(most_fields);
    for (std::size_t column = 0; column < row.fields.size(); ++column) {
      if (!is_missing(row[column])) scores[column] += to_weight(row[column]) ? 1 : -2;
    }
  }
  for (const int score : scores) numeric.push_back(score > 0);
}

bool Shape::has_word_for_number(const SampleRow& row) const {
  for (std::size_t column = 0; column < row.fields.size(); ++column) {
    if (is_numeric(column) && !is_missing(row[column]) && !to_weight(row[column])) return true;
  }
  return false;
}

}  // namespace groundwire::io
