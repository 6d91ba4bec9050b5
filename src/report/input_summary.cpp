#include "report/input_summary.hpp"

#include <fmt/format.h>

#include <vector>

#include "report/words.hpp"

namespace groundwire::report {

std::string summarise(const NetworkInfo& info) {
  return fmt::format(
      "Nodes              {}\nEdges              {}\nComponents         {}\nLargest component  "
      "{}\n",
      grouped(info.nodes), grouped(info.edges), grouped(info.components),
      counted(info.largest_component, "node"));
}

std::string summarise(const InputCounts& input) {
  std::vector<std::string> parts;
  const auto add = [&](std::string_view verb, std::int64_t count, std::string_view one,
                       std::string_view many = {}) {
    if (count > 0) parts.push_back(fmt::format("{} {}", verb, counted(count, one, many)));
  };
  add("dropped", input.self_loops, "self loop");
  add("dropped", input.zero_entries, "stored zero");
  add("merged", input.merged_edges, "repeated or reverse edge");
  add("symmetrised", input.symmetrised_edges, "one-way arc");
  add("ignored", input.ignored_weights, "weight");
  add("left out", input.dropped_nodes, "node that no grounded node reaches",
      "nodes that no grounded node reaches");
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace groundwire::report
