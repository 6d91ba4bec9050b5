#include "io/table/layout.hpp"

#include <algorithm>
#include <set>

#include "io/text/numbers.hpp"

namespace groundwire::io {
namespace {

bool is_word(std::string_view field) { return !field.empty() && !to_weight(field); }

bool are_pandas_numbers(Names names) {
  for (int number = 0; const std::string& name : names) {
    if (name != std::to_string(number++)) return false;
  }
  return true;
}

std::string_view without_last_digits(std::string_view word) {
  return word.substr(0, word.find_last_not_of("0123456789") + 1);
}

// R's write.table gives the row names no header. It quotes them, unless it is told to quote
// nothing.
bool lacks_first_name(const SampleRow& header, Rows body) {
  std::set<std::string_view> seen;
  return !body.empty() && std::ranges::all_of(body, [&](const SampleRow& row) {
    const bool is_a_name = row.line.starts_with('"')
                               ? is_integer(row[0]) || row.line.ends_with('"')
                               : is_integer(row[0]) && is_word(row[1]) && is_word(row[2]);
    return row.width == header.width + 1 && is_a_name && seen.insert(row[0]).second;
  });
}

class HeaderFinder {
 public:
  HeaderFinder(const std::string& name, std::string_view head, RowSyntax syntax)
      : name_(name), head_(head), layout_{syntax}, rows_(take_sample(head, syntax)) {
    if (!rows_.empty() && rows_[0].line.starts_with("sep=")) skip(1);
    std::vector<SampleRow> lower;
    std::ranges::copy_if(lower_rows(rows_), std::back_inserter(lower),
                         [&](const SampleRow& row) { return row.fields != rows_[0].fields; });
    shape_ = Shape(lower);
  }

  TableLayout find(const TableKind& kind, std::optional<bool> has_header) && {
    is_told_ = has_header.has_value();
    // The names in NetworkX's {attributes} are no header.
    const bool may_have_header = !rows_.empty() && !rows_[0].line.ends_with('}');
    if (has_header != false && may_have_header && !find_named(kind) && !find_unnamed(kind)) {
      if (has_header) take_header(0);
      if (!has_header && !find_commented(kind) && kind.least_fields > 1) doubt_pandas_numbers();
    }
    layout_.body = std::move(rows_);
    return std::move(layout_);
  }

 private:
  void skip(std::ptrdiff_t rows) {
    layout_.top.insert(layout_.top.end(), rows_.begin(), rows_.begin() + rows);
    rows_.erase(rows_.begin(), rows_.begin() + rows);
  }

  void doubt(const SampleRow& row, std::string_view cause) {
    if (!is_told_) layout_.questions.push_back(question_on_header(name_, row, cause));
  }

  bool take_unsure_header(std::size_t index) {
    layout_.notes.push_back(fmt::format("took line {} of {}, {}, as a header", rows_[index].number,
                                        name_, excerpt(rows_[index].line)));
    return take_header(index);
  }

  // The header is a row with the names that the kind of table is known by.
  bool find_named(const TableKind& kind) {
    for (std::size_t i = 0; i < rows_.size() && i <= kMostTitleRows; ++i) {
      const Naming naming = kind.naming(rows_[i].fields);
      if (naming != Naming::none && take_named(i, naming == Naming::sure, kind)) return true;
    }
    return false;
  }

  bool take_named(std::size_t index, bool is_sure, const TableKind& kind) {
    const SampleRow& row = rows_[index];
    const Rows above = Rows(rows_).first(index);
    const Rows below = Rows(rows_).subspan(index + 1);
    const Shape shape(lower_rows(below));
    const bool stands_out = shape.has_word_for_number(row) || row.line.starts_with('"');
    // In a list of nodes, leader and Bus Depot are more likely labels.
    const bool may_be_a_label = row.is_split() ? layout_.syntax.is_by_blanks() : !is_sure;
    if (kind.least_fields == 1 && may_be_a_label && (!stands_out || recurs(row, rows_)))
      return false;
    if (index == 0 && is_sure) return take_header(index);
    const auto is_a_row = [&](const SampleRow& other) { return recurs(other, rows_); };
    const auto is_like_a_row = [&](const SampleRow& other) {
      return other.fields.size() == shape.most_fields && !shape.has_word_for_number(other);
    };
    if (is_a_row(row) || std::ranges::any_of(above, is_a_row) || below.empty()) return false;
    if (std::ranges::any_of(above, is_like_a_row)) {
      const auto is_words = [](const SampleRow& title) { return count_words(title.line) > 1; };
      if (!is_sure) return false;
      if (kind.least_fields == 1)
        return std::ranges::all_of(above, is_words) && take_unsure_header(index);
      doubt(row, "looks like a header, but what is above it looks like rows");
    } else if (without_last_digits(row[0]) == without_last_digits(below[0][0]) &&
               !shape.has_word_for_number(row)) {
      doubt(row, "could be a header, or labels like those below");
    }
    return is_sure || stands_out ? take_header(index) : take_unsure_header(index);
  }

  [[nodiscard]] bool is_title(const SampleRow& row) const {
    const bool is_sentence = row.fields.size() == 1 && row[0].find(' ') != std::string_view::npos;
    const bool starts_with_words =
        !to_weight(row[0]) && (!to_weight(row[1]) || row.fields.size() > shape_.most_fields);
    return (is_sentence || (starts_with_words && shape_.has_word_for_number(row))) &&
           !recurs(row, rows_);
  }

  // Or else a row without a first name, or with words where the rows below have numbers.
  bool find_unnamed(const TableKind& kind) {
    const Rows below = Rows(rows_).subspan(1);
    if (below.empty()) return false;
    const SampleRow& first = rows_[0];
    const bool has_corner = first[0].empty() && first.fields.size() > kind.least_fields;
    const Names names = Names(first.fields).subspan(has_corner ? 1 : 0);
    if ((has_corner || (first.line.starts_with('"') && lacks_first_name(first, below))) &&
        (are_pandas_numbers(names) || std::ranges::all_of(names, is_word)) && !recurs(first, rows_))
      return take_header(0);
    if (kind.least_fields == 1) return false;
    std::size_t titles = 0;
    for (; titles + 1 < rows_.size() && titles <= kMostTitleRows && is_title(rows_[titles]);
         ++titles) {
      if (rows_[titles].fields.size() == shape_.most_fields ||
          rows_[titles].width == shape_.most_fields)
        return take_unsure_header(titles);
    }
    if (titles > kMostTitleRows) return false;
    skip(static_cast<std::ptrdiff_t>(titles));
    return titles > 0;
  }

  // Or else the last comment, as NumPy, SNAP and BioGRID write it.
  bool find_commented(const TableKind& kind) {
    std::string_view line;
    for (LineCursor cursor(head_);
         cursor.advance() && !has_content(cursor.line(), layout_.syntax.has_comments);) {
      if (is_comment(cursor.line())) line = trim(cursor.line());
    }
    const auto comment = take_sample(line.substr(line.empty() ? 0 : 1), layout_.syntax);
    if (comment.empty() || !comment[0].is_split() ||
        comment[0].fields.size() != rows_[0].fields.size() ||
        kind.naming(comment[0].fields) == Naming::none)
      return false;
    layout_.header = line;
    layout_.names = comment[0].fields;
    return true;
  }

  // Between blanks or tabs, which pandas seldom writes, 0 1 is the usual first edge.
  void doubt_pandas_numbers() {
    const bool is_spaced = is_blank(layout_.syntax.separator);
    if (rows_.size() > 1 && rows_[0].number == 1 && rows_[0].fields.size() > 1 &&
        are_pandas_numbers(rows_[0].fields) && !(is_spaced && rows_[1].starts_with_integers()))
      doubt(rows_[0], "could be a row, or the header that pandas writes");
  }

  [[nodiscard]] bool is_units(const SampleRow& row) const {
    const Shape shape(Rows(rows_).subspan(1));
    std::size_t marked = 0;
    for (std::size_t column = 0; column < row.fields.size(); ++column) {
      const std::string_view field = row[column];
      const bool is_marked = field.find_first_of("([") == 0 ||
                             field.find_first_not_of("-=:") == std::string_view::npos ||
                             is_one_of(to_lower(field), "id node label int integer string text");
      if (to_weight(field) || (!is_marked && !shape.is_numeric(column))) return false;
      marked += is_marked ? 1 : 0;
    }
    const bool is_repeated = trim(row.line) == layout_.header;
    return std::ranges::count(shape.numeric, true) > 0 && (marked > 0 || row.fields.size() > 2) &&
           !is_repeated && !recurs(row, rows_);
  }

  bool take_header(std::size_t index) {
    const SampleRow row = rows_[index];
    skip(static_cast<std::ptrdiff_t>(index) + 1);
    std::vector<std::string> names = row.fields;
    // A line of counts names no columns, and the same two numbers may be an edge further down.
    if (row.starts_with_integers()) return true;
    layout_.header = trim(row.line);
    if (rows_.size() > 1 && row.fields.size() > 1 && is_units(rows_[0])) skip(1);
    std::erase_if(rows_, [&](const SampleRow& other) {
      return row.fields.size() > 1 && trim(other.line) == layout_.header;
    });
    // Between blanks, a name of two words would shift the names after it.
    if (layout_.syntax.is_by_blanks() && !rows_.empty() && names.size() > Shape(rows_).most_fields)
      return true;
    layout_.width = row.width;
    if (lacks_first_name(row, rows_)) {
      names.emplace(names.begin());
      ++layout_.width;
    }
    name_columns(std::move(names), layout_);
    return true;
  }

  const std::string& name_;
  std::string_view head_;
  TableLayout layout_;
  std::vector<SampleRow> rows_;  // Below what is skipped so far.
  Shape shape_;
  bool is_told_ = false;
};

}  // namespace

Question question_on_header(const std::string& name, const SampleRow& row, std::string_view cause) {
  return {Question::Topic::rows,
          fmt::format("{}, line {}: {} {}", name, row.number, excerpt(row.line), cause),
          {{"--header", "it is a header, and no edge"}, {"--no-header", "it is an edge"}}};
}

bool recurs(const SampleRow& row, Rows rows) {
  std::set<std::string_view> words;
  std::ranges::copy_if(row.fields, std::inserter(words, words.end()), is_word);
  return std::ranges::any_of(rows, [&](const SampleRow& other) {
    return other.fields != row.fields && (words.contains(other[0]) || words.contains(other[1]));
  });
}

void name_columns(std::vector<std::string> names, TableLayout& layout) {
  layout.has_row_names = names.size() > 1 && (names[0].empty() || names[0] == "Unnamed: 0");
  if (!are_pandas_numbers(Names(names).subspan(layout.first_column())))
    layout.names = std::move(names);
}

TableLayout find_layout(const std::string& name, std::string_view head, const TableKind& kind,
                        std::optional<bool> has_header, bool has_comments) {
  const auto with = [&](RowSyntax syntax) {
    return HeaderFinder(name, head, syntax).find(kind, has_header);
  };
  TableLayout layout = with(detect_syntax(head, has_comments));
  if (kind.least_fields > 1 || layout.width > 1) return layout;
  // Spreadsheets end each line of a single column with separators.
  const bool is_padded = std::ranges::all_of(
      layout.body, [](const SampleRow& row) { return row.is_split() && row.fields.size() == 1; });
  const bool is_priced = kind.may_have_costs && layout.body.size() > 1 &&
                         std::ranges::all_of(layout.body, [&](const SampleRow& row) {
                           return row.fields.size() == 2 && to_weight(row[1]) &&
                                  (!layout.syntax.is_by_blanks() || is_integer(row[0]));
                         });
  return is_padded || is_priced ? layout : with({RowSyntax::kNone, has_comments});
}

}  // namespace groundwire::io
