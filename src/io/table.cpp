#include "io/table.hpp"

#include "io/encoding.hpp"
#include "io/lines.hpp"
#include "io/numbers.hpp"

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

std::string_view weight_in(std::string_view dictionary) {
  constexpr std::string_view kKey = "'weight':";
  const std::size_t key = dictionary.find(kKey);
  if (key == std::string_view::npos) return {};
  std::string_view value = dictionary.substr(key + kKey.size());
  value = value.substr(0, value.find_first_of(",})"));
  // NumPy's numbers are written as np.float64(0.5).
  return trim(value.substr(value.find('(') + 1));
}

}  // namespace

std::optional<TableRows::Row> TableRows::parse(std::string_view line) {
  // Files that were joined have a byte-order mark, and their header, in the middle.
  line = without_byte_order_mark(line);
  if (!has_content(line)) return std::nullopt;
  std::string_view content = trim(line);
  if (content == layout_->header) {
    ++repeated_headers_;
    return std::nullopt;
  }
  const std::optional<std::string_view> dictionary = take_dictionary(content, layout_->separator);
  const Fields fields = without_empty_end(splitter_.split(dictionary ? content : line));
  if (fields.empty() && !dictionary) return std::nullopt;
  const auto field = [&](std::optional<std::size_t> column) {
    return column && *column < fields.size() ? fields[*column] : std::string_view();
  };
  Row row{field(layout_->source_column), field(layout_->target_column),
          field(layout_->weight_column)};
  if (row.source.empty() || row.target.empty()) {
    throw LineFault(
        "expected two node labels separated by {}, but found {}; mend or remove the line",
        separator_name(), excerpt(line));
  }
  if (fields.size() > 2) check_width(fields, line);
  // A number before a dictionary is a multigraph's key.
  if (dictionary) row.weight = weight_in(*dictionary);
  row.is_undirected = layout_->type_column && to_lower(field(layout_->type_column)) == "undirected";
  return row;
}

void TableRows::check_width(Fields fields, std::string_view line) const {
  if (layout_->most_fields && fields.size() > *layout_->most_fields) {
    throw LineFault(
        "{} has {} fields, but the header has {}; name each column, and quote a field that holds "
        "{}",
        excerpt(line), fields.size(), *layout_->most_fields, separator_name());
  }
  if (!layout_->refuses_third_word || (to_integer(fields[0]) && to_integer(fields[1]))) return;
  if (!has_content(fields[2]) || to_weight(fields[2])) return;
  throw LineFault(
      "{} has more words than other rows; quote a label that holds {}, or say --format edges to "
      "ignore all but the first two",
      excerpt(line), separator_name());
}

std::string TableRows::separator_name() const {
  if (layout_->separator == FieldSplitter::kBlanks) return "blanks";
  return layout_->separator == '\t' ? "a tab" : excerpt({&layout_->separator, 1});
}

}  // namespace groundwire::io
