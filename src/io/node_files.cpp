#include "io/node_files.hpp"

#include <algorithm>

#include "io/lines.hpp"
#include "io/table.hpp"
#include "io/text_file.hpp"

namespace groundwire::io {
namespace {

// Calls `parse(line, place)` for each line with content from the offset `start` on.
template <class Parse>
void for_each_line(const std::string& path, std::string_view text, std::size_t start,
                   const Parse& parse) {
  for (LineCursor cursor(text); cursor.advance_to_content();) {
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

std::string without_formula_guard(std::string_view field) {
  return std::string(field.substr(field.starts_with('\'') && is_like_a_formula(field) ? 1 : 0));
}

}  // namespace

std::vector<ListedLabel> read_label_file(const parallel::Comm& comm, const std::string& path) {
  std::vector<ListedLabel> labels;
  FieldSplitter splitter(FieldSplitter::kNone);
  for_each_line(path, read_small_text(comm, path), 0,
                [&](std::string_view line, std::string place) {
                  labels.push_back({std::string(splitter.split(line).front()), std::move(place)});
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
    return {fields.begin(), fields.end()};
  } catch (const LineFault& fault) {
    fail(ErrorKind::usage, "in the list of labels, {}", fault.what());
  }
}

std::vector<ListedEdge> read_edge_file(const parallel::Comm& comm, const std::string& path) {
  const std::string text = read_small_text(comm, path);
  if (!LineCursor(text).advance_to_content()) {
    fail(ErrorKind::input_output,
         "{}: the file is empty; write source,target in its first line and one edge in each other",
         path);
  }
  const TableLayout layout = detect_table_layout(text);
  TableRows rows(layout);
  std::vector<ListedEdge> edges;
  for_each_line(path, text, layout.body_start, [&](std::string_view line, std::string place) {
    const std::optional<TableRows::Row> row = rows.parse(line);
    if (!row) return;
    edges.push_back({without_formula_guard(row->source), without_formula_guard(row->target),
                     row->weight.empty() ? 1 : parse_weight(row->weight), std::move(place)});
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
