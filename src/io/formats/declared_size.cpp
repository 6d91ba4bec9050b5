#include "io/formats/formats.hpp"

#include <algorithm>

#include "graph/labels/spelling.hpp"
#include "io/limits.hpp"
#include "io/text/lines.hpp"

namespace groundwire::io {

std::int64_t to_count(std::string_view field) {
  constexpr std::int64_t kTooMany = 1'000'000'000'000'000'000;
  const std::int64_t count = to_integer(field).value_or(-1);
  return count >= 0 && count < kTooMany ? count : -1;
}

void check_count(const std::string& name, std::int64_t line, std::string_view things,
                 std::int64_t declared, std::int64_t found) {
  if (found == declared) return;
  fail_at_line(name, line, "{} {} are declared, but the file has {}; {}", declared, things, found,
               found < declared ? "it is cut short: copy or download it again"
                                : "correct the count if the rest is right");
}

void note_unended_line(const TextFile& file, Entries& entries) {
  if (!file.ends_inside_a_line()) return;
  entries.counts.notes.emplace_back(
      "the last line has no line end, so check that the file is not cut inside it");
}

std::int64_t parse_node_number(std::string_view field, std::int64_t nodes) {
  std::optional<std::int64_t> number = to_integer(field);
  if (!number) number = graph::whole_number(field);
  if (!number) throw LineFault("{} is not a node number; mend the line", excerpt(field));
  if (*number < 1 || *number > nodes) {
    throw LineFault("node {} is outside 1 to {}, the declared range; {}", *number, nodes,
                    *number == 0 ? "this format counts from 1" : "mend the line or the header");
  }
  return *number;
}

void declare_nodes(const TextFile& file, std::int64_t line, std::int64_t entry_count,
                   std::int64_t nodes, std::optional<std::int64_t> right_nodes, Entries& entries) {
  const std::int64_t all = nodes + right_nodes.value_or(0);
  if (all > 2 * entry_count + kMostLoneNodes) {
    fail_at_line(file.name(), line,
                 "{} nodes are declared for only {} entries; at most {} nodes beyond "
                 "two for each entry are allowed, so correct the count",
                 all, entry_count, kMostLoneNodes);
  }
  if (all > 2 * entry_count + kMostStoredLoneNodes) {
    entries.origin.declared_nodes = all;
    entries.counts.notes.emplace_back(
        "most declared nodes have no edge, so those are counted but cannot be named");
    return;
  }
  const parallel::Comm& comm = file.comm();
  for (std::int64_t node = all * comm.rank() / comm.size() + 1;
       node <= all * (comm.rank() + 1) / comm.size(); ++node) {
    const std::string_view left = right_nodes ? kLeftSide : "";
    entries.declare_node(node <= nodes ? numbered_token(left, node, entries)
                                       : numbered_token(kRightSide, node - nodes, entries));
  }
}

}  // namespace groundwire::io
