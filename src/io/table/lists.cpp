#include "io/table/lists.hpp"

#include <algorithm>
#include <cmath>

#include "io/entries.hpp"
#include "io/limits.hpp"
#include "io/stream/input_file.hpp"
#include "io/table/column_names.hpp"
#include "io/table/sample.hpp"
#include "io/table/table.hpp"
#include "io/text/encoding.hpp"
#include "io/text/lines.hpp"
#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"

namespace groundwire::io {
namespace {

// The rows of a list's file, as they come to this rank.
class ListFile {
 public:
  ListFile(ListReader& reader, const std::string& path, ListShare& list)
      : reader_(reader),
        input_(reader.comm, path, reader.options.encoding, InputFile::Use::list),
        file_(input_, reader.options.comments ? "#%" : ""),
        list_(list) {
    list.file = file_.name();
  }

  [[nodiscard]] std::string_view head() const { return file_.head(); }

  // Collective. Returns the first doubt about a comment.
  std::optional<std::string> parse(std::size_t start, RowSyntax syntax,
                                   const TextFile::LineParser& parse_line) {
    separator_ = syntax.separator;
    if (separator_ == ';') marks_.expect_commas();
    const std::string& encoding = reader_.options.encoding;
    const auto parse_until_fault = [&](std::string_view line) {
      try {
        if (!fault_)
          encoding.empty() ? parse_line(line) : parse_line(to_utf8(line, encoding.c_str()));
      } catch (const LineFault& fault) {
        file_.remark(fault_, fault.what());
      }
    };
    file_.parse_rows(start, syntax, parse_until_fault, {});
    const std::vector<std::int64_t> lines_before = file_.lines_before_pieces();
    const auto rows = std::span(list_.rows).last(pieces_.size());
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i].line += lines_before[pieces_[i]];
    if (fault_)
      list_.fault = {lines_before[fault_->place.piece] + fault_->place.item, fault_->text};
    if (auto caveat = marks_.doubt_points(reader_.comm, file_))
      reader_.remarks.caveats.push_back(*caveat);
    std::optional<std::string> doubt = file_.first_of(reader_.comm, doubt_);
    if (doubt) reader_.remarks.caveats.push_back(*doubt);
    return doubt;
  }

  [[nodiscard]] double number(std::string_view field, std::string_view noun) {
    marks_.see(field, file_);
    if (separator_ != ';' && has_doubtful_comma(field))
      throw LineFault("{}", explain_doubtful_comma(field, noun));
    return parse_weight(field, noun);
  }

  void add(std::initializer_list<std::string_view> labels, double weight, std::string_view cost) {
    list_.rows.push_back({file_.here().item, weight, cost.empty() ? 1 : number(cost, "cost")});
    list_.priced_rows += cost.empty() ? 0 : 1;
    pieces_.push_back(static_cast<int>(file_.here().piece));
    for (const std::string_view label : labels) list_.add_label(label_in(label));
  }

  void doubt(std::string_view text) { file_.remark(doubt_, text); }
  [[nodiscard]] bool has_doubt() const { return doubt_.has_value(); }
  // Collective.
  [[nodiscard]] bool is_empty() const { return reader_.comm.all(pieces_.empty() && !fault_); }

 private:
  ListReader& reader_;
  InputFile input_;
  TextFile file_;
  ListShare& list_;
  char separator_ = RowSyntax::kNone;
  DecimalMarks marks_;
  std::vector<int> pieces_;  // Of each row, whose line counts within it at first.
  std::optional<Remark> fault_;
  std::optional<Remark> doubt_;
};

// The column called cost or price, or else the first with such a word in its name.
std::optional<std::size_t> find_cost_column(std::vector<std::string> names,
                                            std::initializer_list<std::size_t> taken = {}) {
  for (const std::size_t column : taken) {
    if (column < names.size()) names[column].clear();
  }
  const auto best = std::ranges::max_element(names, {}, [](const std::string& name) {
    return std::pair(names_a_cost(name), is_called_cost(name));
  });
  if (best == names.end() || !names_a_cost(*best)) return std::nullopt;
  return best - names.begin();
}

void tell_of_costs(const std::string& file, const std::string& name, InputCounts& remarks) {
  if (name.empty() || is_called_cost(name)) return;
  remarks.caveats.push_back(fmt::format(
      "{}: the column {} is taken for the costs; call the right one cost", file, excerpt(name)));
}

struct LabelColumn {
  char separator = RowSyntax::kNone;
  std::size_t column = 0;
  std::size_t body_start = 0;
  std::vector<std::string> names{};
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
  std::vector<SampleRow> rows = take_sample(text, syntax);
  if (rows.size() < 2) rows.resize(2);
  // R's write.table gives the row names no header.
  if (rows[0].width == 1 && rows[1].width == 2 && rows[0].line.starts_with('"') &&
      rows[1].line.starts_with('"')) {
    return {syntax.separator, 1, rows[0].end};
  }
  // Beside costs, the nodes may have any name.
  if (const auto cost = find_cost_column(rows[0].fields);
      cost && rows[0].fields.size() == 2 && is_called_cost(rows[0][*cost]) && rows[1].width == 2 &&
      to_weight(rows[1][*cost])) {
    return {syntax.separator, 1 - *cost, rows[0].end, rows[0].fields};
  }
  const char splitting = syntax.is_by_blanks() ? RowSyntax::kNone : syntax.separator;
  rows = take_sample(text, {splitting, has_comments});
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
    const bool has_costs = std::ranges::any_of(rows[i].fields, is_called_cost);
    if ((i == 0 && is_plain_header) || are_titles_clear || has_costs)
      return {splitting, *column, rows[i].end, rows[i].fields};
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

void read_node_file(const std::string& path, Costs costs, ListReader& reader, ListShare& list) {
  const bool has_comments = reader.options.comments;
  ListFile file(reader, path, list);
  const LabelColumn layout = detect_label_column(file.head(), has_comments);
  const std::optional<std::size_t> priced = find_cost_column(layout.names, {layout.column});
  if (priced && costs == Costs::noted)
    reader.remarks.notes.push_back(
        fmt::format("the costs in {} count only with --budget", list.file));
  if (priced && costs == Costs::read)
    tell_of_costs(list.file, layout.names[*priced], reader.remarks);
  const std::size_t cost_column = priced && costs == Costs::read ? *priced : kMostColumns;
  FieldSplitter splitter(layout.separator);
  const auto parse_line = [&](std::string_view line) {
    if (!has_content(line, has_comments)) {
      if (is_like_a_label(line)) file.doubt(explain_skipped_comment(line));
      return;
    }
    if (line.find_first_not_of(",; \t") == std::string_view::npos) return;
    const Fields fields = without_empty_end(splitter.split(line));
    if (fields.empty()) return;
    if (layout.column >= fields.size() || (layout.body_start == 0 && fields.size() > 1))
      throw LineFault("expected one label, but found {}; mend or remove the line", excerpt(line));
    if (cost_column < fields.size() && fields.size() > layout.names.size())
      throw LineFault("{} has more fields than the header; write a cost like 1200.5",
                      excerpt(line));
    file.add({fields[layout.column]}, 1, cost_column < fields.size() ? fields[cost_column] : "");
  };
  const auto doubt = file.parse(layout.body_start, {layout.separator, has_comments}, parse_line);
  if (file.is_empty()) {
    fail(ErrorKind::input_output, "{}: the file names no node; {}", list.file,
         doubt.value_or("write one label in each line"));
  }
}

TableLayout find_list_layout(const std::string& name, std::string_view head,
                             std::vector<SampleRow>& sample, ListReader& reader) {
  const ReadOptions& options = reader.options;
  const RowSyntax syntax = detect_syntax(head, options.comments);
  sample = take_sample(head, syntax);
  if (!LineCursor(head, syntax).advance_to_content()) {
    fail(ErrorKind::input_output,
         "{}: the file is empty, or all comments; write source,target in its first line and one "
         "edge in each other, or say --no-comments",
         name);
  }
  TableLayout layout =
      find_layout(name, head, syntax, sample,
                  {.columns = reader.origin.end_names, .comments = options.comments},
                  /*is_network=*/false);
  if (layout.header.empty()) refuse_transposed(name, sample, "give it the header source,target");
  if (const auto doubt = doubt_first_row(sample, layout))
    reader.remarks.caveats.push_back(
        fmt::format("{}: {}; start the file with source,target", name, *doubt));
  if (layout.names.empty() && layout.shape.most_fields > 3 && !options.columns.empty()) {
    reader.remarks.caveats.push_back(
        fmt::format("{}: without a header, the first columns are the ends and the strength, "
                    "whatever --columns says",
                    name));
  }
  return layout;
}

void read_edge_file(const std::string& path, double default_weight, Costs costs, ListReader& reader,
                    ListShare& list) {
  ListFile file(reader, path, list);
  std::vector<SampleRow> sample;
  TableLayout layout = find_list_layout(list.file, file.head(), sample, reader);
  const bool has_networks_units = choose_weights(list.file, sample, layout, reader);
  std::optional<std::size_t> cost_column = find_cost_column(
      layout.names,
      {layout.source_column, layout.target_column, layout.weight_column.value_or(kMostColumns)});
  if (!cost_column && layout.weight_column == 2 && layout.name_of(3).empty()) cost_column = 3;
  if (costs == Costs::read) tell_of_costs(list.file, layout.name_of(cost_column), reader.remarks);
  TableRows rows(layout);
  file.parse(layout.body_start, layout.syntax, [&](std::string_view line) {
    const std::optional<TableRows::Row> row = rows.parse(line);
    if (!row) {
      if (const auto doubt = file.has_doubt() ? std::nullopt : rows.doubt_comment(line))
        file.doubt(*doubt);
      return;
    }
    double weight = row->weight.empty() ? default_weight : file.number(row->weight, "weight");
    if (reader.options.absolute_weights) weight = std::abs(weight);
    if (has_networks_units && !row->weight.empty())
      weight = to_strength(weight, reader.options.invert_weights);
    const std::string_view cost =
        row->dictionary.empty() ? (*row)[cost_column] : value_in(row->dictionary, "cost");
    file.add({row->source, row->target}, weight, costs == Costs::read ? cost : "");
  });
}

}  // namespace

std::string label_in(std::string_view field) {
  return to_utf8(field.substr(field.starts_with('\'') && is_like_a_formula(field) ? 1 : 0));
}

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

ListShare ListReader::read_nodes(const GivenNodes& given, Costs costs) {
  const std::int64_t count = std::ssize(given.labels);
  if (!given.costs.empty() && given.costs.size() != given.labels.size()) {
    fail(ErrorKind::usage, "there are {} costs for {} candidates; give one for each label, or none",
         given.costs.size(), count);
  }
  if (!given.costs.empty() && costs == Costs::noted)
    remarks.notes.emplace_back("the costs of the candidates count only with a budget");
  const bool is_priced = !given.costs.empty() && costs == Costs::read;
  ListShare list(1, count);
  for (std::int64_t i = comm.rank(); i < count; i += comm.size()) {
    list.rows.push_back({i - count, 1, is_priced ? given.costs[i] : 1});
    list.priced_rows += is_priced ? 1 : 0;
    list.add_label(given.labels[i]);
  }
  if (!given.file.empty()) read_node_file(given.file, costs, *this, list);
  return list;
}

ListShare ListReader::read_edges(const GivenEdges& given, double default_weight, Costs costs) {
  const std::int64_t count = std::ssize(given.list);
  ListShare list(2, count);
  for (std::int64_t i = comm.rank(); i < count; i += comm.size()) {
    const auto& [source, target, weight, cost] = given.list[i];
    list.rows.push_back({i - count, weight.value_or(default_weight), cost.value_or(1)});
    list.priced_rows += cost ? 1 : 0;
    list.add_label(source);
    list.add_label(target);
  }
  if (!given.file.empty()) read_edge_file(given.file, default_weight, costs, *this, list);
  return list;
}

}  // namespace groundwire::io
