#include "reading/reading.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "api/state.hpp"
#include "parallel/strings.hpp"

namespace groundwire::test {

std::string contents(const Network& network) {
  const graph::Network& state = detail::Access::state(network).network;
  const graph::Graph& graph = state.graph;
  std::vector<graph::Key> keys(graph.keys().begin(), graph.keys().end());
  graph.halo().copy_to_ghosts(keys);
  std::vector<graph::Key> ends;
  std::vector<double> weights;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    const auto add = [&](LocalIndex other, double weight) {
      ends.insert(ends.end(), {keys[node], keys[other]});
      weights.push_back(weight);
    };
    if (graph.degree(node) == 0) add(node, 1);
    graph.for_each_edge(node, add);
  }
  const std::vector<std::string> labels = state.labels.labels_of(world().gather_everywhere(ends));
  weights = world().gather_everywhere(weights);
  std::vector<std::string> items;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const std::string& first = labels[2 * i];
    const std::string& second = labels[2 * i + 1];
    if (first == second) items.push_back(first);
    if (first >= second) continue;
    items.push_back(fmt::format("{}-{}{}", first, second,
                                weights[i] == 1 ? "" : fmt::format(":{}", weights[i])));
  }
  std::ranges::sort(items);
  return fmt::format("{}", fmt::join(items, " "));
}

Network read(const std::string& content, const std::string& name, const ReadOptions& options) {
  const Folder folder;
  return Network::read(session(), folder.write(name, content), options);
}

void expect_fault(const std::string& content, const std::string& part, const std::string& name,
                  const ReadOptions& options) {
  SCOPED_TRACE(content.substr(0, 200));
  expect_error(ErrorKind::input_output, part, [&] { read(content, name, options); });
}

}  // namespace groundwire::test
