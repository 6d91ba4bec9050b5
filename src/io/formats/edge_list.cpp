// Edge lists: two labels in each row, and any further columns. A first comment may say more, as
// KONECT's "% asym", "% sym" and "% bip" and SNAP's "# Directed graph" do.
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>

#include "graph/history.hpp"
#include "graph/labels/spelling.hpp"
#include "io/formats/formats.hpp"
#include "io/table/column_names.hpp"
#include "io/table/table.hpp"
#include "io/text/lines.hpp"
#include "parallel/agreement.hpp"

namespace groundwire::io {
namespace {

struct Preface {
  graph::Direction direction = graph::Direction::unstated;
  bool is_bipartite = false;
  bool is_dynamic = false;  // A row adds its edge or, with -1, removes it; then comes its time.
  bool names_the_columns = false;
  std::int64_t rows = -1;  // Advisory.
};

Preface read_preface(std::string_view head) {
  Preface preface;
  LineCursor cursor(head);
  while (cursor.advance() && trim(cursor.line()).empty()) {
  }
  if (cursor.start() == head.size() || !is_comment(cursor.line())) return preface;
  const std::string comment = to_lower(trim(cursor.line()));
  preface.names_the_columns = comment.starts_with("# source target");
  if (comment.starts_with("# directed graph")) preface.direction = graph::Direction::directed;
  std::string_view words = std::string_view(comment).substr(1);
  const std::string_view kind = take_word(words);
  if (!comment.starts_with('%') || !is_one_of(kind, "sym asym bip")) return preface;
  preface.direction = kind == "asym" ? graph::Direction::directed : graph::Direction::undirected;
  preface.is_bipartite = kind == "bip";
  preface.is_dynamic = take_word(words) == "dynamic";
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
  if (separator == RowSyntax::kBlanks ? !is_blank(line.front()) : line.front() != separator) {
    return std::nullopt;
  }
  line.remove_prefix(1);
  const std::optional<graph::Key> second = take_integer(line);
  return second && line.empty() ? std::optional(graph::KeyPair{*first, *second}) : std::nullopt;
}

class EdgeTable {
 public:
  EdgeTable(const TextFile& file, const ReadOptions& options, const TableLayout& layout,
            const Preface& preface)
      : file_(file),
        layout_(layout),
        preface_(preface),
        may_be_bare_(!preface.is_bipartite && !preface.is_dynamic && layout.source_column == 0 &&
                     layout.target_column == 1 && !layout.type_column),
        is_weight_guessed_(options.weight.empty() && options.columns.empty()),
        rows_(layout),
        entries_(file, options) {
    entries_.direction = preface.direction;
    entries_.reserve(file.expected_lines());
    if (layout.syntax.separator == ';') entries_.marks.expect_commas();
  }

  void parse(std::string_view line) {
    if (const auto pair =
            may_be_bare_ ? parse_bare_pair(line, layout_.syntax.separator) : std::nullopt) {
      entries_.add(pair->first, pair->second);
      ++edges_;
      return;
    }
    const std::optional<TableRows::Row> row = rows_.parse(line);
    if (!row) {
      const std::optional<std::string> doubt =
          first_comment_ ? std::nullopt : rows_.doubt_comment(line);
      if (doubt) file_.remark(first_comment_, *doubt);
      return;
    }
    ++edges_;
    watch_labels(*row, line);
    const graph::Key source = token(kLeftSide, row->source);
    if (preface_.is_dynamic) return take_event(source, *row);
    if (layout_.type_column) {
      const std::string type = to_lower((*row)[layout_.type_column]);
      entries_.set_undirected(type == "undirected");
      has_arcs_ = has_arcs_ || type == "directed";
    }
    entries_.add(source, token(kRightSide, row->target), row->weight);
  }

  graph::EdgeList finish() && {
    const parallel::Comm& comm = file_.comm();
    std::vector<std::string>& notes = entries_.counts.notes = layout_.counts.notes;
    entries_.counts.caveats = layout_.counts.caveats;
    for (const std::optional<Remark>& remark : {first_comment_, first_missing_}) {
      if (auto caveat = file_.first_of(comm, remark)) entries_.counts.caveats.push_back(*caveat);
    }
    if (comm.any(has_arcs_) && preface_.direction == graph::Direction::unstated)
      entries_.direction = graph::Direction::directed;
    const std::int64_t edges = comm.sum(edges_);
    if (const std::int64_t text_rows = comm.sum(text_rows_);
        text_rows > 0 && 3 * text_rows <= edges) {
      notes.push_back(file_.first_of(comm, first_text_row_).value_or(""));
    } else if (auto note = file_.first_of(comm, first_fraction_)) {
      notes.push_back(std::move(*note));
    }
    if (edges < preface_.rows) {
      notes.push_back(
          fmt::format("a comment promises {} rows, but the file has {}; is it cut short?",
                      preface_.rows, edges));
    }
    tell_of_columns();
    entries_.counts.skipped_lines =
        rows_.repeated_headers() + (comm.is_root() ? layout_.counts.skipped_lines : 0);
    graph::EdgeList list = std::move(entries_).finish(comm);
    if (preface_.is_dynamic) graph::keep_last_state(comm, events_, list);
    return list;
  }

 private:
  void take_event(graph::Key source, const TableRows::Row& row) {
    const double change = row[2].empty() ? 1 : parse_weight(row[2]);
    const double time = row[3].empty() ? 0 : parse_weight(row[3]);
    if (!std::isfinite(time)) throw LineFault("the time is {}; mend it", time);
    events_.push_back({time, file_.here().piece, file_.here().item, change > 0});
    entries_.add(source, token(kRightSide, row.target), entries_.is_weighted() ? "1" : "");
  }

  // A file of new edges may have columns of the same names.
  void tell_of_columns() {
    const auto word_at = [&](std::optional<std::size_t> column) {
      const std::string name = layout_.name_of(column);
      return to_weight(name) ? "" : name;
    };
    const std::vector<std::string> ends = {word_at(layout_.source_column),
                                           word_at(layout_.target_column)};
    if (std::ranges::count(ends, "") == 0) entries_.origin.end_names = ends;
    const std::string& weight = entries_.origin.weight_name = word_at(layout_.weight_column);
    for (std::size_t column = 0; column < layout_.names.size(); ++column) {
      const bool is_taken = column == layout_.source_column || column == layout_.target_column ||
                            column == layout_.weight_column;
      if (!is_taken && layout_.shape.is_numeric(column) && !word_at(column).empty())
        entries_.other_numbers.push_back(word_at(column));
    }
    if (!entries_.is_weighted() || weight.empty() || match_weight(weight) >= Match::loose ||
        !is_weight_guessed_)
      return;
    const std::string guess = fmt::format("took the column {} as the weights", excerpt(weight));
    entries_.counts.notes.push_back(guess);
    if (!entries_.other_numbers.empty())
      entries_.counts.caveats.push_back(fmt::format("{}; --weight names another, such as {}", guess,
                                                    fmt::join(entries_.other_numbers, " or ")));
  }

  void watch_labels(const TableRows::Row& row, std::string_view line) {
    const auto is_whole = [](std::string_view label) {
      return to_integer(label) || graph::whole_number(label);
    };
    const bool is_source_integer = is_whole(row.source);
    const bool is_target_integer = is_whole(row.target);
    if (is_source_integer && is_target_integer) return;
    if (++text_rows_ == 1) {
      file_.remark(
          first_text_row_,
          fmt::format("read {} as an edge, though most labels are integers", excerpt(line)));
    }
    if (!first_missing_ && is_source_integer != is_target_integer &&
        is_one_of(is_source_integer ? row.target : row.source, "NA NaN nan"))
      file_.remark(
          first_missing_,
          fmt::format("{} has a missing end, which is read as one more node; remove such rows",
                      excerpt(line)));
    // A column of weights is no end at all.
    const std::string_view other = is_source_integer ? row.target : row.source;
    if (!first_fraction_ && (is_source_integer || is_target_integer) && to_weight(other)) {
      file_.remark(
          first_fraction_,
          fmt::format("read {} as a label, which differs from each integer label", excerpt(other)));
    }
  }

  graph::Key token(std::string_view side, std::string_view label) {
    return entries_.token(preface_.is_bipartite ? std::string(side).append(label) : label);
  }

  const TextFile& file_;
  const TableLayout& layout_;
  const Preface& preface_;
  bool may_be_bare_;
  bool is_weight_guessed_;
  bool has_arcs_ = false;
  TableRows rows_;
  Entries entries_;
  std::int64_t edges_ = 0;
  std::int64_t text_rows_ = 0;
  std::optional<Remark> first_text_row_;
  std::optional<Remark> first_fraction_;
  std::optional<Remark> first_comment_;
  std::optional<Remark> first_missing_;
  std::vector<graph::Event> events_;
};

// Many programs write NODES EDGES above the edges.
void refuse_line_of_counts(const TextFile& file, char separator, const graph::EdgeList& list) {
  constexpr std::int64_t kLeastTellingRows = 10;
  LineCursor cursor(file.head());
  const auto counts =
      cursor.advance_to_content() ? parse_bare_pair(trim(cursor.line()), separator) : std::nullopt;
  if (!counts || counts->second < kLeastTellingRows || list.labels.is_text()) return;
  if (file.comm().sum(std::ssize(list.edges)) + list.counts.zero_entries != counts->second + 1)
    return;
  graph::Key highest = 0;
  for (const auto [first, second] : list.edges) {
    if (first != counts->first || second != counts->second)
      highest = std::max({highest, first, second});
  }
  highest = file.comm().max(highest);
  if (highest > counts->first || highest + 1 < counts->first) return;
  fail_at_line(file.name(), cursor.number(),
               "{} could be an edge, or the numbers of nodes and edges; --header skips "
               "it, and --no-header makes it an edge",
               excerpt(cursor.line()));
}

}  // namespace

graph::EdgeList read_edge_list(InputFile& input, const ReadOptions& options) {
  TextFile file(input, options.comments ? "#%" : "");
  const Preface preface = options.comments ? read_preface(file.head()) : Preface();
  const RowSyntax syntax = detect_syntax(file.head(), options.comments);
  std::vector<SampleRow> sample = take_sample(file.head(), syntax);
  const bool is_doubted =
      options.format.empty() && options.columns.empty() && !preface.names_the_columns;
  if (is_doubted && !sample.empty() && sample.front().end > PeekedStream::kBytes / 2 &&
      !input.is_short()) {
    // The comments are so long that the format's detection saw little else.
    if (const std::string_view format = format_of_content({file.head()}); !format.empty()) {
      fail_at_line(file.name(), sample.front().number,
                   "after long comments, this looks like {0}; say --format {0}, or {1}", format,
                   kOrAnEdgeList);
    }
  }
  if (is_doubted && is_labelled_matrix(below_titles(sample))) {
    graph::EdgeList list = read_matrix_text(file, options);
    list.counts.notes.emplace_back("read the table as an adjacency matrix");
    return list;
  }
  TableLayout layout =
      find_layout(file.name(), file.head(), syntax, sample, options, /*is_network=*/true);
  if (is_doubted) doubt_edge_list(file.name(), sample, layout);
  if (const auto doubt = doubt_first_row(sample, layout); doubt && !options.header)
    layout.counts.caveats.push_back(*doubt + "; --header skips it, and --no-header keeps it");

  std::optional<EdgeTable> table;
  const auto start_afresh = [&] { table.emplace(file, options, layout, preface); };
  parallel::fail_together(file.comm(), start_afresh);
  file.parse_rows(
      layout.body_start, syntax, [&](std::string_view line) { table->parse(line); }, start_afresh);
  graph::EdgeList list = std::move(*table).finish();
  if (is_doubted && !options.header) refuse_line_of_counts(file, syntax.separator, list);
  return list;
}

}  // namespace groundwire::io
