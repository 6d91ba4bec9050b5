#include "io/declared_size.hpp"

#include <algorithm>

#include "io/fields.hpp"
#include "io/limits.hpp"
#include "io/lines.hpp"

namespace groundwire::io {

std::int64_t to_count(std::string_view field) {
  constexpr std::int64_t kTooMany = 1'000'000'000'000'000'000;
  const std::int64_t count = to_integer(field).value_or(-1);
  return count >= 0 && count < kTooMany ? count : -1;
}

void check_count(const std::string& name, std::int64_t line, std::string_view things,
                 std::int64_t declared, std::int64_t found) {
  if (found == declared) return;
  fail_at_line(name, line,
               fmt::format("{} {} are declared, but the file has {}; {}", declared, things, found,
                           found < declared ? "it is cut short: copy or download it again"
                                            : "correct the count if the rest is right"));
}

void check_node_count(const std::string& name, std::int64_t line, std::int64_t nodes,
                      std::int64_t entries) {
  if (nodes <= 2 * entries + kMostUnreachableNodes) return;
  fail_at_line(name, line,
               fmt::format("{} nodes are declared for only {} entries; at most {} nodes beyond "
                           "two for each entry are allowed, so correct the count",
                           nodes, entries, kMostUnreachableNodes));
}

void note_unended_line(const TextFile& file, Entries& entries) {
  if (!file.ends_inside_a_line()) return;
  entries.counts.notes.emplace_back(
      "the last line has no line end, so check that the file is not cut inside it");
}

std::int64_t parse_node_number(std::string_view field, std::int64_t nodes) {
  const std::optional<std::int64_t> number = to_integer(field);
  if (!number) throw LineFault("{} is not a node number; mend the line", excerpt(field));
  if (*number < 1 || *number > nodes) {
    throw LineFault("node {} is outside 1 to {}, the declared range; {}", *number, nodes,
                    *number == 0 ? "this format counts from 1" : "mend the line or the header");
  }
  return *number;
}

void declare_nodes(const parallel::Comm& comm, std::int64_t nodes, std::string_view prefix,
                   Entries& entries) {
  const std::int64_t last = nodes * (comm.rank() + 1) / comm.size();
  for (std::int64_t node = nodes * comm.rank() / comm.size() + 1; node <= last; ++node) {
    entries.declare_node(numbered_token(prefix, node, entries));
  }
}

}  // namespace groundwire::io
