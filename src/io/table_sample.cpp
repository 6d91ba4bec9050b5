#include "io/table_sample.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "io/column_names.hpp"
#include "io/encoding.hpp"
#include "io/fields.hpp"
#include "io/limits.hpp"
#include "io/lines.hpp"
#include "io/numbers.hpp"

namespace groundwire::io {
namespace {

constexpr std::size_t kSampleRows = 200;
constexpr std::size_t kSampleFields = 3 * kMostColumns;
constexpr std::array<char, 4> kSeparators = {'\t', ';', ',', '|'};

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
    const std::optional<NamedEnds> ends = find_named_ends(rows[i].fields);
    if (ends && ends->is_usual) return i + 1 == rows.size() || is_split_mostly(rows.subspan(i + 1));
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
  const Rows by_blanks = samples.at(FieldSplitter::kBlanks);
  for (const char separator : kSeparators) {
    // Tabs between numbers may be doubled, or mixed with spaces. Only a header needs them kept.
    if (is_integers_mostly(by_blanks) && by_blanks.front().starts_with_integers()) break;
    if (is_integers_mostly(samples.at(separator))) return separator;
  }
  // Commas after two numbers, in NetworkX's {attributes} or in a weight separate no labels.
  if (is_integers_mostly(by_blanks) || holds_for_most(by_blanks, [](const SampleRow& row) {
        return row[2].starts_with('{') || (row.fields.empty() && row.line.ends_with('}'));
      })) {
    return FieldSplitter::kBlanks;
  }
  const bool commas_are_decimal = holds_for_most(by_blanks, [](const SampleRow& row) {
    return to_weight(row[2]) && row.line.find(',') >= row.line.rfind(row[2]);
  });
  char best = FieldSplitter::kBlanks;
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

std::vector<SampleRow> take_sample(std::string_view head, char separator) {
  std::vector<SampleRow> sample;
  FieldSplitter splitter(separator);
  LineCursor cursor(head, FieldSplitter::for_lines(separator));
  for (std::size_t held = 0;
       sample.size() < kSampleRows && held < kSampleFields && cursor.advance_to_content();) {
    SampleRow row{
        {}, false, without_byte_order_mark(cursor.line()), cursor.number(), cursor.next()};
    try {
      const Fields all = splitter.split(row.line);
      const Fields fields = without_empty_end(all);
      if (fields.empty()) continue;
      row.fields = {fields.begin(), fields.end()};
      row.is_split = all.size() > 1;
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

char detect_separator(std::string_view head) {
  std::map<char, std::vector<SampleRow>> held;
  held[FieldSplitter::kBlanks] = take_sample(head, FieldSplitter::kBlanks);
  for (const char separator : kSeparators) {
    // A separator that does not occur splits nothing.
    const bool occurs = head.find(separator) != std::string_view::npos;
    held[separator] = occurs ? take_sample(head, separator) : std::vector<SampleRow>();
    if (has_named_header(held[separator])) return separator;
  }
  Samples samples(held.begin(), held.end());
  const char first_choice = choose_separator(samples);
  for (auto& [separator, rows] : samples) rows = lower_rows(rows);
  // In a short table, titles may outnumber the rows.
  if (is_split_mostly(samples.at(first_choice))) return first_choice;
  const char second_choice = choose_separator(samples);
  return is_split_mostly(samples.at(second_choice)) ? second_choice : first_choice;
}

Shape::Shape(Rows rows) : least_fields(rows.empty() ? 0 : kMostColumns) {
  std::vector<int> scores;  // Positive if more than two thirds are numbers.
  for (const SampleRow& row : rows) {
    if (row.fields.size() >= 2) least_fields = std::min(least_fields, row.fields.size());
    most_fields = std::max(most_fields, row.fields.size());
    scores.resize(most_fields);
    for (std::size_t column = 0; column < row.fields.size(); ++column) {
      if (!row[column].empty()) scores[column] += to_weight(row[column]) ? 1 : -2;
    }
  }
  for (const int score : scores) numeric.push_back(score > 0);
}

bool Shape::has_word_for_number(const SampleRow& row) const {
  for (std::size_t column = 0; column < row.fields.size(); ++column) {
    if (!is_numeric(column) || row[column].empty() || to_weight(row[column])) continue;
    if (!is_one_of(to_lower(row[column]), "na n/a #n/a null none - ?")) return true;
  }
  return false;
}

}  // namespace groundwire::io
