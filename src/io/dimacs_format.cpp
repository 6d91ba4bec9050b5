// DIMACS and PACE graphs: comments after "c", one line "p KIND NODES EDGES", and then arcs
// "a U V LENGTH", edges "e U V" or, in PACE, plain "U V".
#include <optional>

#include "io/declared_size.hpp"
#include "io/fields.hpp"
#include "io/format.hpp"
#include "io/lines.hpp"

namespace groundwire::io {
namespace {

bool is_remark(std::string_view line) { return !has_content(line) || trim(line).starts_with('c'); }

// Leaves the cursor on the first line that is no remark.
std::optional<DeclaredSize> find_problem_line(LineCursor& cursor) {
  do {
    if (!cursor.advance()) return std::nullopt;
  } while (is_remark(cursor.line()));
  if (cursor.line().find('"') != std::string_view::npos) return std::nullopt;
  FieldSplitter splitter;
  const Fields fields = splitter.split(cursor.line());
  if (fields.size() < 4 || fields[0] != "p" || to_real(fields[1])) return std::nullopt;
  const DeclaredSize size{to_integer(fields[2]).value_or(-1), to_integer(fields[3]).value_or(-1),
                          cursor.number()};
  return size.nodes >= 0 && size.entries >= 0 ? std::optional(size) : std::nullopt;
}

}  // namespace

bool is_dimacs(const Clues& clues) {
  LineCursor cursor(clues.head);
  return find_problem_line(cursor) || clues.extension == ".gr";
}

void read_dimacs(const parallel::Comm& comm, TextFile& file, Entries& parsed) {
  LineCursor cursor(file.head());
  const std::optional<DeclaredSize> size = find_problem_line(cursor);
  if (!size) {
    fail_at_line(file.path(), cursor.number(),
                 "expected the DIMACS line 'p KIND NODES EDGES'; add it, or give an edge list a "
                 "name that does not end in .gr");
  }

  FieldSplitter splitter;
  std::int64_t entries = 0;
  bool has_arcs = false;
  file.parse_lines(cursor.next(), [&](std::string_view line) {
    if (is_remark(line)) return;
    Fields fields = splitter.split(line);
    const std::string_view kind = fields[0];
    const bool describes_a_node = kind == "n" || kind == "v";
    if (describes_a_node) return;
    has_arcs = has_arcs || kind == "a";
    if (kind == "a" || kind == "e") fields = fields.subspan(1);
    if (fields.size() < 2) {
      throw LineFault("expected two node numbers, but found {}; is the file cut short?",
                      excerpt(line));
    }
    const std::int64_t first = parse_node_number(fields[0], size->nodes);
    parsed.add(first, parse_node_number(fields[1], size->nodes),
               fields.size() > 2 ? fields[2] : "");
    ++entries;
  });

  parsed.direction = comm.any(has_arcs) ? graph::Direction::directed : graph::Direction::undirected;
  check_declared_size(comm, file.path(), *size, entries);
  declare_nodes(comm, size->nodes, "", parsed.builder);
}

}  // namespace groundwire::io
