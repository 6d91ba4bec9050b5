// Edge lists: two labels in each row, and any further columns. A first comment may say more, as
// KONECT's "% asym", "% sym" and "% bip" and SNAP's "# Directed graph" do.
#include <algorithm>
#include <cmath>

#include "graph/history.hpp"
#include "graph/labels/spelling.hpp"
#include "io/formats/formats.hpp"
#include "io/table/edge_columns.hpp"
#include "parallel/agreement.hpp"

namespace groundwire::io {
namespace {

struct Preface {
  graph::Direction direction = graph::Direction::unstated;
  bool is_bipartite = false;
  /// KONECT's word for the third column, such as posweighted. Under `dynamic` a row adds its edge
  /// or, with -1, removes it. The fourth column is a time.
  std::optional<std::string> konect{};
  std::int64_t rows = -1;  // Advisory.
  bool has_exact_labels = false;
};

Preface read_preface(std::string_view head) {
  Preface preface;
  LineCursor cursor(head);
  while (cursor.advance() && trim(cursor.line()).empty()) {
  }
  if (cursor.start() == head.size() || !is_comment(cursor.line())) return preface;
  const std::string comment = to_lower(trim(cursor.line()));
  if (comment.starts_with("# directed graph")) preface.direction = graph::Direction::directed;
  std::string_view words = std::string_view(comment).substr(1);
  const std::string_view kind = take_word(words);
  if (!comment.starts_with('%') || !is_one_of(kind, "sym asym bip")) return preface;
  preface.direction = kind == "asym" ? graph::Direction::directed : graph::Direction::undirected;
  preface.is_bipartite = kind == "bip";
  preface.konect = take_word(words);
  if (cursor.advance() && cursor.line().starts_with('%')) {
    words = cursor.line().substr(1);
    preface.rows = to_count(take_word(words));
  }
  return preface;
}

// Takes a plain integer without a sign off the front.
std::optional<graph::Key> take_integer(std::string_view& rest) {
  graph::Key value = 0;
  std::size_t digits = 0;
  const std::size_t most = std::min(rest.size(), graph::EdgeListBuilder::kMaxDigits);
  for (; digits < most && is_digit(rest[digits]); ++digits)
    value = 10 * value + (rest[digits] - '0');
  if (digits == 0 || (digits > 1 && rest.front() == '0')) return std::nullopt;
  rest.remove_prefix(digits);
  return value;
}

// Most lines of large files are two integers and nothing else. This reads them three times as fast.
std::optional<graph::KeyPair> parse_bare_pair(std::string_view line, char separator) {
  const std::optional<graph::Key> first = take_integer(line);
  if (!first || line.empty()) return std::nullopt;
  if (separator == RowSyntax::kBlanks ? !is_blank(line.front()) : line.front() != separator)
    return std::nullopt;
  line.remove_prefix(1);
  const std::optional<graph::Key> second = take_integer(line);
  return second && line.empty() ? std::optional(graph::KeyPair{*first, *second}) : std::nullopt;
}

Ends settle_ends(Table& table, const ReadOptions& options) {
  const Ends ends = ask_of_ends(table, options);
  table.set_labels({ends.source, ends.target});
  return ends;
}

class EdgeTable {
 public:
  EdgeTable(Table& table, const ReadOptions& options, Preface preface)
      : table_(table),
        options_(options),
        preface_(std::move(preface)),
        is_dynamic_(preface_.konect == "dynamic"),
        ends_(settle_ends(table, options)),
        ways_(table),
        weights_(table, ends_, options, preface_.konect) {}

  graph::EdgeList read(std::size_t expected_rows) && {
    const auto start = [&] {
      found_.emplace(table_.source(), options_).entries.reserve(expected_rows);
      found_->entries.style = table_.style;
      weights_.forget();
    };
    parallel::fail_together(table_.comm, start);
    const bool may_be_bare = !preface_.is_bipartite && !is_dynamic_ && ends_.source == 0 &&
                             ends_.target == 1 && !ways_.column && !table_.status_column;
    const auto take_bare_pair = [&, separator = table_.syntax.separator](std::string_view line) {
      const auto pair = may_be_bare ? parse_bare_pair(line, separator) : std::nullopt;
      if (!pair) return false;
      found_->entries.add(pair->first, pair->second);
      ++found_->rows;
      return true;
    };
    table_.read([&](const TableRow& row) { take(row, *found_); }, start, take_bare_pair);
    return finish(std::move(*found_));
  }

 private:
  struct Found {
    Found(const Source& source, const ReadOptions& options) : entries(source, options) {}

    Entries entries;
    std::int64_t rows = 0;
    bool has_arcs = false;
    std::vector<graph::Event> events;
    std::optional<Remark> odd_label;
  };

  graph::Key token(std::string_view side, std::string_view label, Entries& entries) const {
    return entries.token(preface_.is_bipartite ? std::string(side).append(label) : label);
  }

  void take(const TableRow& row, Found& found) {
    Entries& entries = found.entries;
    check_labels(row, found);
    const graph::Key source = token(kLeftSide, row[ends_.source], entries);
    const graph::Key target = token(kRightSide, row[ends_.target], entries);
    if (!row.is_on) {
      entries.declare_node(source);
      return entries.declare_node(target);
    }
    ++found.rows;
    if (is_dynamic_) {
      const double time = row[3].empty() ? 0 : parse_weight(row[3], "time");
      if (!std::isfinite(time)) throw LineFault("the time is {}; mend it", time);
      const Place place = table_.source().here();
      found.events.push_back(
          {time, place.piece, place.item, row[2].empty() || parse_weight(row[2]) > 0});
      return entries.add(source, target);
    }
    if (ways_.column) {
      const std::optional<bool> is_two_way = ways_.is_two_way(row);
      entries.set_undirected(is_two_way == true);
      found.has_arcs = found.has_arcs || is_two_way == false;
    }
    entries.add(source, target, weights_.take(row));
  }

  void check_labels(const TableRow& row, Found& found) const {
    const auto is_whole = [](std::string_view label) {
      return is_integer(label) || graph::whole_number(label);
    };
    const auto [source, target] = std::pair(row[ends_.source], row[ends_.target]);
    if (preface_.has_exact_labels || (is_whole(source) && is_whole(target))) return;
    const std::string_view label = is_whole(source) ? target : source;
    if (table_.shape.is_numeric(ends_.source) || table_.shape.is_numeric(ends_.target)) {
      if (is_one_of(label, "NA NaN nan") && options_.format.empty() &&
          (is_whole(source) || is_whole(target)))
        throw LineFault("an end is {}; remove the row, or say --format edges if that is a label",
                        label);
    }
    if (!found.odd_label && table_.shape.is_numeric(ends_.source) &&
        table_.shape.is_numeric(ends_.target))
      table_.source().remark(found.odd_label,
                             fmt::format("read {} as a label among numbers", excerpt(label)));
    if (row.fields.size() > table_.columns() && table_.columns() == 2 && options_.columns.empty() &&
        has_content(row[2], table_.syntax.has_comments) && !to_weight(row[2])) {
      throw LineFault(
          "the row has a third word, {}; quote a label that holds the separator, or say --columns "
          "1,2",
          excerpt(row[2]));
    }
  }

  graph::EdgeList finish(Found found) {
    const parallel::Comm& comm = table_.comm;
    Entries& entries = found.entries;
    const std::int64_t rows = comm.sum(found.rows);
    entries.direction = comm.any(found.has_arcs) ? graph::Direction::directed : preface_.direction;
    const std::string konect = preface_.konect.value_or("");
    entries.is_multigraph =
        comm.any(table_.is_multigraph) || konect == "positive" || konect.starts_with("multi");
    entries.has_default_weight = preface_.konect || table_.has_attributes;
    entries.has_exact_labels = preface_.has_exact_labels;
    entries.counts.skipped_lines = comm.is_root() ? table_.skipped_lines : 0;
    std::vector<std::string>& notes = entries.counts.notes = table_.notes;
    if (auto note = table_.source().first_of(comm, found.odd_label))
      notes.push_back(std::move(*note));
    if (rows < preface_.rows) {
      notes.push_back(
          fmt::format("a comment promises {} rows, but the file has {}; is it cut short?",
                      preface_.rows, rows));
    }
    // A file of new edges may have columns of the same names.
    graph::Origin& origin = entries.origin;
    origin.end_columns = {ends_.source, ends_.target};
    origin.end_names = {table_.name_of(ends_.source), table_.name_of(ends_.target)};
    std::erase(origin.end_names, "");
    origin.weight_name = table_.name_of(weights_.column());
    origin.questions = table_.questions;
    weights_.ask(rows, origin.questions);

    graph::EdgeList list = std::move(entries).finish(comm);
    if (is_dynamic_) graph::keep_last_state(comm, found.events, list);
    if (const auto twins = graph::find_equal_numbers(comm, list.labels);
        twins && options_.format.empty() && !preface_.has_exact_labels) {
      list.origin.questions.push_back(
          {Question::Topic::rows,
           fmt::format("{}: the labels {} are one number; spell them alike if they are one node",
                       table_.name(), *twins),
           {{"--format edges", "they are two nodes"}}});
    }
    return list;
  }

  Table& table_;
  const ReadOptions& options_;
  Preface preface_;
  bool is_dynamic_;
  Ends ends_;
  WayColumn ways_;
  WeightColumn weights_;
  std::optional<Found> found_;
};

// Many programs write NODES EDGES above the edges.
void doubt_line_of_counts(const Table& table, graph::EdgeList& list) {
  constexpr std::int64_t kLeastTellingRows = 10;
  if (table.body.empty() || !table.header.empty() || list.labels.is_text()) return;
  const auto counts = parse_bare_pair(trim(table.body[0].line), table.syntax.separator);
  if (!counts || counts->second < kLeastTellingRows ||
      table.comm.sum(std::ssize(list.edges)) + list.counts.zero_entries != counts->second + 1)
    return;
  graph::Key highest = 0;
  for (const auto [first, second] : list.edges) {
    if (std::minmax(first, second) != std::minmax(counts->first, counts->second))
      highest = std::max({highest, first, second});
  }
  highest = table.comm.max(highest);
  if (highest > counts->first || highest + 1 < counts->first) return;
  list.origin.questions.push_back(question_on_header(
      table.name(), table.body[0], "could be an edge, or the numbers of nodes and edges"));
}

}  // namespace

graph::EdgeList read_edge_list(InputFile& input, const ReadOptions& options) {
  TextFile file(input, comment_marks(options));
  const bool is_known_by_weight = options.columns.empty() && !options.weight.empty();
  Table table(file,
              kind_of_edges(is_known_by_weight ? std::vector{options.weight} : options.columns),
              options);
  const bool is_doubted = options.format.empty() && options.columns.empty();
  if (is_doubted && !find_usual_ends(table.names).value_or(Ends{.is_sure = false}).is_sure) {
    const std::vector<SampleRow> rows = take_sample(file.head(), table.syntax);
    // The comments may be so long that the format's detection saw little else.
    const bool is_late =
        !rows.empty() && rows[0].end > PeekedStream::kBytes / 2 && !input.is_short();
    if (const std::string_view format = is_late ? format_of_content({file.head()}) : "";
        !format.empty()) {
      fail_at_line(file.name(), rows[0].number,
                   "after long comments, this looks like {0}; say --format {0}, or {1}", format,
                   kOrAnEdgeList);
    }
    if (is_labelled_matrix(below_titles(rows))) {
      graph::EdgeList list = read_matrix_text(file, options);
      list.counts.notes.emplace_back("read the table as an adjacency matrix");
      return list;
    }
    refuse_other_tables(table, kOrAnEdgeList);
  }
  const Preface preface = table.syntax.has_comments ? read_preface(file.head()) : Preface();
  graph::EdgeList list = EdgeTable(table, options, preface).read(file.expected_lines());
  if (is_doubted && !options.header) doubt_line_of_counts(table, list);
  return list;
}

graph::EdgeList read_edge_frame(const parallel::Comm& comm, const detail::Frame& frame,
                                const ReadOptions& options) {
  Table table(comm, frame, /*is_whole=*/false);
  if (options.format.empty() && options.columns.empty()) refuse_other_tables(table, kOrAnEdgeList);
  return EdgeTable(table, options, {.has_exact_labels = frame.has_exact_labels}).read(0);
}

}  // namespace groundwire::io
