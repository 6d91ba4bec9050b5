// The rules of docs/formats.md, in their order. A row is dropped as a title, a header or units only
// if it is not shaped like the rows below it, and a note says where that is a guess.
#include "io/table/table.hpp"

#include <algorithm>
#include <set>

#include "io/table/column_names.hpp"
#include "io/text/numbers.hpp"

namespace groundwire::io {
namespace {

bool counts_up(Rows rows) {
  return !rows.empty() && to_integer(rows.front()[0]) &&
         std::ranges::adjacent_find(rows, [](const SampleRow& row, const SampleRow& next) {
           return to_integer(next[0]) <= to_integer(row[0]);
         }) == rows.end();
}

// As a data frame's index is, even after the rows were sorted or shuffled.
bool are_distinct_integers(Rows rows) {
  std::set<std::int64_t> seen;
  return !rows.empty() && std::ranges::all_of(rows, [&](const SampleRow& row) {
    return to_integer(row[0]) && seen.insert(*to_integer(row[0])).second;
  });
}

bool has_number(const SampleRow& row) {
  return std::ranges::any_of(row.fields,
                             [](const std::string& field) { return to_weight(field).has_value(); });
}

// Whether one of the row's ends is a word that is a label in another row.
bool recurs(const SampleRow& row, const NamedEnds& ends, Rows rows) {
  return std::ranges::any_of(rows, [&](const SampleRow& other) {
    const auto is_there = [&](std::string_view label) {
      return !label.empty() && !to_integer(label) &&
             (label == other[ends.source] || label == other[ends.target]);
    };
    return other.fields != row.fields && (is_there(row[ends.source]) || is_there(row[ends.target]));
  });
}

// R's write.table gives the row names no header. Without quotes, an unnamed third column of numbers
// would look the same.
bool lacks_first_name(Rows rows) {
  if (rows.size() < 2 || rows[0].fields.size() < 2 || has_number(rows[0])) return false;
  const bool is_quoted =
      std::ranges::all_of(rows, [](const SampleRow& row) { return row.line.starts_with('"'); });
  const Rows below = rows.subspan(1);
  const bool names_ends = find_named_ends(rows[0].fields).has_value();
  // R quotes both columns of text labels, while a weight after them has no quotes.
  const bool ends_in_a_weight =
      !to_weight(below[0][1]) && !below[0].line.ends_with('"') && below[0].width == 3;
  const bool has_names = is_quoted
                             ? (names_ends && !ends_in_a_weight) || are_distinct_integers(below)
                             : names_ends && counts_up(below);
  return has_names && !recurs(rows[0], {}, rows) &&
         std::ranges::all_of(below, [&](const SampleRow& row) {
           return row.width == rows[0].width + 1 && !row[2].empty() &&
                  (is_quoted || (!to_weight(row[1]) && !to_weight(row[2])));
         });
}

// The first of the columns that answer best, if well enough.
std::optional<std::size_t> find_column(std::span<const std::string> names, std::string_view wanted,
                                       Match least = Match::loose) {
  const auto best = std::ranges::max_element(
      names, {}, [&](const std::string& name) { return match_weight(name, wanted); });
  if (best == names.end() || match_weight(*best, wanted) < least) return std::nullopt;
  return best - names.begin();
}

class LayoutFinder {
 public:
  LayoutFinder(const std::string& name, Rows rows, const ReadOptions& options, bool is_network,
               TableLayout& layout)
      : name_(name), rows_(rows), options_(options), is_network_(is_network), layout_(layout) {}

  // Rule 2: a row with the names of --columns.
  bool find_wanted_header() {
    const std::vector<std::string>& wanted = options_.columns;
    if (std::ranges::all_of(wanted,
                            [](const std::string& name) { return to_integer(name).has_value(); }))
      return false;
    for (std::size_t i = 0; i < rows_.size() && i <= kMostTitleRows; ++i) {
      const auto column = [&](const std::string& name) { return column_in(rows_[i].fields, name); };
      if (wanted.size() >= 2 && std::ranges::all_of(wanted, [&](const std::string& name) {
            return column(name).has_value();
          })) {
        return take_header(i, {*column(wanted[0]), *column(wanted[1])});
      }
    }
    return false;
  }

  // Rule 3: a row with known names for the ends.
  bool find_named_header() {
    for (std::size_t i = 0; i < rows_.size() && i <= kMostTitleRows; ++i) {
      const std::optional<NamedEnds> ends = find_named_ends(rows_[i].fields);
      if (ends && is_header(i, *ends)) return take_header(i, *ends);
    }
    return false;
  }

  // Rule 4: words above numbers, or pandas' ,0,1 above rows that it numbers.
  bool find_unnamed_header() {
    if (rows_.empty()) return false;
    if (rows_[0][0].empty() && rows_[0].fields.size() >= 3 &&
        are_distinct_integers(rows_.subspan(1)))
      return take_header(0, guess_ends(0, false));
    const Shape shape(lower_rows(rows_below(0)));
    const bool has_numeric_end = shape.is_numeric(0) || shape.is_numeric(1);
    std::size_t header_end = 0;  // One past the header, if there is one.
    std::size_t top = 0;
    for (; top + 1 < rows_.size() && top <= kMostTitleRows && (has_numeric_end || header_end == 0);
         ++top) {
      const bool is_words = is_words_above_numbers(rows_[top], shape);
      if (!is_words && !is_lone_title(rows_[top], shape)) break;
      if (is_words && rows_[top].fields.size() >= shape.most_fields) header_end = top + 1;
    }
    if (top > kMostTitleRows) top = header_end = 0;
    if (options_.header && header_end == 0) header_end = ++top;
    if (header_end > 0) {
      const std::size_t header = header_end - 1;
      const bool is_clear =
          std::ranges::all_of(rows_below(header), &SampleRow::starts_with_integers);
      if (!options_.header && !is_clear) note_guess(rows_[header]);
      take_header(header, guess_ends(header, options_.columns.empty()));
    }
    if (top > layout_.first_edge) skip_to(top, header_end > 0);
    return top > 0;
  }

  // Rule 5: the last comment, as NumPy, SNAP and BioGRID write it.
  void find_commented_header(std::string_view head) {
    std::string_view line;
    for (LineCursor cursor(head);
         cursor.advance() && !has_content(cursor.line(), options_.comments);) {
      if (is_comment(cursor.line())) line = trim(cursor.line());
    }
    const std::vector<SampleRow> comment =
        take_sample(line.substr(line.empty() ? 0 : 1), layout_.syntax);
    if (rows_.empty() || comment.empty()) return;
    const std::vector<std::string>& names = comment[0].fields;
    if (names.size() < 3 || names.size() != rows_[0].fields.size()) return;
    const std::optional<NamedEnds> ends = find_named_ends(names);
    const bool names_ends = ends && (ends->is_usual || !ends->stem.empty());
    const std::string wanted = options_.columns.empty() ? options_.weight : options_.columns[0];
    if (!names_ends && (wanted.empty() || !find_column(names, wanted))) return;
    if (!has_number(comment[0])) layout_.header = line;
    take_names(names, names_ends ? *ends : NamedEnds());
  }

  // Rule 6: the column called weight, or value, or else the numbers after the ends.
  void guess_weights() {
    const Rows body = rows_.subspan(layout_.first_edge);
    if (has_key(rows_, "value") && !has_key(rows_, "weight")) layout_.weight_key = "value";
    if (layout_.names.empty() || (layout_.weight_column = find_column(layout_.names, {}))) return;
    const auto has_numbers = [&](std::size_t column) {
      return column != layout_.source_column && column != layout_.target_column &&
             std::ranges::any_of(body, [&](const SampleRow& row) {
               return to_weight(row[column]) || row[column].starts_with('{');
             });
    };
    const auto is_something_else = [&](const std::string& name) {
      return !name.empty() && (names_an_index(name) || names_a_time(name));
    };
    std::size_t next = std::max(layout_.source_column, layout_.target_column) + 1;
    while (is_something_else(layout_.name_of(next))) ++next;
    if (const auto value = find_column(layout_.names, {}, Match::synonym);
        value && has_numbers(*value))
      next = *value;
    if (has_numbers(next)) layout_.weight_column = next;
  }

  // Rule 7: --columns and --weight overrule all guesses.
  void apply_options() {
    const std::vector<std::string>& wanted = options_.columns;
    std::vector<std::size_t> columns;
    for (const std::string& name : wanted) {
      if (const auto column = column_in(layout_.names, name)) columns.push_back(*column);
    }
    if (!wanted.empty()) {
      if (columns.size() != wanted.size() || columns.size() < 2 || columns.size() > 3 ||
          columns[0] == columns[1]) {
        fail(ErrorKind::usage,
             "{}: --columns needs two different columns and perhaps a third for the weight, by "
             "their "
             "names in the header or their numbers from 1",
             name_);
      }
      layout_.source_column = columns[0];
      layout_.target_column = columns[1];
      layout_.weight_column = columns.size() == 3 ? std::optional(columns[2]) : std::nullopt;
      // Numbers can count a column that the header leaves out.
      if (to_integer(wanted[0]) && layout_.most_fields == layout_.shape.least_fields - 1) {
        ++*layout_.most_fields;
        layout_.names.clear();
      }
    }
    if (options_.weight.empty()) return;
    layout_.weight_key = options_.weight;
    const std::optional<std::size_t> column = column_in(layout_.names, options_.weight);
    if (!column && !has_key(rows_, options_.weight)) {
      fail(ErrorKind::usage, "{}: --weight names {}, but {}", name_, excerpt(options_.weight),
           layout_.names.empty() ? "the table has no header; give the column's number from 1"
                                 : "the header is " + excerpt(layout_.header));
    }
    if (column == layout_.source_column || column == layout_.target_column ||
        (columns.size() == 3 && column != columns[2])) {
      fail(ErrorKind::usage,
           "{}: --weight names an end, or another weight than --columns; give all three with "
           "--columns",
           name_);
    }
    layout_.weight_column = column;
  }

 private:
  [[nodiscard]] std::optional<std::size_t> column_in(std::span<const std::string> names,
                                                     const std::string& wanted) const {
    const std::optional<std::int64_t> number = to_integer(wanted);
    if (!number) return find_column(names, wanted.empty() ? " " : wanted);
    const bool exists = std::ranges::any_of(rows_, [&](const SampleRow& row) {
      return *number >= 1 && *number <= std::ssize(row.fields);
    });
    return exists ? std::optional<std::size_t>(*number - 1) : std::nullopt;
  }

  [[nodiscard]] std::vector<SampleRow> rows_below(std::size_t header) const {
    std::vector<SampleRow> below;
    std::ranges::copy_if(rows_.subspan(header + 1), std::back_inserter(below),
                         [&](const SampleRow& row) { return row.fields != rows_[header].fields; });
    return below;
  }

  bool is_header(std::size_t index, const NamedEnds& ends) {
    if (index == 0 && (ends.is_usual || options_.header)) return true;
    const SampleRow& row = rows_[index];
    const std::vector<SampleRow> below = rows_below(index);
    const Shape shape(below.empty() ? rows_.subspan(index, 1) : lower_rows(below));
    const auto has_stem = [&](const SampleRow& other) {
      const std::string label = plain_name(other[ends.target]);
      return !ends.stem.empty() && label.starts_with(ends.stem) &&
             (label.size() == ends.stem.size() + 1 || is_digit(label[ends.stem.size()]));
    };
    if (!ends.is_usual &&
        (below.empty() || recurs(row, ends, rows_) || std::ranges::any_of(below, has_stem)))
      return false;
    const auto is_an_edge = [&](const SampleRow& above) {
      const std::size_t fields = above.fields.size();
      const bool has_shape = fields >= shape.least_fields && fields <= shape.most_fields &&
                             !shape.has_word_for_number(above);
      return !above[ends.source].empty() && !above[ends.target].empty() &&
             (has_shape || recurs(above, ends, rows_));
    };
    if (std::ranges::none_of(rows_.first(index), is_an_edge)) {
      if (!ends.is_usual && !shape.has_word_for_number(row)) note_guess(row);
      return true;
    }
    if (!ends.is_usual || recurs(row, ends, rows_)) return false;
    if (options_.header) return true;
    // From and to are common in lists of words.
    if (plain_name(row[ends.source]) != "from" || shape.has_word_for_number(row)) {
      fail_at_line(
          name_, row.number,
          fmt::format("{} looks like a header, but what is above it looks like edges; start titles "
                      "with #{}",
                      excerpt(row.line), is_network_ ? ", or say --header or --no-header" : ""));
    }
    layout_.counts.notes.push_back(
        fmt::format("read line {}, {}, as an edge; --header makes it the header", row.number,
                    excerpt(row.line)));
    return false;
  }

  void note_guess(const SampleRow& row) {
    layout_.counts.notes.push_back(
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
    return (!to_weight(row[1]) || is_a_sentence) && !recurs(row, {}, rows_);
  }

  [[nodiscard]] bool is_units(const SampleRow& row, const NamedEnds& ends,
                              const Shape& shape) const {
    const auto is_unit = [](std::string_view field) {
      return field.empty() || field.starts_with('(') || field.starts_with('[') ||
             field.find_first_not_of("-=:") == std::string_view::npos ||
             is_one_of(to_lower(field), "id node name label int integer number string text");
    };
    if (row.fields.empty() || has_number(row) || recurs(row, ends, rows_)) return false;
    const bool has_three_numbers =
        row.fields.size() > 2 && shape.is_numeric(0) && shape.is_numeric(1) && shape.is_numeric(2);
    return has_three_numbers || (is_unit(row[ends.source]) && is_unit(row[ends.target]));
  }

  // The first two columns that are neither weights nor the rows' numbers.
  NamedEnds guess_ends(std::size_t header, bool tells) {
    const SampleRow& row = rows_[header];
    std::vector<std::size_t> columns;
    for (std::size_t column = 0; column < row.fields.size(); ++column) {
      if (std::max(match_weight(row[column]), match_weight(row[column], options_.weight)) <
          Match::loose)
        columns.push_back(column);
    }
    const Rows below = rows_.subspan(header + 1);
    if (columns.size() > 2 && names_an_index(row[columns[0]]) && are_distinct_integers(below)) {
      if (row[columns[0]].empty() || counts_up(below)) {
        columns.erase(columns.begin());
      } else if (tells) {
        layout_.counts.caveats.push_back(
            fmt::format("the column {} is read as an end of the edges, but may number the rows; "
                        "--columns names the ends",
                        excerpt(row[columns[0]])));
      }
    }
    if (columns.size() < 2 || (columns.size() == 2 && columns[1] == 1)) return {};
    if (tells) {
      layout_.counts.notes.push_back(
          fmt::format("took the columns {} and {} as the ends of the edges; --columns names others",
                      excerpt(row[columns[0]]), excerpt(row[columns[1]])));
    }
    return {columns[0], columns[1]};
  }

  bool take_header(std::size_t index, const NamedEnds& ends) {
    const SampleRow& row = rows_[index];
    const Rows below = rows_.subspan(index + 1);
    if (std::max(match_weight(row[ends.source]), match_weight(row[ends.target])) >= Match::loose) {
      fail_at_line(name_, row.number,
                   fmt::format("the header {} has only one column of nodes; add the other",
                               excerpt(row.line)));
    }
    skip_to(index + 1, true);
    // A line of counts names no columns, and the same two numbers may be an edge further down.
    if (row.starts_with_integers() && row.fields.size() == 2) return true;
    layout_.header = trim(row.line);
    if (below.size() > 1 && is_units(below.front(), ends, Shape(lower_rows(below))))
      skip_to(index + 2, true);
    // Between blanks, a name of two words would shift the names after it.
    const bool is_shifted = layout_.syntax.is_by_blanks() && !below.empty() &&
                            row.fields.size() > Shape(below).most_fields;
    if (!is_shifted) layout_.most_fields = std::max<std::size_t>(row.width, 2);
    if (!is_shifted || !options_.columns.empty()) take_names(row.fields, ends);
    return true;
  }

  void take_names(const std::vector<std::string>& names, const NamedEnds& ends) {
    layout_.names = names;
    layout_.source_column = ends.source;
    layout_.target_column = ends.target;
    layout_.type_column = find_column(names, "type");
  }

  void skip_to(std::size_t first_edge, bool has_header) {
    layout_.first_edge = first_edge;
    layout_.body_start = rows_[first_edge - 1].end;
    layout_.counts.skipped_lines = static_cast<std::int64_t>(first_edge) - (has_header ? 1 : 0);
  }

  const std::string& name_;
  Rows rows_;
  const ReadOptions& options_;
  bool is_network_;
  TableLayout& layout_;
};

}  // namespace

TableLayout find_layout(const std::string& name, std::string_view head, RowSyntax syntax,
                        std::vector<SampleRow>& rows, const ReadOptions& options, bool is_network) {
  TableLayout layout{.syntax = syntax};
  const bool may_have_header = options.header.value_or(true);
  if (may_have_header && lacks_first_name(rows)) {
    rows[0].fields.emplace(rows[0].fields.begin());
    ++rows[0].width;
    layout.counts.notes.emplace_back(
        "took the first column, which has no header, as R's row names");
  }
  LayoutFinder finder(name, rows, options, is_network, layout);
  if (!finder.find_wanted_header() && may_have_header && !finder.find_named_header() &&
      !finder.find_unnamed_header()) {
    finder.find_commented_header(head);
  }
  layout.shape = Shape(Rows(rows).subspan(layout.first_edge));
  finder.guess_weights();
  if (is_network) finder.apply_options();
  return layout;
}

}  // namespace groundwire::io
