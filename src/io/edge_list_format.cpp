// Edge lists: two labels in each row, and any further columns. A first comment may say more, as
// KONECT's "% asym", "% sym" and "% bip" and SNAP's "# Directed graph" do.
#include <algorithm>
#include <optional>
#include <string>

#include "io/declared_size.hpp"
#include "io/format.hpp"
#include "io/lines.hpp"
#include "io/table.hpp"
#include "io/table_doubts.hpp"
#include "parallel/agreement.hpp"

namespace groundwire::io {
namespace {

struct Preface {
  graph::Direction direction = graph::Direction::unstated;
  bool is_bipartite = false;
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
  if (separator == FieldSplitter::kBlanks ? !is_blank(line.front()) : line.front() != separator) {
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
        may_be_bare_(!preface.is_bipartite && layout.source_column == 0 &&
                     layout.target_column == 1 && !layout.type_column),
        rows_(layout),
        entries_(file, options) {
    entries_.direction = preface.direction;
    entries_.reserve(file.expected_lines());
    if (layout.separator == ';') entries_.marks.expect_commas();
  }

  void parse(std::string_view line) {
    if (const auto pair = may_be_bare_ ? parse_bare_pair(line, layout_.separator) : std::nullopt) {
      entries_.add(pair->first, pair->second);
      ++edges_;
      return;
    }
    const std::optional<TableRows::Row> row = rows_.parse(line);
    if (!row) return;
    ++edges_;
    watch_labels(*row, line);
    const graph::Key source = token(kLeftSide, row->source);
    entries_.set_undirected(row->is_undirected);
    entries_.add(source, token(kRightSide, row->target), row->weight);
  }

  graph::EdgeList finish() && {
    const parallel::Comm& comm = file_.comm();
    std::vector<std::string>& notes = entries_.counts.notes = layout_.notes;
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
    if (entries_.is_weighted() && !layout_.weight_name.empty()) {
      notes.push_back(
          fmt::format("took the column {} as the weights", excerpt(layout_.weight_name)));
    }
    entries_.counts.skipped_lines =
        rows_.repeated_headers() + (comm.is_root() ? layout_.skipped_lines : 0);
    return std::move(entries_).finish(comm);
  }

 private:
  void watch_labels(const TableRows::Row& row, std::string_view line) {
    const bool is_source_integer = to_integer(row.source).has_value();
    const bool is_target_integer = to_integer(row.target).has_value();
    if (is_source_integer && is_target_integer) return;
    if (++text_rows_ == 1) {
      file_.remark(
          first_text_row_,
          fmt::format("read {} as an edge, though most labels are integers", excerpt(line)));
    }
    // A column with a gap turns into 2.0 in pandas, and a column of weights is no end at all.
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
  TableRows rows_;
  Entries entries_;
  std::int64_t edges_ = 0;
  std::int64_t text_rows_ = 0;
  std::optional<Remark> first_text_row_;
  std::optional<Remark> first_fraction_;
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
               fmt::format("{} could be an edge, or the numbers of nodes and edges; --header skips "
                           "it, and --no-header makes it an edge",
                           excerpt(cursor.line())));
}

}  // namespace

graph::EdgeList read_edge_list(InputFile& input, const ReadOptions& options) {
  TextFile file(input);
  const Preface preface = read_preface(file.head());
  TableLayout layout =
      detect_table_layout(file.name(), file.head(), {options.header, options.columns});
  const bool is_doubted =
      options.format.empty() && options.columns.empty() && !preface.names_the_columns;
  if (is_doubted) doubt_edge_list(file.name(), file.head(), layout);
  layout.refuses_third_word = layout.refuses_third_word && is_doubted;

  std::optional<EdgeTable> table;
  const auto start_afresh = [&] { table.emplace(file, options, layout, preface); };
  parallel::fail_together(file.comm(), start_afresh);
  file.parse_rows(
      layout.body_start, FieldSplitter::for_lines(layout.separator),
      [&](std::string_view line) { table->parse(line); }, start_afresh);
  graph::EdgeList list = std::move(*table).finish();
  if (is_doubted && !options.header) refuse_line_of_counts(file, layout.separator, list);
  return list;
}

}  // namespace groundwire::io
