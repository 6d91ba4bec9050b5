#include "api/resolve.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "io/fields.hpp"
#include "io/node_files.hpp"
#include "parallel/agreement.hpp"

namespace groundwire::detail {
namespace {

using io::excerpt;

std::vector<graph::Node> find_all(const graph::Labels& labels, const graph::Graph& graph,
                                  const std::vector<io::ListedLabel>& listed,
                                  std::string_view complaint) {
  std::vector<std::string> wanted(listed.size());
  std::ranges::transform(listed, wanted.begin(), &io::ListedLabel::label);
  std::vector<graph::Node> nodes;
  for (const std::optional<graph::Node>& node : graph::find_nodes(labels, graph, wanted)) {
    const io::ListedLabel& item = listed[nodes.size()];
    if (!node) fail(ErrorKind::usage, "{}{} {}", item.place, excerpt(item.label), complaint);
    nodes.push_back(*node);
  }
  return nodes;
}

std::vector<graph::Key> find_grounded(const graph::Network& network,
                                      const std::vector<io::ListedLabel>& listed,
                                      bool largest_component_only) {
  const parallel::Comm& comm = network.graph.comm();
  const std::vector<graph::Node> nodes =
      find_all(network.labels, network.graph, listed,
               "is to be grounded but is no node of the network; spell it as the network does");
  std::vector<graph::Key> keys;
  std::set<graph::Key> seen;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (!seen.insert(nodes[i].key).second) {
      fail(ErrorKind::usage, "{}{} is grounded twice; list it once", listed[i].place,
           excerpt(listed[i].label));
    }
    keys.push_back(nodes[i].key);
  }
  parallel::fail_together(comm, [&] {
    for (std::size_t i = 0; i < nodes.size() && largest_component_only; ++i) {
      const Address at = nodes[i].address;
      if (at.rank != comm.rank()) continue;
      if (network.components.of_node[at.index] == network.components.largest) continue;
      fail(ErrorKind::usage,
           "{}{} is grounded but not in the largest component; ground another node, or drop "
           "--largest-component",
           listed[i].place, excerpt(listed[i].label));
    }
  });
  return keys;
}

constexpr std::string_view kNotSolved =
    "is no node of a component with a grounded node; check its spelling, or ground a node there";

// Each rank checks the ends that it owns.
void check_against_graph(const graph::GroundedGraph& grounded, const graph::NewEdge& edge,
                         const io::ListedEdge& item) {
  const graph::Graph& graph = grounded.graph();
  const auto check_end = [&](Address end, const std::string& label, Address other) {
    if (end.rank != graph.comm().rank()) return;
    if (grounded.role(end.index) == graph::Role::left_out) {
      fail(ErrorKind::usage, "{}{} {}", item.place, excerpt(label), kNotSolved);
    }
    const auto is_other = [&](LocalIndex node) { return graph.halo().address(node) == other; };
    if (std::ranges::any_of(graph.neighbours(end.index), is_other)) {
      fail(ErrorKind::usage, "{}the network already joins {} and {}; list only absent edges",
           item.place, excerpt(item.source), excerpt(item.target));
    }
  };
  check_end(edge.source.address, item.source, edge.target.address);
  check_end(edge.target.address, item.target, edge.source.address);
}

void check_alone(const io::ListedEdge& item) {
  if (item.source == item.target) {
    fail(ErrorKind::usage, "{}the edge joins {} to itself; remove it", item.place,
         excerpt(item.source));
  }
  if (!std::isfinite(item.weight) || item.weight <= 0) {
    fail(ErrorKind::usage, "{}the weight is {}; it must be positive and finite", item.place,
         item.weight);
  }
}

}  // namespace

std::vector<graph::Key> resolve_grounding(const graph::Network& network, const Grounding& grounding,
                                          bool largest_component_only) {
  if (grounding.random_count) {
    if (*grounding.random_count >= network.components.largest_size) {
      fail(ErrorKind::usage,
           "{} random grounded nodes leave no follower among the {} nodes of the largest "
           "component; ground fewer",
           *grounding.random_count, network.components.largest_size);
    }
    return graph::draw_nodes(network, *grounding.random_count, grounding.seed);
  }
  std::vector<io::ListedLabel> listed;
  for (const std::string& label : grounding.labels) listed.push_back({label, {}});
  if (!grounding.file.empty()) listed = io::read_label_file(network.graph.comm(), grounding.file);
  return find_grounded(network, listed, largest_component_only);
}

std::vector<graph::NewEdge> resolve_edges(const graph::Labels& labels,
                                          const graph::GroundedGraph& grounded,
                                          const GivenEdges& given) {
  std::vector<io::ListedEdge> listed;
  for (const GivenEdges::Item& item : given.list) {
    listed.push_back(
        {item.source, item.target, item.weight, fmt::format("edge {}: ", listed.size() + 1)});
  }
  if (!given.file.empty()) {
    std::ranges::move(io::read_edge_file(grounded.comm(), given.file), std::back_inserter(listed));
  }
  std::vector<io::ListedLabel> ends;
  for (const io::ListedEdge& item : listed) {
    check_alone(item);
    ends.insert(ends.end(), {{item.source, item.place}, {item.target, item.place}});
  }
  const std::vector<graph::Node> nodes = find_all(labels, grounded.graph(), ends, kNotSolved);

  std::vector<graph::NewEdge> edges;
  std::set<std::pair<graph::Key, graph::Key>> seen;
  for (const io::ListedEdge& item : listed) {
    const std::size_t first = 2 * edges.size();
    const graph::NewEdge& edge =
        edges.emplace_back(graph::NewEdge{nodes[first], nodes[first + 1], item.weight});
    if (!seen.insert(std::minmax(edge.source.key, edge.target.key)).second) {
      fail(ErrorKind::usage, "{}the edge between {} and {} is listed twice; list it once",
           item.place, excerpt(item.source), excerpt(item.target));
    }
  }
  parallel::fail_together(grounded.comm(), [&] {
    for (std::size_t i = 0; i < edges.size(); ++i)
      check_against_graph(grounded, edges[i], listed[i]);
  });
  for (graph::NewEdge& edge : edges) {
    if (!grounded.is_grounded(edge.source.key) && grounded.is_grounded(edge.target.key)) {
      std::swap(edge.source, edge.target);
    }
  }
  return edges;
}

}  // namespace groundwire::detail
