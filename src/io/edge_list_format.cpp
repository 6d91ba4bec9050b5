// Edge lists: two labels in each row, and any further columns. KONECT's first comment may say that
// the graph is directed ("% asym") or bipartite ("% bip").
#include <algorithm>
#include <optional>
#include <string>

#include "io/declared_size.hpp"
#include "io/format.hpp"
#include "io/lines.hpp"
#include "io/table.hpp"

namespace groundwire::io {
namespace {

bool konect_header_says(std::string_view head, std::string_view kind) {
  LineCursor cursor(head);
  if (!cursor.advance() || !cursor.line().starts_with('%')) return false;
  const std::string_view words = trim(cursor.line().substr(1));
  return words.substr(0, words.find_first_of(" \t")) == kind;
}

// Takes a plain integer without a sign off the front.
std::optional<graph::Key> take_integer(std::string_view& rest) {
  graph::Key value = 0;
  std::size_t digits = 0;
  const std::size_t most = std::min(rest.size(), graph::EdgeListBuilder::kMaxDigits);
  for (; digits < most && rest[digits] >= '0' && rest[digits] <= '9'; ++digits) {
    value = 10 * value + (rest[digits] - '0');
  }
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

}  // namespace

void read_edge_list(const parallel::Comm& /*comm*/, TextFile& file, Entries& parsed) {
  const TableLayout layout = detect_table_layout(file.head());
  const bool is_bipartite = konect_header_says(file.head(), "bip");
  if (konect_header_says(file.head(), "asym")) parsed.direction = graph::Direction::directed;
  if (konect_header_says(file.head(), "sym")) parsed.direction = graph::Direction::undirected;
  graph::EdgeListBuilder& builder = parsed.builder;
  const auto token = [&](std::string_view side, std::string_view label) {
    return is_bipartite ? builder.token(std::string(side).append(label)) : builder.token(label);
  };

  const bool may_be_bare = !is_bipartite && layout.source_column == 0 && layout.target_column == 1;
  TableRows rows(layout);
  file.parse_lines(layout.body_start, [&](std::string_view line) {
    if (const auto pair = may_be_bare ? parse_bare_pair(line, layout.separator) : std::nullopt) {
      parsed.add(pair->first, pair->second);
      return;
    }
    const std::optional<TableRows::Row> row = rows.parse(line);
    if (!row) return;
    const graph::Key source = token(kLeftSide, row->source);
    parsed.add(source, token(kRightSide, row->target), row->weight);
  });
}

}  // namespace groundwire::io
