// METIS graphs (Karypis, METIS manual, section 4.1.1): "NODES EDGES [FMT [NCON]]", and then a line
// for each node, with its size and weights if FMT says so, and its neighbours.
#include <bit>
#include <optional>
#include <set>

#include "graph/hash.hpp"
#include "io/formats/formats.hpp"
#include "io/text/lines.hpp"

namespace groundwire::io {
namespace {

struct MetisHeader {
  std::int64_t nodes = 0;
  std::int64_t edges = 0;
  std::int64_t node_values = 0;  // How many numbers come before the neighbours.
  bool has_edge_weights = false;
};

std::optional<MetisHeader> parse_metis_header(std::string_view line) {
  MetisHeader header{to_count(take_word(line)), to_count(take_word(line))};
  const auto optional_count = [&] { return has_content(line) ? to_count(take_word(line)) : 0; };
  const std::int64_t format = optional_count();
  const std::int64_t constraints = optional_count();
  const bool is_format = format >= 0 && format <= 111 && format % 10 <= 1 && format / 10 % 10 <= 1;
  if (header.nodes < 0 || header.edges < 0 || !is_format || constraints < 0 || has_content(line)) {
    return std::nullopt;
  }
  header.has_edge_weights = format % 10 == 1;
  header.node_values = format / 100 + format / 10 % 10 * std::max<std::int64_t>(constraints, 1);
  return header;
}

// Calls `visit(neighbour, weight)`.
template <class Visit>
void parse_neighbours(std::string_view line, const MetisHeader& header, const Visit& visit) {
  if (!has_content(line)) return;
  for (std::int64_t i = 0; i < header.node_values; ++i) {
    if (to_real(take_word(line))) continue;
    throw LineFault(
        "the header's FMT asks for {} numbers before the neighbours; mend the line or the header",
        header.node_values);
  }
  for (std::string_view word; !(word = take_word(line)).empty();) {
    const std::int64_t neighbour = parse_node_number(word, header.nodes);
    const std::string_view weight = header.has_edge_weights ? take_word(line) : "";
    if (header.has_edge_weights && weight.empty()) {
      throw LineFault("the neighbour {} lacks its weight; is the file cut short?", neighbour);
    }
    visit(neighbour, weight);
  }
}

// Counts arcs, and sums hashes that cancel if each has its reverse.
struct ArcTally {
  void add(std::int64_t tail, std::int64_t head) {
    ++(tail == head ? loops : arcs);
    if (tail < head) balance += graph::mix(tail, head);
    if (tail > head) balance -= graph::mix(head, tail);
  }

  std::int64_t arcs = 0;
  std::int64_t loops = 0;
  std::uint64_t balance = 0;
};

}  // namespace

bool is_metis(const Clues& clues) {
  LineCursor cursor(clues.start);
  const auto header =
      cursor.advance_to_content() ? parse_metis_header(cursor.line()) : std::nullopt;
  if (!header) return false;
  std::vector<std::pair<std::int64_t, std::int64_t>> arcs;
  std::set<std::int64_t> widths;
  std::int64_t rows = 0;
  try {
    while (cursor.advance()) {
      if (is_comment(cursor.line()) || (rows == header->nodes && !has_content(cursor.line())))
        continue;
      if (++rows > header->nodes) return false;
      widths.insert(count_words(cursor.line()));
      parse_neighbours(cursor.line(), *header, [&](std::int64_t head, std::string_view /*weight*/) {
        arcs.emplace_back(rows, head);
      });
    }
  } catch (const LineFault&) {
    return false;
  }
  // The lines that we see must agree with each other, and not look like those of an edge list.
  ArcTally tally;
  for (const auto& [tail, head] : arcs) {
    if (head <= rows) tally.add(tail, head);
  }
  widths.erase(0);
  const bool is_complete = rows == header->nodes && tally.arcs == 2 * header->edges;
  const bool is_like_pairs = widths.size() == 1 && *widths.begin() == 2 && rows < 10;
  if (tally.balance != 0 || tally.arcs == 0 || tally.loops > 0 || is_like_pairs) return false;
  return is_complete || tally.arcs >= 20;
}

graph::EdgeList read_metis(InputFile& input, const ReadOptions& options) {
  TextFile file(input);
  const parallel::Comm& comm = file.comm();
  LineCursor cursor(file.head());
  const auto header =
      cursor.advance_to_content() ? parse_metis_header(cursor.line()) : std::nullopt;
  if (!header) {
    fail_at_line(file.name(), cursor.number(),
                 "expected the METIS header NODES EDGES [FMT [NCON]]; add it, or {}",
                 kOrAnEdgeList);
  }

  Entries entries(file, options);
  ArcTally tally;
  const auto scan = [](std::string_view line, Context& at) {
    at.items += is_comment(line) ? 0 : 1;
  };
  const Context end = file.parse_in_context(cursor.next(), scan, [&](std::string_view line) {
    const std::int64_t node = file.context().items + 1;
    try {
      if (node > header->nodes && has_content(line)) {
        throw LineFault("the header declares only {} nodes; correct the count", header->nodes);
      }
      parse_neighbours(line, *header, [&](std::int64_t neighbour, std::string_view weight) {
        tally.add(node, neighbour);
        entries.add(node, neighbour, weight);
      });
    } catch (const LineFault& fault) {
      throw LineFault("{} (read as METIS; {})", fault.what(), kOrAnEdgeList);
    }
  });

  check_count(file.name(), cursor.number(), "nodes, a line for each,", header->nodes,
              std::min(end.items, header->nodes));
  // Loops are not allowed, and those who write them count each as none, half or one edge.
  const std::int64_t arcs = comm.sum(tally.arcs);
  const std::int64_t loops = comm.sum(tally.loops);
  if (2 * header->edges < arcs || 2 * header->edges > arcs + 2 * loops) {
    check_count(file.name(), cursor.number(), "neighbours, two for each edge,", 2 * header->edges,
                arcs + loops);
  }
  std::uint64_t balance = 0;
  for (const std::uint64_t part : comm.gather_everywhere(std::vector{tally.balance}))
    balance += part;
  entries.lists_edges_twice = balance == 0;
  if (balance != 0) entries.direction = graph::Direction::directed;
  if (balance == 0 && comm.is_root()) entries.counts.merged_edges -= arcs / 2;
  note_unended_line(file, entries);
  // Each node has a line, so the file bears them all out.
  declare_nodes(file, cursor.number(), header->nodes, header->nodes, {}, entries);
  return std::move(entries).finish(comm);
}

}  // namespace groundwire::io
