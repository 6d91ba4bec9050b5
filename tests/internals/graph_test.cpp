#include <algorithm>
#include <numeric>

#include "built.hpp"
#include "graph/generators.hpp"
#include "graph/hash.hpp"
#include "graph/network.hpp"
#include "graph/numbering.hpp"
#include "support/graphs.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

double largest_share(std::size_t count) {
  const auto mine = static_cast<double>(count);
  return world().max(mine) * world().size() / world().sum(mine);
}

TEST(Numbering, GoesByFirstAppearanceWhateverTheSize) {
  const std::vector<graph::Key> keys = {7, -1, 0, 10, 9, graph::Key{1} << 40U};
  for (const std::size_t small : {0, 10, 11}) {
    graph::Numbering<graph::Key> numbering(small);
    for (LocalIndex count = 1; count <= keys.size(); ++count) {
      for (LocalIndex place = count; place-- > 0;) EXPECT_EQ(numbering(keys[place]), place);
    }
    EXPECT_EQ(numbering.release(), keys);
    EXPECT_EQ(numbering.size(), 0);
  }
}

TEST(Partition, CutsARoadNetworkSparinglyWhateverItsLabels) {
  graph::EdgeList list = graph::generate(world(), "gen:road:90000");
  for (graph::KeyPair& edge : list.edges) {
    edge = {static_cast<graph::Key>(graph::mix(edge.first)),
            static_cast<graph::Key>(graph::mix(edge.second))};
  }
  const graph::Graph graph = graph::build_network(world(), std::move(list)).graph;
  EXPECT_LT(graph.known() - graph.owned(), 500);
  EXPECT_LT(largest_share(graph.local_arcs()), 1.1);
}

TEST(Partition, BalancesHubsAndTinyComponents) {
  EXPECT_LT(largest_share(generate("gen:social:50000").graph.local_arcs()), 1.1);
  graph::EdgeList list{graph::Labels(world())};
  for (Id node = 1 + world().rank(); node <= 30'000; node += world().size()) {
    list.edges.insert(list.edges.end(), {{node % 20, node + 20}, {-2 * node, -2 * node - 1}});
  }
  const graph::Network network = graph::build_network(world(), std::move(list));
  EXPECT_EQ(network.components.count, 30'020);
  EXPECT_LT(largest_share(network.graph.local_arcs()), 1.15);
}

TEST(Components, MatchRepeatedMerging) {
  for (int seed = 0; seed < 10; ++seed) {
    Random random(seed);
    Sketch sketch{300};
    std::vector<Id> component(sketch.nodes);
    std::iota(component.begin(), component.end(), 0);
    for (Id node = 0; node < sketch.nodes; ++node) {
      const Id other = draw(random, 3) == 0 ? node : draw(random, sketch.nodes);
      sketch.join(node, other);
      std::ranges::replace(component, Id{component[node]}, Id{component[other]});
    }
    std::vector<Id> sizes(sketch.nodes);
    for (const Id name : component) ++sizes[name];
    const NetworkInfo info = to_network(sketch).info();
    EXPECT_EQ(info.components, sketch.nodes - std::ranges::count(sizes, 0)) << seed;
    EXPECT_EQ(info.largest_component, std::ranges::max(sizes)) << seed;
  }
}

}  // namespace
}  // namespace groundwire::test
