#include "report/input_summary.hpp"

#include <fmt/ranges.h>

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
  add("took", input.missing_weights, "missing weight as 1", "missing weights as 1");
  add("skipped", input.skipped_lines, "line without an edge", "lines without an edge");
  add("left out", input.dropped_nodes, "node that no grounded node reaches",
      "nodes that no grounded node reaches");
  std::vector<std::string> sentences = input.notes;
  if (!parts.empty())
    sentences.insert(sentences.begin(), fmt::format("{}", fmt::join(parts, ", ")));
  return fmt::format("{}", fmt::join(sentences, "; "));
}

}  // namespace groundwire::report
