// Edge lists: two labels in each row, and any further columns. KONECT's first comment may say that
// the graph is directed ("% asym") or bipartite ("% bip").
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

}  // namespace

void read_edge_list(const parallel::Comm& /*comm*/, TextFile& file, Parsed& parsed) {
  const TableLayout layout = detect_table_layout(file.head());
  const bool is_bipartite = konect_header_says(file.head(), "bip");
  parsed.is_directed = konect_header_says(file.head(), "asym");
  graph::EdgeListBuilder& builder = parsed.builder;
  const auto token = [&](std::string_view side, std::string_view label) {
    return is_bipartite ? builder.token(std::string(side).append(label)) : builder.token(label);
  };

  TableRows rows(layout);
  file.parse_lines(layout.body_start, [&](std::string_view line) {
    const std::optional<TableRows::Row> row = rows.parse(line);
    if (!row) return;
    const graph::Key source = token(kLeftSide, row->source);
    builder.add_edge(source, token(kRightSide, row->target));
    if (!row->weight.empty()) ++parsed.ignored_weights;
  });
}

}  // namespace groundwire::io
