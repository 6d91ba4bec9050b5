#include "io/table/lists.hpp"

#include <algorithm>
#include <cmath>

#include "io/entries.hpp"
#include "io/stream/input_file.hpp"
#include "io/table/column_names.hpp"
#include "io/table/sample.hpp"
#include "io/table/table.hpp"
#include "io/text/encoding.hpp"
#include "io/text/lines.hpp"
#include "io/text/numbers.hpp"

namespace groundwire::io {
namespace {

// Calls `parse(line, place)` for each line from the offset `start` on.
template <class Parse>
void for_each_line(const std::string& path, LineCursor cursor, std::size_t start,
                   const Parse& parse) {
  while (cursor.advance()) {
    if (cursor.start() < start) continue;
    try {
      parse(cursor.line(), fmt::format("{}, line {}: ", path, cursor.number()));
    } catch (const LineFault& fault) {
      fail_at_line(path, cursor.number(), fault.what());
    }
  }
}

std::string label_in(std::string_view field) {
  return to_utf8(field.substr(field.starts_with('\'') && is_like_a_formula(field) ? 1 : 0));
}

struct LabelColumn {
  char separator = RowSyntax::kNone;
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
LabelColumn detect_label_column(std::string_view text, bool has_comments) {
  const RowSyntax syntax = detect_syntax(text, has_comments);
  // R's write.table gives the row names no header.
  if (const std::vector<SampleRow> rows = take_sample(text, syntax);
      rows.size() > 1 && rows[0].width == 1 && rows[1].width == 2 &&
      rows[0].line.starts_with('"') && rows[1].line.starts_with('"')) {
    return {syntax.separator, 1, rows[0].end};
  }
  const char splitting = syntax.is_by_blanks() ? RowSyntax::kNone : syntax.separator;
  const std::vector<SampleRow> rows = take_sample(text, {splitting, has_comments});
  for (std::size_t i = 0; i + 1 < rows.size() && i <= kMostTitleRows; ++i) {
    const std::optional<std::size_t> column = find_label_column(rows[i]);
    // R calls the column of a vector x.
    if (i == 0 && trim(rows[i].line) == "\"x\"" && to_integer(rows[1][0]))
      return {splitting, 0, rows[0].end};
    // R's write.csv and pandas number the rows in a column without a name.
    if (i == 0 && rows[0][0].empty() && rows[0].fields.size() == 2 && to_integer(rows[1][0]))
      return {splitting, 1, rows[0].end};
    if (!column) continue;
    const bool are_titles_clear = Shape(Rows(rows).subspan(i + 1)).is_numeric(*column) &&
                                  std::none_of(rows.data(), &rows[i], [&](const SampleRow& row) {
                                    return to_integer(row[*column]);
                                  });
    // Above words, a lone word such as leader could well be a label.
    const bool is_plain_header =
        rows[i].fields.size() > 1 ||
        is_one_of(plain_name(rows[i].line.substr(0, rows[i].line.find(splitting))),
                  "label labels node nodes id ids nodeid");
    if ((i == 0 && is_plain_header) || are_titles_clear) return {splitting, *column, rows[i].end};
  }
  const bool has_one_column = std::ranges::all_of(
      rows, [](const SampleRow& row) { return row.is_split() && row.fields.size() == 1; });
  return {has_one_column ? splitting : RowSyntax::kNone};
}

// Picks the column of weights, and returns whether it is in the network's units. One called weight
// is always a strength, since --output writes that.
bool choose_weights(const std::string& path, Rows rows, TableLayout& layout, ListReader& reader) {
  const ReadOptions& options = reader.options;
  if (!options.weight.empty() && has_key(rows, options.weight) && !has_key(rows, "weight")) {
    layout.weight_key = options.weight;
    return options.weight != "weight";
  }
  const std::string& networks = reader.origin.weight_name;
  const auto same = std::ranges::find_if(layout.names, [&](const std::string& name) {
    return !networks.empty() && match_weight(name, networks) != Match::none &&
           !is_one_of(plain_name(name), "cost price");
  });
  const bool is_called_weight = match_weight(layout.name_of(layout.weight_column)) >= Match::loose;
  if (!is_called_weight && same != layout.names.end()) {
    layout.weight_column = same - layout.names.begin();
    if (options.invert_weights)
      reader.remarks.notes.push_back(
          fmt::format("inverted the column {} of {}, like the network's", excerpt(*same), path));
    return true;
  }
  if (is_called_weight || layout.names.empty()) {
    if (options.invert_weights && layout.weight_column &&
        layout.shape.is_numeric(*layout.weight_column))
      reader.remarks.notes.push_back(
          fmt::format("took the weights in {} as strengths, and did not invert them", path));
    return false;
  }
  if (names_a_cost(layout.name_of(layout.weight_column))) layout.weight_column.reset();
  for (std::size_t column = std::max(layout.source_column, layout.target_column) + 1;
       !layout.weight_column && column < layout.names.size(); ++column) {
    const std::string& name = layout.names[column];
    if (layout.shape.is_numeric(column) && !names_a_cost(name) && !names_an_index(name) &&
        !names_a_time(name))
      layout.weight_column = column;
  }
  if (const std::string name = layout.name_of(layout.weight_column); !name.empty()) {
    reader.remarks.caveats.push_back(
        fmt::format("{}: the column {} is taken for strengths; call it weight if it is, or as "
                    "--weight calls the network's if it has those units",
                    path, excerpt(name)));
  }
  return false;
}

}  // namespace

// Apostrophes before it do not count, so that a label which has some of its own reads back too.
bool is_like_a_formula(std::string_view label) {
  label.remove_prefix(std::min(label.find_first_not_of('\''), label.size()));
  const bool is_number =
      to_real(label) && label.find_first_not_of("+-.0123456789eE") == std::string_view::npos;
  return label.find_first_of("=+-@\t\r") == 0 && !is_number;
}

std::vector<std::string> split_label_list(std::string_view list) {
  try {
    FieldSplitter splitter(',');
    const Fields fields = splitter.split(list);
    std::vector<std::string> labels(fields.size());
    std::ranges::transform(fields, labels.begin(),
                           [](std::string_view field) { return to_utf8(field); });
    return labels;
  } catch (const LineFault& fault) {
    fail(ErrorKind::usage, "in the list of labels, {}", fault.what());
  }
}

std::vector<ListedLabel> ListReader::read_labels(const std::string& path) {
  const std::string text = read_small_text(comm, path, options.encoding);
  const LabelColumn layout = detect_label_column(text, options.comments);
  std::vector<ListedLabel> labels;
  FieldSplitter splitter(layout.separator);
  std::optional<std::string> doubt;
  const LineCursor cursor(text, {layout.separator, options.comments});
  for_each_line(path, cursor, layout.body_start, [&](std::string_view line, std::string place) {
    if (!has_content(line, options.comments)) {
      if (!doubt && is_like_a_label(line)) doubt = place + explain_skipped_comment(line);
      return;
    }
    if (line.find_first_not_of(",; \t") == std::string_view::npos) return;
    const Fields fields = without_empty_end(splitter.split(line));
    if (fields.empty()) return;
    if (layout.column >= fields.size() || (layout.body_start == 0 && fields.size() > 1)) {
      throw LineFault("expected one label, but found {}; mend or remove the line", excerpt(line));
    }
    labels.push_back({label_in(fields[layout.column]), std::move(place)});
  });
  if (labels.empty()) {
    fail(ErrorKind::input_output, "{}: the file names no node; {}", path,
         doubt.value_or("write one label in each line"));
  }
  if (doubt) remarks.caveats.push_back(*doubt);
  return labels;
}

std::vector<ListedEdge> ListReader::read_edges(const std::string& path, double default_weight) {
  const std::string text = read_small_text(comm, path, options.encoding);
  const RowSyntax syntax = detect_syntax(text, options.comments);
  std::vector<SampleRow> sample = take_sample(text, syntax);
  if (!LineCursor(text, syntax).advance_to_content()) {
    fail(ErrorKind::input_output,
         "{}: the file is empty, or all comments; write source,target in its first line and one "
         "edge in each other, or say --no-comments",
         path);
  }
  TableLayout layout = find_layout(path, text, syntax, sample,
                                   {.columns = origin.end_names, .comments = options.comments},
                                   /*is_network=*/false);
  if (layout.header.empty()) refuse_transposed(path, sample, "give it the header source,target");
  if (layout.names.empty() && layout.shape.most_fields > 3 && !options.columns.empty()) {
    remarks.caveats.push_back(
        fmt::format("{}: without a header, the first columns are the ends and the strength, "
                    "whatever --columns says",
                    path));
  }
  const bool has_networks_units = choose_weights(path, sample, layout, *this);
  TableRows rows(layout);
  std::vector<ListedEdge> edges;
  std::optional<std::string> doubt;
  for_each_line(
      path, LineCursor(text, syntax), layout.body_start,
      [&](std::string_view line, std::string place) {
        const std::optional<TableRows::Row> row = rows.parse(line);
        if (!row && !doubt && (doubt = rows.doubt_comment(line)))
          remarks.caveats.push_back(place + *doubt);
        if (!row) return;
        if (syntax.separator != ';' && has_doubtful_comma(row->weight))
          throw LineFault("{}", explain_doubtful_comma(row->weight));
        double weight = row->weight.empty() ? default_weight : parse_weight(row->weight);
        if (options.absolute_weights) weight = std::abs(weight);
        if (has_networks_units && !row->weight.empty())
          weight = to_strength(weight, options.invert_weights);
        edges.push_back({label_in(row->source), label_in(row->target), weight, std::move(place)});
      });
  return edges;
}

}  // namespace groundwire::io
