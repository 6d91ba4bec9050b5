#include "io/table/table.hpp"

#include "io/table/column_names.hpp"
#include "io/text/encoding.hpp"
#include "io/text/lines.hpp"
#include "io/text/numbers.hpp"

namespace groundwire::io {
namespace {

// NetworkX ends each row with a dictionary, such as {'weight': 0.5}. Takes it off the line.
std::optional<std::string_view> take_dictionary(std::string_view& line, char separator) {
  if (!line.ends_with('}')) return std::nullopt;
  std::size_t start = line.find("{'");
  if (start == std::string_view::npos && line.ends_with("{}")) start = line.size() - 2;
  if (start == std::string_view::npos || start == 0) return std::nullopt;
  if (!is_blank(line[start - 1]) && line[start - 1] != separator) return std::nullopt;
  const std::string_view dictionary = line.substr(start);
  line = line.substr(0, start - 1);
  return dictionary;
}

}  // namespace

std::string_view value_in(std::string_view dictionary, const std::string& key) {
  const std::string start = "'" + key + "':";
  const std::size_t place = dictionary.find(start);
  if (place == std::string_view::npos) return {};
  std::string_view value = dictionary.substr(place + start.size());
  value = value.substr(0, value.find_first_of(",})"));
  // NumPy's numbers are written as np.float64(0.5).
  return trim(value.substr(value.find('(') + 1));
}

std::optional<TableRows::Row> TableRows::parse(std::string_view line) {
  // Files that were joined have a byte-order mark, and their header, in the middle.
  line = without_byte_order_mark(line);
  if (!has_content(line, layout_->syntax.has_comments)) return std::nullopt;
  std::string_view content = trim(line);
  if (content == layout_->header) {
    ++repeated_headers_;
    return std::nullopt;
  }
  const std::optional<std::string_view> dictionary =
      take_dictionary(content, layout_->syntax.separator);
  const Fields fields = without_empty_end(splitter_.split(dictionary ? content : line));
  if (fields.empty() && !dictionary) return std::nullopt;
  Row row{{}, {}, {}, fields};
  row = {row[layout_->source_column], row[layout_->target_column], row[layout_->weight_column],
         fields, dictionary.value_or("")};
  if (row.source.empty() || row.target.empty()) {
    throw LineFault(
        "expected two node labels separated by {}, but found {}; mend or remove the line",
        separator_name(), excerpt(line));
  }
  if (fields.size() > 2) check_width(fields, line);
  // A number before a dictionary is a multigraph's key.
  if (dictionary) row.weight = value_in(*dictionary, layout_->weight_key);
  return row;
}

bool is_like_a_label(std::string_view line) {
  line = trim(without_byte_order_mark(line));
  const std::size_t first = line.find_first_not_of("#%-=*");
  return is_comment(line) && first != std::string_view::npos && !is_blank(line[first]);
}

std::string explain_skipped_comment(std::string_view line) {
  return fmt::format(
      "{} and any line like it is skipped as a comment; --no-comments reads labels that start with "
      "# or %",
      excerpt(line));
}

std::optional<std::string> TableRows::doubt_comment(std::string_view line) const {
  line = trim(without_byte_order_mark(line));
  const Shape& shape = layout_->shape;
  // A label such as "# 1 Hit" can stand among words, and prose has blanks after its commas.
  const bool is_spaced = !is_like_a_label(line);
  const bool may_be_spaced =
      !layout_->syntax.is_by_blanks() && !shape.is_numeric(0) &&
      line.find(std::string{layout_->syntax.separator, ' '}) == std::string_view::npos;
  if (!is_comment(line) || (is_spaced && !may_be_spaced) || line == layout_->header)
    return std::nullopt;
  std::string_view content = line.substr(1);
  const bool has_dictionary = take_dictionary(content, layout_->syntax.separator).has_value();
  const std::vector<SampleRow> rows = take_sample(content, {layout_->syntax.separator, false});
  if (rows.empty()) return std::nullopt;
  const std::size_t fields = rows[0].fields.size();
  const bool has_shape = fields >= 2 && fields <= layout_->most_fields.value_or(
                                                      std::max<std::size_t>(shape.most_fields, 2));
  // Only between blanks does a sentence fall into fields.
  const bool is_a_sentence = (is_spaced || layout_->syntax.is_by_blanks()) && fields > 2 &&
                             shape.has_word_for_number(rows[0]);
  const bool has_words_for_ends =
      shape.is_numeric(layout_->target_column) && !to_weight(rows[0][layout_->target_column]);
  if (!has_dictionary && (!has_shape || is_a_sentence || has_words_for_ends)) return std::nullopt;
  if (const auto ends = find_named_ends(rows[0].fields); ends && (ends->is_usual || is_spaced))
    return std::nullopt;
  return explain_skipped_comment(line);
}

void TableRows::check_width(Fields fields, std::string_view line) const {
  if (layout_->most_fields && fields.size() > *layout_->most_fields) {
    throw LineFault(
        "{} has {} fields, but the header has {}; name each column, also one of row names, and "
        "quote a field that holds "
        "{}",
        excerpt(line), fields.size(), *layout_->most_fields, separator_name());
  }
  if (!layout_->refuses_third_word || (to_integer(fields[0]) && to_integer(fields[1]))) return;
  if (!has_content(fields[2], layout_->syntax.has_comments) || to_weight(fields[2])) return;
  throw LineFault(
      "{} has more words than other rows; quote a label that holds {}, or say --format edges to "
      "ignore all but the first two",
      excerpt(line), separator_name());
}

std::string TableRows::separator_name() const {
  if (layout_->syntax.separator == RowSyntax::kBlanks) return "blanks";
  return layout_->syntax.separator == '\t' ? "a tab" : excerpt({&layout_->syntax.separator, 1});
}

}  // namespace groundwire::io
