#include "run/resolve.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>

#include "io/fields.hpp"
#include "io/near_labels.hpp"
#include "parallel/agreement.hpp"

namespace groundwire::detail {
namespace {

using io::excerpt;

// Each rank gives a complaint about a node that it owns, or nothing.
using Check = std::function<std::string_view(LocalIndex)>;

std::vector<graph::Node> find_all(const graph::Labels& labels, const graph::Graph& graph,
                                  const std::vector<io::ListedLabel>& listed,
                                  std::string_view complaint, const Check& check) {
  std::vector<std::string> wanted(listed.size());
  std::ranges::transform(listed, wanted.begin(), &io::ListedLabel::label);
  std::vector<graph::Node> nodes;
  for (const std::optional<graph::Node>& node : graph::find_nodes(labels, graph, wanted)) {
    const io::ListedLabel& item = listed[nodes.size()];
    if (!node)
      fail(ErrorKind::usage, "{}{} {}{}", item.place, excerpt(item.label), complaint,
           io::suggest_labels(labels, graph, item.label));
    nodes.push_back(*node);
  }
  parallel::fail_together(graph.comm(), [&] {
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      if (nodes[i].address.rank != graph.comm().rank()) continue;
      const std::string_view fault = check(nodes[i].address.index);
      if (!fault.empty())
        fail(ErrorKind::usage, "{}{} {}", listed[i].place, excerpt(listed[i].label), fault);
    }
  });
  return nodes;
}

Check check_component(const graph::Network& network, bool largest_only,
                      std::string_view complaint) {
  return [&network, largest_only, complaint](LocalIndex node) {
    return largest_only && network.components.of_node[node] != network.components.largest
               ? complaint
               : "";
  };
}

// On the rank that owns the source.
void check_is_absent(const graph::Graph& graph, const graph::NewEdge& edge,
                     const io::ListedEdge& item) {
  if (edge.source.address.rank != graph.comm().rank()) return;
  const auto is_target = [&](LocalIndex node) {
    return graph.halo().address(node) == edge.target.address;
  };
  if (std::ranges::any_of(graph.neighbours(edge.source.address.index), is_target)) {
    fail(ErrorKind::usage, "{}the network already joins {} and {}; list only absent edges",
         item.place, excerpt(item.source), excerpt(item.target));
  }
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

std::vector<graph::NewEdge> resolve_edges(const graph::Labels& labels, const graph::Graph& graph,
                                          std::span<const io::ListedEdge> listed,
                                          std::string_view complaint, const Check& check) {
  if (listed.empty()) return {};
  std::vector<io::ListedLabel> ends;
  for (const io::ListedEdge& item : listed) {
    check_alone(item);
    ends.insert(ends.end(), {{item.source, item.place}, {item.target, item.place}});
  }
  const std::vector<graph::Node> nodes = find_all(labels, graph, ends, complaint, check);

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
  parallel::fail_together(graph.comm(), [&] {
    for (std::size_t i = 0; i < edges.size(); ++i) check_is_absent(graph, edges[i], listed[i]);
  });
  return edges;
}

constexpr std::string_view kNotSolved =
    "is no node of a component with a grounded node; check its spelling, or ground a node there";

}  // namespace

std::vector<graph::Key> resolve_grounding(const graph::Network& network, const Grounding& grounding,
                                          const std::vector<io::ListedLabel>& listed,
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
  const Check check = check_component(network, largest_component_only,
                                      "is grounded but not in the largest component; ground "
                                      "another node, or drop --largest-component");
  std::vector<graph::Key> keys;
  std::set<graph::Key> seen;
  for (const graph::Node& node :
       find_all(network.labels, network.graph, listed,
                "is to be grounded but is no node of the network; spell it as the network does",
                check)) {
    const io::ListedLabel& item = listed[keys.size()];
    if (!seen.insert(node.key).second)
      fail(ErrorKind::usage, "{}{} is grounded twice; list it once", item.place,
           excerpt(item.label));
    keys.push_back(node.key);
  }
  return keys;
}

// Grounded nodes may be listed, so that one list serves any grounding. They get no edge.
std::optional<std::vector<graph::Node>> resolve_candidates(
    const graph::Labels& labels, const graph::GroundedGraph& grounded,
    const std::vector<io::ListedLabel>& listed) {
  if (listed.empty()) return std::nullopt;
  std::vector<graph::Node> nodes =
      find_all(labels, grounded.graph(), listed, kNotSolved, [&](LocalIndex node) {
        return grounded.role(node) == graph::Role::left_out ? kNotSolved : "";
      });
  std::erase_if(nodes, [&](const graph::Node& node) { return grounded.is_grounded(node.key); });
  return nodes;
}

std::vector<graph::NewEdge> resolve_joined_edges(const graph::Network& network,
                                                 std::span<const io::ListedEdge> listed,
                                                 bool largest_component_only) {
  return resolve_edges(
      network.labels, network.graph, listed,
      "is no node of the network; spell it as the network does",
      check_component(
          network, largest_component_only,
          "is not in the largest component; remove the edge, or drop --largest-component"));
}

std::vector<graph::NewEdge> resolve_added_edges(const graph::Labels& labels,
                                                const graph::GroundedGraph& grounded,
                                                std::span<const io::ListedEdge> listed) {
  constexpr std::string_view kNotYetSolved =
      "is no node of a component with a grounded node; check its spelling, or bring its component "
      "in with solve --edges FILE -k 0";
  const auto check = [&](LocalIndex node) {
    return grounded.role(node) == graph::Role::left_out ? kNotYetSolved : "";
  };
  std::vector<graph::NewEdge> edges =
      resolve_edges(labels, grounded.graph(), listed, kNotYetSolved, check);
  for (graph::NewEdge& edge : edges) {
    if (!grounded.is_grounded(edge.source.key) && grounded.is_grounded(edge.target.key))
      std::swap(edge.source, edge.target);
  }
  return edges;
}

}  // namespace groundwire::detail
