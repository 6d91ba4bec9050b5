#include "io/declared_size.hpp"

#include "io/fields.hpp"
#include "io/lines.hpp"

namespace groundwire::io {
namespace {

// Each declared node takes memory, so a slip in a header must not be able to ask for any number.
constexpr std::int64_t kMostUnreachableNodes = 50'000'000;

}  // namespace

void check_declared_size(const parallel::Comm& comm, const std::string& path,
                         const DeclaredSize& declared, std::int64_t entries_here) {
  const std::int64_t entries = comm.sum(entries_here);
  if (entries != declared.entries) {
    fail_at_line(
        path, declared.line,
        fmt::format("{} entries are declared, but the file has {}; {}", declared.entries, entries,
                    entries < declared.entries ? "it is cut short: copy or download it again"
                                               : "correct the count if the entries are right"));
  }
  if (declared.nodes > 2 * entries + kMostUnreachableNodes) {
    fail_at_line(path, declared.line,
                 fmt::format("{} nodes are declared for only {} entries; at most {} nodes beyond "
                             "two for each entry are allowed, so correct the count",
                             declared.nodes, entries, kMostUnreachableNodes));
  }
}

std::int64_t parse_node_number(std::string_view field, std::int64_t nodes) {
  const std::optional<std::int64_t> number = to_integer(field);
  if (!number) throw LineFault("{} is not a node number; mend the line", excerpt(field));
  if (*number < 1 || *number > nodes) {
    throw LineFault("node {} is outside 1 to {}, the declared range; mend the line or the header",
                    *number, nodes);
  }
  return *number;
}

void declare_nodes(const parallel::Comm& comm, std::int64_t nodes, std::string_view prefix,
                   graph::EdgeListBuilder& builder) {
  const std::int64_t last = nodes * (comm.rank() + 1) / comm.size();
  for (std::int64_t node = nodes * comm.rank() / comm.size() + 1; node <= last; ++node) {
    builder.declare_node(numbered_token(prefix, node, builder));
  }
}

}  // namespace groundwire::io
