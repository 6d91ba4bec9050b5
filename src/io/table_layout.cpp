// A row is dropped as a title, a header or units only if it is not shaped like the rows below it.
// Where that is a guess, a note says so.
#include "io/table_layout.hpp"

#include <algorithm>

#include "io/column_names.hpp"
#include "io/lines.hpp"
#include "io/numbers.hpp"
#include "io/table_sample.hpp"

namespace groundwire::io {
namespace {

bool counts_up(Rows rows) {
  return !rows.empty() && to_integer(rows.front()[0]) &&
         std::ranges::adjacent_find(rows, [](const SampleRow& row, const SampleRow& next) {
           return to_integer(next[0]) <= to_integer(row[0]);
         }) == rows.end();
}

class LayoutFinder {
 public:
  LayoutFinder(const std::string& name, Rows rows, const TableHints& hints, TableLayout& layout)
      : name_(name),
        rows_(rows),
        needs_header_(hints.has_header.has_value()),
        has_options_(hints.is_network),
        layout_(layout) {}

  void find_header() {
    for (std::size_t i = 0; i < rows_.size() && i <= kMostTitleRows; ++i) {
      const std::optional<NamedEnds> ends = find_named_ends(rows_[i].fields);
      if (ends && is_header(i, *ends)) return take_header(i, *ends);
    }
    find_unnamed_header();
  }

  // NumPy, SNAP and BioGRID write the header as the last comment.
  void find_commented_header(std::string_view head) {
    if (rows_.empty() || layout_.body_start > 0) return;
    std::string_view comment;
    for (LineCursor cursor(head); cursor.advance() && !has_content(cursor.line());) {
      if (is_comment(cursor.line())) comment = trim(trim(cursor.line()).substr(1));
    }
    const std::vector<SampleRow> names = take_sample(comment, layout_.separator);
    if (names.empty() || names[0].fields.size() < 3 ||
        names[0].fields.size() != rows_[0].fields.size())
      return;
    const std::optional<NamedEnds> ends = find_named_ends(names[0].fields);
    if (!ends || (!ends->is_usual && ends->stem.empty())) return;
    layout_.source_column = ends->source;
    layout_.target_column = ends->target;
    find_other_columns(names[0], rows_);
  }

  // By their numbers from 1, or by their names in one of the first rows.
  void take_columns(const std::vector<std::string>& wanted) {
    std::vector<std::size_t> columns;
    const auto find_in = [&](const SampleRow& row) {
      columns.clear();
      for (const std::string& name : wanted) {
        const std::int64_t named =
            std::ranges::find(row.fields, plain_name(name), plain_name) - row.fields.begin();
        const std::int64_t column = to_integer(name).value_or(named + 1) - 1;
        if (column >= 0 && column < std::ssize(row.fields)) columns.push_back(column);
      }
      return columns.size() == wanted.size();
    };
    const Rows top = rows_.first(std::min(rows_.size(), kMostTitleRows + 1));
    const auto row = std::ranges::find_if(top, find_in);
    if (row == top.end() || wanted.size() < 2 || wanted.size() > 3 || columns[0] == columns[1]) {
      fail(ErrorKind::usage,
           "{}: --columns needs two different columns and perhaps a third for the weight, by their "
           "names in the header or their numbers from 1",
           name_);
    }
    if (!std::ranges::all_of(
            wanted, [](const std::string& name) { return to_integer(name).has_value(); })) {
      take_header(row - top.begin(), {columns[0], columns[1]});
    }
    layout_.source_column = columns[0];
    layout_.target_column = columns[1];
    layout_.weight_column = columns.size() == 3 ? std::optional(columns[2]) : std::nullopt;
    layout_.weight_name.clear();
    layout_.notes.clear();
  }

 private:
  // Whether one of the row's ends is a word that is a label in another row.
  [[nodiscard]] bool recurs(const SampleRow& row, const NamedEnds& ends) const {
    return std::ranges::any_of(rows_, [&](const SampleRow& other) {
      const auto is_there = [&](std::string_view label) {
        return !label.empty() && !to_integer(label) &&
               (label == other[ends.source] || label == other[ends.target]);
      };
      return other.fields != row.fields &&
             (is_there(row[ends.source]) || is_there(row[ends.target]));
    });
  }

  static bool has_stem(Rows rows, const NamedEnds& ends) {
    return !ends.stem.empty() && std::ranges::any_of(rows, [&](const SampleRow& row) {
      const std::string label = plain_name(row[ends.target]);
      return label.starts_with(ends.stem) &&
             (label.size() == ends.stem.size() + 1 || is_digit(label[ends.stem.size()]));
    });
  }

  [[nodiscard]] std::vector<SampleRow> rows_below(std::size_t header) const {
    std::vector<SampleRow> below;
    std::ranges::copy_if(rows_.subspan(header + 1), std::back_inserter(below),
                         [&](const SampleRow& row) { return row.fields != rows_[header].fields; });
    return below;
  }

  bool is_header(std::size_t index, const NamedEnds& ends) {
    const SampleRow& row = rows_[index];
    const std::vector<SampleRow> below = rows_below(index);
    const Shape shape(below.empty() ? rows_.subspan(index, 1) : lower_rows(below));
    if (index == 0 && (ends.is_usual || needs_header_)) return true;
    if (!ends.is_usual && (below.empty() || recurs(row, ends) || has_stem(below, ends)))
      return false;
    const bool has_data_above =
        std::ranges::any_of(rows_.first(index), [&](const SampleRow& above) {
          if (above[ends.source].empty() || above[ends.target].empty()) return false;
          return recurs(above, ends) ||
                 (above.fields.size() >= shape.least_fields &&
                  above.fields.size() <= shape.most_fields && !shape.has_word_for_number(above));
        });
    if (!has_data_above) {
      if (!ends.is_usual && !shape.has_word_for_number(row)) note_guess(row);
      return true;
    }
    if (!ends.is_usual || recurs(row, ends)) return false;
    if (needs_header_) return true;
    // These two are common in lists of words.
    if (plain_name(row[ends.source]) == "from" && !shape.has_word_for_number(row)) {
      layout_.notes.push_back(
          fmt::format("read line {}, {}, as an edge; --header makes it the header", row.number,
                      excerpt(row.line)));
      return false;
    }
    fail_at_line(
        name_, row.number,
        fmt::format("{} looks like a header, but what is above it looks like edges; start "
                    "titles with #{}",
                    excerpt(row.line), has_options_ ? ", or say --header or --no-header" : ""));
  }

  void note_guess(const SampleRow& row) {
    layout_.notes.push_back(
        fmt::format("took line {}, {}, as a header; --no-header makes it an edge", row.number,
                    excerpt(row.line)));
  }

  static bool is_lone_title(const SampleRow& row, const Shape& shape) {
    const auto is_letter = [](char byte) { return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z'; };
    if (row.fields.size() != 1 || std::ranges::none_of(row[0], is_letter)) return false;
    return row[0].find(' ') != std::string_view::npos || row.line.starts_with("sep=") ||
           (shape.is_numeric(0) && row[0].find_first_of(",;|\t") == std::string_view::npos);
  }

  [[nodiscard]] bool is_words_above_numbers(const SampleRow& row, const Shape& shape) const {
    if (row.fields.size() < 2 || to_weight(row[0]) || !shape.has_word_for_number(row)) return false;
    const bool is_a_sentence =
        row.fields.size() > shape.most_fields && !to_weight(row.fields.back());
    return (!to_weight(row[1]) || is_a_sentence) && !recurs(row, {});
  }

  void find_unnamed_header() {
    if (rows_.empty()) return;
    // pandas writes ,0,1 above rows that it numbers.
    if (rows_[0][0].empty() && rows_[0].fields.size() >= 3 && counts_up(rows_.subspan(1))) {
      return take_header(0, {1, 2});
    }
    const Shape shape(lower_rows(rows_below(0)));
    const bool has_numeric_end = shape.is_numeric(0) || shape.is_numeric(1);
    std::optional<std::size_t> header;
    std::size_t top = 0;
    for (; top + 1 < rows_.size() && top <= kMostTitleRows && (has_numeric_end || !header); ++top) {
      const bool is_words = is_words_above_numbers(rows_[top], shape);
      if (!is_words && !is_lone_title(rows_[top], shape)) break;
      if (is_words && rows_[top].fields.size() >= shape.most_fields) header = top;
    }
    if (top > kMostTitleRows) {
      header.reset();
      top = 0;
    }
    if (needs_header_ && !header) header = top++;
    if (header) {
      const bool is_clear =
          std::ranges::all_of(rows_below(*header), &SampleRow::starts_with_integers);
      if (!is_clear && !needs_header_) note_guess(rows_[*header]);
      take_header(*header, guess_ends(*header));
    }
    if (top > 0) skip_to(top, header.has_value());
  }

  NamedEnds guess_ends(std::size_t header) {
    const SampleRow& row = rows_[header];
    std::vector<std::size_t> columns;
    for (std::size_t column = 0; column < row.fields.size(); ++column) {
      if (!names_weights(row[column])) columns.push_back(column);
    }
    if (columns.size() > 2 && names_an_index(row[columns[0]]) &&
        counts_up(rows_.subspan(header + 1))) {
      columns.erase(columns.begin());
    }
    if (columns.size() < 2 || (columns.size() == 2 && columns[1] == 1)) return {};
    layout_.notes.push_back(
        fmt::format("took the columns {} and {} as the ends of the edges; --columns names others",
                    excerpt(row[columns[0]]), excerpt(row[columns[1]])));
    return {columns[0], columns[1]};
  }

  void take_header(std::size_t index, const NamedEnds& ends) {
    const SampleRow& row = rows_[index];
    const Rows below = rows_.subspan(index + 1);
    const Shape shape(lower_rows(below));
    if (names_weights(row[ends.source]) || names_weights(row[ends.target])) {
      fail_at_line(name_, row.number,
                   fmt::format("the header {} has only one column of nodes; add the other",
                               excerpt(row.line)));
    }
    // A line of counts names no columns, and the same two numbers may be an edge further down.
    if (row.starts_with_integers() && row.fields.size() == 2) return skip_to(index + 1, true);
    layout_.header = trim(row.line);
    const bool has_units = below.size() > 1 && is_units(below.front(), ends, shape);
    skip_to(index + (has_units ? 2 : 1), true);
    // Between blanks, a name of two words would shift the names after it.
    const bool is_by_blanks = layout_.separator == FieldSplitter::kBlanks;
    if (is_by_blanks && !below.empty() && row.fields.size() > Shape(below).most_fields) return;
    layout_.source_column = ends.source;
    layout_.target_column = ends.target;
    layout_.most_fields =
        FieldSplitter(layout_.separator).split(row.fields.empty() ? "" : row.line).size();
    layout_.most_fields = std::max<std::size_t>(*layout_.most_fields, 2);
    find_other_columns(row, below);
  }

  void find_other_columns(const SampleRow& row, Rows below) {
    layout_.weight_column.reset();
    for (std::size_t column = row.fields.size(); column-- > 0;) {
      if (names_weights(row[column])) layout_.weight_column = column;
      if (plain_name(row[column]) == "type") layout_.type_column = column;
    }
    std::size_t next = std::max(layout_.source_column, layout_.target_column) + 1;
    while (!row[next].empty() && (names_an_index(row[next]) || names_a_time(row[next]))) ++next;
    const bool has_numbers = std::ranges::any_of(below, [&](const SampleRow& other) {
      return to_weight(other[next]) || other[next].starts_with('{');
    });
    if (layout_.weight_column || !has_numbers) return;
    layout_.weight_column = next;
    layout_.weight_name = row[next];
  }

  [[nodiscard]] bool is_units(const SampleRow& row, const NamedEnds& ends,
                              const Shape& shape) const {
    const auto is_unit = [](std::string_view field) {
      return field.empty() || field.starts_with('(') || field.starts_with('[') ||
             field.find_first_not_of("-=:") == std::string_view::npos ||
             is_one_of(to_lower(field), "id node name label int integer number string text");
    };
    const auto is_number = [](std::string_view field) { return to_weight(field).has_value(); };
    if (row.fields.empty() || std::ranges::any_of(row.fields, is_number) || recurs(row, ends))
      return false;
    const bool has_three_numbers =
        row.fields.size() > 2 && shape.is_numeric(0) && shape.is_numeric(1) && shape.is_numeric(2);
    return has_three_numbers || (is_unit(row[ends.source]) && is_unit(row[ends.target]));
  }

  void skip_to(std::size_t first_edge, bool has_header) {
    if (rows_[first_edge - 1].end < layout_.body_start) return;
    layout_.body_start = rows_[first_edge - 1].end;
    layout_.skipped_lines = static_cast<std::int64_t>(first_edge) - (has_header ? 1 : 0);
  }

  const std::string& name_;
  Rows rows_;
  bool needs_header_;
  bool has_options_;
  TableLayout& layout_;
};

}  // namespace

TableLayout detect_table_layout(const std::string& name, std::string_view head,
                                const TableHints& hints) {
  TableLayout layout{.separator = detect_separator(head)};
  const std::vector<SampleRow> rows = take_sample(head, layout.separator);
  LayoutFinder finder(name, rows, hints, layout);
  if (hints.has_header.value_or(true)) {
    finder.find_header();
    finder.find_commented_header(head);
  }
  if (!hints.columns.empty()) finder.take_columns(hints.columns);
  const Shape shape(take_sample(head.substr(layout.body_start), layout.separator));
  const bool is_ragged =
      layout.separator == FieldSplitter::kBlanks && shape.least_fields < shape.most_fields;
  layout.refuses_third_word = hints.is_network && !layout.most_fields && layout.separator != '\t' &&
                              (shape.least_fields == 2 || is_ragged);
  return layout;
}

}  // namespace groundwire::io
