// DIMACS and PACE graphs: comments after "c", one line "p KIND NODES EDGES", and then arcs
// "a U V LENGTH", edges "e U V" or, in PACE, plain "U V".
#include <optional>

#include "io/formats/formats.hpp"
#include "io/text/lines.hpp"

namespace groundwire::io {
namespace {

struct Problem {
  std::string_view kind;
  std::int64_t nodes = 0;
  std::int64_t entries = 0;
};

bool is_remark(std::string_view line) { return !has_content(line) || trim(line).starts_with('c'); }

// Leaves the cursor on the first line that is no remark.
std::optional<Problem> find_problem_line(LineCursor& cursor) {
  do {
    if (!cursor.advance()) return std::nullopt;
  } while (is_remark(cursor.line()));
  std::string_view rest = cursor.line();
  if (take_word(rest) != "p") return std::nullopt;
  Problem problem{take_word(rest), to_count(take_word(rest))};
  if (problem.kind == "ocr" && problem.nodes >= 0) {
    // Two sides, of which the second counts on from the first.
    const std::int64_t second_side = to_count(take_word(rest));
    problem.nodes = second_side < 0 ? -1 : problem.nodes + second_side;
  }
  problem.entries = to_count(take_word(rest));
  const bool is_whole = !to_real(problem.kind) && problem.nodes >= 0 && problem.entries >= 0;
  return is_whole ? std::optional(problem) : std::nullopt;
}

// Returns whether the line is an entry. Its number goes to `lengths`, unless that is null.
bool parse_dimacs_line(std::string_view line, const Problem& problem, Entries& entries,
                       NumberColumn* lengths) {
  if (is_remark(line)) return false;
  std::string_view rest = line;
  const std::string_view kind = take_word(rest);
  const bool is_arc = kind == "a";
  const bool is_marked = is_arc || kind == "e";
  // Such lines describe a node, or how the graph was made.
  if (!is_marked && kind.size() == 1 && is_one_of(kind, "n v d x")) return false;
  const std::string_view first = is_marked ? take_word(rest) : kind;
  const std::string_view second = take_word(rest);
  const std::string_view weight = take_word(rest);
  const bool needs_length = is_arc && problem.kind == "sp";
  if (second.empty() || (needs_length && weight.empty())) {
    throw LineFault("expected two node numbers{}, but found {}; is the file cut short?",
                    needs_length ? " and a length" : "", excerpt(line));
  }
  const std::int64_t tail = parse_node_number(first, problem.nodes);
  entries.set_undirected(!is_arc);
  if (lengths != nullptr) lengths->see(to_weight(weight).value_or(1));
  entries.add(tail, parse_node_number(second, problem.nodes), lengths != nullptr ? "" : weight);
  return true;
}

}  // namespace

bool is_dimacs(const Clues& clues) {
  LineCursor cursor(clues.start);
  if (find_problem_line(cursor)) return true;
  const bool has_only_remarks = cursor.start() == clues.start.size();
  return has_only_remarks && !clues.is_whole && clues.start.starts_with("c ");
}

graph::EdgeList read_dimacs(InputFile& input, const ReadOptions& options) {
  TextFile file(input, "#%c");
  LineCursor cursor(file.head());
  const std::optional<Problem> problem = find_problem_line(cursor);
  if (!problem) {
    fail_at_line(file.name(), cursor.number(),
                 "expected the DIMACS line 'p KIND NODES EDGES'; add it, or {}", kOrAnEdgeList);
  }
  if (problem->kind == "min" && asks_for_weights(options)) {
    fail_at_line(file.name(), cursor.number(),
                 "the arcs of a flow problem have bounds and a cost, but no one weight; say "
                 "--unweighted, or save an edge list");
  }
  if (is_one_of(problem->kind, "cnf wcnf sat hs htd")) {
    fail_at_line(file.name(), cursor.number(),
                 "this is a formula or a hypergraph; save a graph of it as an edge list");
  }

  Entries entries(file, options);
  entries.direction = graph::Direction::directed;
  entries.reserve(file.expected_lines());
  NumberColumn lengths{"the third number"};
  const bool is_open = uses_weights(options) && !asks_for_weights(options);
  std::int64_t found = 0;
  file.parse_lines(cursor.next(), [&](std::string_view line) {
    if (parse_dimacs_line(line, *problem, entries, is_open ? &lengths : nullptr)) ++found;
  });

  check_count(file.name(), cursor.number(), "entries", problem->entries, file.comm().sum(found));
  lengths.least = file.comm().min(lengths.least);
  lengths.most = file.comm().max(lengths.most);
  if (lengths.varies())
    ask_of_numbers(file.name(), {&lengths, 1}, options, entries.origin.questions);
  note_unended_line(file, entries);
  declare_nodes(file, cursor.number(), problem->entries, problem->nodes, {}, entries);
  return std::move(entries).finish(file.comm());
}

}  // namespace groundwire::io
