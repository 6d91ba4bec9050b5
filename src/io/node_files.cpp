#include "io/node_files.hpp"

#include <algorithm>

#include "io/column_names.hpp"
#include "io/encoding.hpp"
#include "io/input_file.hpp"
#include "io/lines.hpp"
#include "io/numbers.hpp"
#include "io/table.hpp"
#include "io/table_sample.hpp"

namespace groundwire::io {
namespace {

// Calls `parse(line, place)` for each line with content from the offset `start` on.
template <class Parse>
void for_each_line(const std::string& path, LineCursor cursor, std::size_t start,
                   const Parse& parse) {
  while (cursor.advance_to_content()) {
    if (cursor.start() < start) continue;
    try {
      parse(cursor.line(), fmt::format("{}, line {}: ", path, cursor.number()));
    } catch (const LineFault& fault) {
      fail_at_line(path, cursor.number(), fault.what());
    }
  }
}

// Apostrophes before it do not count, so that a label which has some of its own reads back too.
bool is_like_a_formula(std::string_view label) {
  label.remove_prefix(std::min(label.find_first_not_of('\''), label.size()));
  const bool is_number =
      to_real(label) && label.find_first_not_of("+-.0123456789eE") == std::string_view::npos;
  return label.find_first_of("=+-@\t\r") == 0 && !is_number;
}

std::string label_in(std::string_view field) {
  return to_utf8(field.substr(field.starts_with('\'') && is_like_a_formula(field) ? 1 : 0));
}

struct LabelColumn {
  char separator = FieldSplitter::kNone;
  std::size_t column = 0;
  std::size_t body_start = 0;
};

std::optional<std::size_t> find_label_column(const SampleRow& row) {
  for (const std::string_view word :
       words_of("label node id nodeid vertex name grounded candidate leader follower")) {
    const auto column = std::ranges::find_if(row.fields, [&](const std::string& field) {
      const std::string name = plain_name(field);
      return name.starts_with(word) && (name == word || name.substr(word.size()) == "s");
    });
    if (column != row.fields.end()) return column - row.fields.begin();
  }
  return std::nullopt;
}

// A label may hold any separator, so lines are split only under a header, or if all end in one.
LabelColumn detect_label_column(std::string_view text) {
  const char separator = detect_separator(text);
  const char splitting = separator == FieldSplitter::kBlanks ? FieldSplitter::kNone : separator;
  const std::vector<SampleRow> rows = take_sample(text, splitting);
  for (std::size_t i = 0; i + 1 < rows.size() && i <= kMostTitleRows; ++i) {
    const std::optional<std::size_t> column = find_label_column(rows[i]);
    // R calls the column of a vector x.
    if (i == 0 && trim(rows[i].line) == "\"x\"" && to_integer(rows[1][0]))
      return {splitting, 0, rows[0].end};
    if (!column) continue;
    const bool are_titles_clear = Shape(Rows(rows).subspan(i + 1)).is_numeric(*column) &&
                                  std::none_of(rows.data(), &rows[i], [&](const SampleRow& row) {
                                    return to_integer(row[*column]);
                                  });
    // Above words, a lone word such as leader could well be a label.
    const bool is_plain_header =
        rows[i].fields.size() > 1 ||
        is_one_of(plain_name(rows[i].line), "label labels node nodes id ids nodeid");
    if ((i == 0 && is_plain_header) || are_titles_clear) return {splitting, *column, rows[i].end};
  }
  const bool has_one_column = std::ranges::all_of(
      rows, [](const SampleRow& row) { return row.is_split && row.fields.size() == 1; });
  return {has_one_column ? splitting : FieldSplitter::kNone};
}

}  // namespace

std::vector<ListedLabel> read_label_file(const parallel::Comm& comm, const std::string& path) {
  const std::string text = read_small_text(comm, path);
  const LabelColumn layout = detect_label_column(text);
  std::vector<ListedLabel> labels;
  FieldSplitter splitter(layout.separator);
  for_each_line(
      path, LineCursor(text, layout.separator), layout.body_start,
      [&](std::string_view line, std::string place) {
        const bool is_empty_row = line.find_first_not_of(",; \t") == std::string_view::npos;
        if (is_empty_row) return;
        const Fields fields = without_empty_end(splitter.split(line));
        if (fields.empty()) return;
        if (layout.column >= fields.size() || (layout.body_start == 0 && fields.size() > 1)) {
          throw LineFault("expected one label, but found {}; mend or remove the line",
                          excerpt(line));
        }
        labels.push_back({label_in(fields[layout.column]), std::move(place)});
      });
  if (labels.empty()) {
    fail(ErrorKind::input_output, "{}: the file names no node; write one label in each line", path);
  }
  return labels;
}

std::vector<std::string> split_label_list(std::string_view list) {
  try {
    FieldSplitter splitter(',');
    const Fields fields = splitter.split(list);
    std::vector<std::string> labels(fields.size());
    std::ranges::transform(fields, labels.begin(), to_utf8);
    return labels;
  } catch (const LineFault& fault) {
    fail(ErrorKind::usage, "in the list of labels, {}", fault.what());
  }
}

std::vector<ListedEdge> read_edge_file(const parallel::Comm& comm, const std::string& path,
                                       double default_weight) {
  const std::string text = read_small_text(comm, path);
  if (!LineCursor(text).advance_to_content()) {
    fail(ErrorKind::input_output,
         "{}: the file is empty; write source,target in its first line and one edge in each other",
         path);
  }
  const TableLayout layout = detect_table_layout(path, text, {.is_network = false});
  TableRows rows(layout);
  std::vector<ListedEdge> edges;
  const LineCursor cursor(text, FieldSplitter::for_lines(layout.separator));
  for_each_line(path, cursor, layout.body_start, [&](std::string_view line, std::string place) {
    const std::optional<TableRows::Row> row = rows.parse(line);
    if (!row) return;
    if (layout.separator != ';' && has_doubtful_comma(row->weight)) {
      throw LineFault("{}", explain_doubtful_comma(row->weight));
    }
    edges.push_back({label_in(row->source), label_in(row->target),
                     row->weight.empty() ? default_weight : parse_weight(row->weight),
                     std::move(place)});
  });
  return edges;
}

std::string csv_field(std::string_view label) {
  return quoted_if_needed(is_like_a_formula(label) ? fmt::format("'{}", label)
                                                   : std::string(label));
}

std::string format_edge_file(std::span<const AddedEdge> edges) {
  std::string text = "source,target,weight\n";
  for (const AddedEdge& edge : edges) {
    text += fmt::format("{},{},{}\n", csv_field(edge.source), csv_field(edge.target), edge.weight);
  }
  return text;
}

}  // namespace groundwire::io
