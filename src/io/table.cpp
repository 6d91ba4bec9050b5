#include "io/table.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "io/lines.hpp"

namespace groundwire::io {
namespace {

constexpr std::size_t kSampleRows = 200;
constexpr std::size_t kMostTitleRows = 10;

struct EndNames {
  std::string_view source;
  std::string_view target;
};

// In lower case and without spaces or punctuation.
constexpr std::array<EndNames, 20> kEndNames = {{
    {"source", "target"},
    {"from", "to"},
    {"src", "dst"},
    {"src", "dest"},
    {"src", "tgt"},
    {"src", "trg"},
    {"source", "destination"},
    {"source", "dest"},
    {"origin", "destination"},
    {"node1", "node2"},
    {"nodea", "nodeb"},
    {"id1", "id2"},
    {"fromnode", "tonode"},
    {"fromid", "toid"},
    {"fromnodeid", "tonodeid"},
    {"sourceid", "targetid"},
    {"sourcenode", "targetnode"},
    {"vertex1", "vertex2"},
    {"frombus", "tobus"},
    {"startid", "endid"},
}};

struct SampleRow {
  std::vector<std::string> fields;
  std::size_t end = 0;  // The offset of the next line.
};
using Sample = std::vector<SampleRow>;

bool is_empty_row(Fields fields) { return std::ranges::all_of(fields, &std::string_view::empty); }

Sample take_sample(std::string_view head, char separator) {
  Sample sample;
  FieldSplitter splitter(separator);
  for (LineCursor cursor(head); sample.size() < kSampleRows && cursor.advance_to_content();) {
    try {
      const Fields fields = splitter.split(cursor.line());
      if (!is_empty_row(fields)) sample.push_back({{fields.begin(), fields.end()}, cursor.next()});
    } catch (const LineFault&) {
      // The separator does not fit, or the fault is reported when the line is parsed in earnest.
      sample.push_back({{}, cursor.next()});
    }
  }
  return sample;
}

bool starts_with_integers(const SampleRow& row) {
  return row.fields.size() >= 2 && to_integer(row.fields[0]) && to_integer(row.fields[1]);
}

template <class Test>
bool holds_for_most(const Sample& sample, const Test& test) {
  return 2 * std::ranges::count_if(sample, test) > std::ssize(sample);
}

char detect_separator(std::string_view head) {
  // Commas after two numbers, or in NetworkX's {attributes}, separate no labels.
  const Sample by_blanks = take_sample(head, FieldSplitter::kBlanks);
  const bool is_by_blanks = holds_for_most(by_blanks, [](const SampleRow& row) {
    return starts_with_integers(row) || (row.fields.size() > 2 && row.fields[2].starts_with('{'));
  });
  for (const char separator : {'\t', ';', ',', '|'}) {
    const Sample sample = take_sample(head, separator);
    const bool splits = holds_for_most(sample, [&](const SampleRow& row) {
      return is_by_blanks ? starts_with_integers(row) : row.fields.size() >= 2;
    });
    // Tabs between numbers may be doubled, or mixed with spaces. Only a header needs them kept.
    if (splits && !(is_by_blanks && starts_with_integers(by_blanks.front()))) return separator;
  }
  return FieldSplitter::kBlanks;
}

std::optional<std::size_t> find_column(const SampleRow& row, std::string_view name) {
  for (std::size_t column = 0; column < row.fields.size(); ++column) {
    std::string plain = to_lower(row.fields[column]);
    std::erase_if(plain, [](char byte) {
      return std::string_view(" _-.:").find(byte) != std::string_view::npos;
    });
    if (plain == name) return column;
  }
  return std::nullopt;
}

bool take_named_header(const SampleRow& row, TableLayout& layout) {
  for (const EndNames& names : kEndNames) {
    const auto source = find_column(row, names.source);
    const auto target = find_column(row, names.target);
    if (!source || !target) continue;
    layout = {layout.separator, *source, *target, find_column(row, "weight"), row.end};
    return true;
  }
  return false;
}

bool is_words(const SampleRow& row) {
  return !row.fields.empty() && std::ranges::none_of(row.fields, [](const std::string& field) {
    return to_real(field).has_value();
  });
}

}  // namespace

TableLayout detect_table_layout(std::string_view head) {
  TableLayout layout{.separator = detect_separator(head)};
  const Sample sample = take_sample(head, layout.separator);
  const auto first_integers = std::ranges::find_if(sample, starts_with_integers);
  const bool is_integer_table = first_integers != sample.end() &&
                                std::all_of(first_integers, sample.end(), [](const SampleRow& row) {
                                  return row.fields.size() < 2 || starts_with_integers(row);
                                });

  // Rows above a header are titles.
  const std::span top(sample.begin(),
                      std::min(sample.begin() + std::ssize(sample), first_integers));
  for (const SampleRow& row : top.first(std::min(top.size(), kMostTitleRows + 1))) {
    if (take_named_header(row, layout)) return layout;
  }
  if (is_integer_table && top.size() == 1 && is_words(top.front())) {
    layout.body_start = top.front().end;
  }
  return layout;
}

std::optional<TableRows::Row> TableRows::parse(std::string_view line) {
  if (!has_content(line)) return std::nullopt;
  const Fields fields = splitter_.split(line);
  if (is_empty_row(fields)) return std::nullopt;
  const auto field = [&](std::size_t column) {
    return column < fields.size() ? fields[column] : std::string_view();
  };
  const Row row{field(layout_.source_column), field(layout_.target_column),
                layout_.weight_column ? field(*layout_.weight_column) : std::string_view()};
  if (row.source.empty() || row.target.empty()) {
    const char separator = layout_.separator;
    throw LineFault(
        "expected two node labels separated by {}, but found {}; mend or remove the line",
        separator == FieldSplitter::kBlanks ? "blanks"
        : separator == '\t'                 ? "a tab"
                                            : excerpt({&separator, 1}),
        excerpt(line));
  }
  return row;
}

}  // namespace groundwire::io
