// A row is dropped as a title, a header or units only if it is not shaped like the rows below it,
// and a note says where that is a guess.
#include "io/table/header.hpp"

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

std::vector<SampleRow> rows_below(const Guess& guess, std::size_t header) {
  std::vector<SampleRow> below;
  std::ranges::copy_if(
      guess.rows.subspan(header + 1), std::back_inserter(below),
      [&](const SampleRow& row) { return row.fields != guess.rows[header].fields; });
  return below;
}

void note_guess(const Guess& guess, const SampleRow& row) {
  guess.layout.counts.notes.push_back(
      fmt::format("took line {}, {}, as a header; --no-header makes it an edge", row.number,
                  excerpt(row.line)));
}

bool is_header(const Guess& guess, std::size_t index, const NamedEnds& ends) {
  const Rows rows = guess.rows;
  if (index == 0 && (ends.is_usual || guess.options.header)) return true;
  const SampleRow& row = rows[index];
  const std::vector<SampleRow> below = rows_below(guess, index);
  const Shape shape(below.empty() ? rows.subspan(index, 1) : lower_rows(below));
  const auto has_stem = [&](const SampleRow& other) {
    const std::string label = plain_name(other[ends.target]);
    return !ends.stem.empty() && label.starts_with(ends.stem) &&
           (label.size() == ends.stem.size() + 1 || is_digit(label[ends.stem.size()]));
  };
  if (!ends.is_usual &&
      (below.empty() || recurs(row, ends, rows) || std::ranges::any_of(below, has_stem)))
    return false;
  const auto is_an_edge = [&](const SampleRow& above) {
    const std::size_t fields = above.fields.size();
    const bool has_shape = fields >= shape.least_fields && fields <= shape.most_fields &&
                           !shape.has_word_for_number(above);
    return !above[ends.source].empty() && !above[ends.target].empty() &&
           (has_shape || recurs(above, ends, rows));
  };
  if (std::ranges::none_of(rows.first(index), is_an_edge)) {
    if (!ends.is_usual && !shape.has_word_for_number(row)) note_guess(guess, row);
    return true;
  }
  if (!ends.is_usual || recurs(row, ends, rows)) return false;
  if (guess.options.header) return true;
  // From and to are common in lists of words.
  if (plain_name(row[ends.source]) != "from" || shape.has_word_for_number(row)) {
    fail_at_line(guess.name, row.number,
                 "{} looks like a header, but what is above it looks like edges; start titles "
                 "with #{}",
                 excerpt(row.line), guess.is_network ? ", or say --header or --no-header" : "");
  }
  guess.layout.counts.notes.push_back(fmt::format(
      "read line {}, {}, as an edge; --header makes it the header", row.number, excerpt(row.line)));
  return false;
}

bool is_lone_title(const SampleRow& row, const Shape& shape) {
  const auto is_letter = [](char byte) { return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z'; };
  if (row.fields.size() != 1 || std::ranges::none_of(row[0], is_letter)) return false;
  return row[0].find(' ') != std::string_view::npos || row.line.starts_with("sep=") ||
         (shape.is_numeric(0) && row[0].find_first_of(",;|\t") == std::string_view::npos);
}

bool is_words_above_numbers(const Guess& guess, const SampleRow& row, const Shape& shape) {
  if (row.fields.size() < 2 || to_weight(row[0]) || !shape.has_word_for_number(row)) return false;
  const bool is_a_sentence = row.fields.size() > shape.most_fields && !to_weight(row.fields.back());
  return (!to_weight(row[1]) || is_a_sentence) && !recurs(row, {}, guess.rows);
}

bool is_units(const Guess& guess, const SampleRow& row, const NamedEnds& ends, const Shape& shape) {
  const auto is_unit = [](std::string_view field) {
    return field.empty() || field.starts_with('(') || field.starts_with('[') ||
           field.find_first_not_of("-=:") == std::string_view::npos ||
           is_one_of(to_lower(field), "id node name label int integer number string text");
  };
  if (row.fields.empty() || has_number(row) || recurs(row, ends, guess.rows)) return false;
  const bool has_three_numbers =
      row.fields.size() > 2 && shape.is_numeric(0) && shape.is_numeric(1) && shape.is_numeric(2);
  return has_three_numbers || (is_unit(row[ends.source]) && is_unit(row[ends.target]));
}

// The first two columns that are neither weights nor the rows' numbers.
NamedEnds guess_ends(const Guess& guess, std::size_t header, bool tells) {
  const SampleRow& row = guess.rows[header];
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < row.fields.size(); ++column) {
    if (std::max(match_weight(row[column]), match_weight(row[column], guess.options.weight)) <
        Match::loose)
      columns.push_back(column);
  }
  const Rows below = guess.rows.subspan(header + 1);
  if (columns.size() > 2 && names_an_index(row[columns[0]]) && are_distinct_integers(below)) {
    if (row[columns[0]].empty() || counts_up(below)) {
      columns.erase(columns.begin());
    } else if (tells) {
      guess.layout.counts.caveats.push_back(
          fmt::format("the column {} is read as an end of the edges, but may number the rows; "
                      "--columns names the ends",
                      excerpt(row[columns[0]])));
    }
  }
  if (columns.size() < 2 || (columns.size() == 2 && columns[1] == 1)) return {};
  if (tells) {
    guess.layout.counts.notes.push_back(
        fmt::format("took the columns {} and {} as the ends of the edges; --columns names others",
                    excerpt(row[columns[0]]), excerpt(row[columns[1]])));
  }
  return {columns[0], columns[1]};
}

void take_names(const Guess& guess, const std::vector<std::string>& names, const NamedEnds& ends) {
  guess.layout.names = names;
  guess.layout.source_column = ends.source;
  guess.layout.target_column = ends.target;
  guess.layout.type_column = find_column(names, "type");
}

void skip_to(const Guess& guess, std::size_t first_edge, bool has_header) {
  guess.layout.first_edge = first_edge;
  guess.layout.body_start = guess.rows[first_edge - 1].end;
  guess.layout.counts.skipped_lines = static_cast<std::int64_t>(first_edge) - (has_header ? 1 : 0);
}

bool take_header(const Guess& guess, std::size_t index, const NamedEnds& ends) {
  const SampleRow& row = guess.rows[index];
  const Rows below = guess.rows.subspan(index + 1);
  if (std::max(match_weight(row[ends.source]), match_weight(row[ends.target])) >= Match::loose) {
    fail_at_line(guess.name, row.number,
                 "the header {} has only one column of nodes; add the other", excerpt(row.line));
  }
  skip_to(guess, index + 1, true);
  // A line of counts names no columns, and the same two numbers may be an edge further down.
  if (row.starts_with_integers() && row.fields.size() == 2) return true;
  guess.layout.header = trim(row.line);
  if (below.size() > 1 && is_units(guess, below.front(), ends, Shape(lower_rows(below))))
    skip_to(guess, index + 2, true);
  // Between blanks, a name of two words would shift the names after it.
  const bool is_shifted = guess.layout.syntax.is_by_blanks() && !below.empty() &&
                          row.fields.size() > Shape(below).most_fields;
  if (!is_shifted) guess.layout.most_fields = std::max<std::size_t>(row.width, 2);
  if (!is_shifted || !guess.options.columns.empty()) take_names(guess, row.fields, ends);
  return true;
}

}  // namespace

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

std::optional<std::size_t> column_in(std::span<const std::string> names, const std::string& wanted,
                                     Rows rows) {
  const std::optional<std::int64_t> number = to_integer(wanted);
  if (!number) return find_column(names, wanted.empty() ? " " : wanted);
  if (*number < 1 || *number > static_cast<std::int64_t>(Shape(rows).most_fields))
    return std::nullopt;
  return *number - 1;
}

bool find_wanted_header(const Guess& guess) {
  const std::vector<std::string>& wanted = guess.options.columns;
  if (std::ranges::all_of(wanted, is_integer)) return false;
  for (std::size_t i = 0; i < guess.rows.size() && i <= kMostTitleRows; ++i) {
    const auto column = [&](const std::string& name) {
      return column_in(guess.rows[i].fields, name, guess.rows);
    };
    if (wanted.size() >= 2 && std::ranges::all_of(wanted, [&](const std::string& name) {
          return column(name).has_value();
        })) {
      return take_header(guess, i, {*column(wanted[0]), *column(wanted[1])});
    }
  }
  return false;
}

bool find_named_header(const Guess& guess) {
  for (std::size_t i = 0; i < guess.rows.size() && i <= kMostTitleRows; ++i) {
    const std::optional<NamedEnds> ends = find_named_ends(guess.rows[i].fields);
    if (ends && is_header(guess, i, *ends)) return take_header(guess, i, *ends);
  }
  return false;
}

bool find_unnamed_header(const Guess& guess) {
  const Rows rows = guess.rows;
  if (rows.empty()) return false;
  if (rows[0][0].empty() && rows[0].fields.size() >= 3 && are_distinct_integers(rows.subspan(1)))
    return take_header(guess, 0, guess_ends(guess, 0, false));
  const Shape shape(lower_rows(rows_below(guess, 0)));
  const bool has_numeric_end = shape.is_numeric(0) || shape.is_numeric(1);
  std::size_t header_end = 0;  // One past the header, if there is one.
  std::size_t top = 0;
  for (; top + 1 < rows.size() && top <= kMostTitleRows && (has_numeric_end || header_end == 0);
       ++top) {
    const bool is_words = is_words_above_numbers(guess, rows[top], shape);
    if (!is_words && !is_lone_title(rows[top], shape)) break;
    if (is_words && rows[top].fields.size() >= shape.most_fields) header_end = top + 1;
  }
  if (top > kMostTitleRows) top = header_end = 0;
  if (guess.options.header && header_end == 0) header_end = ++top;
  if (header_end > 0) {
    const std::size_t header = header_end - 1;
    const bool is_clear =
        std::ranges::all_of(rows_below(guess, header), &SampleRow::starts_with_integers);
    if (!guess.options.header && !is_clear) note_guess(guess, rows[header]);
    take_header(guess, header, guess_ends(guess, header, guess.options.columns.empty()));
  }
  if (top > guess.layout.first_edge) skip_to(guess, top, header_end > 0);
  return top > 0;
}

void find_commented_header(const Guess& guess, std::string_view head) {
  std::string_view line;
  for (LineCursor cursor(head);
       cursor.advance() && !has_content(cursor.line(), guess.options.comments);) {
    if (is_comment(cursor.line())) line = trim(cursor.line());
  }
  const std::vector<SampleRow> comment =
      take_sample(line.substr(line.empty() ? 0 : 1), guess.layout.syntax);
  if (guess.rows.empty() || comment.empty()) return;
  const std::vector<std::string>& names = comment[0].fields;
  if (names.size() < 3 || names.size() != guess.rows[0].fields.size()) return;
  const std::optional<NamedEnds> ends = find_named_ends(names);
  const bool names_ends = ends && (ends->is_usual || !ends->stem.empty());
  const std::string wanted =
      guess.options.columns.empty() ? guess.options.weight : guess.options.columns[0];
  if (!names_ends && (wanted.empty() || !find_column(names, wanted))) return;
  if (!has_number(comment[0])) guess.layout.header = line;
  take_names(guess, names, names_ends ? *ends : NamedEnds());
}

}  // namespace groundwire::io
