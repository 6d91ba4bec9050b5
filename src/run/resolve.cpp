#include "run/resolve.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>

#include "io/text/lines.hpp"
#include "parallel/agreement.hpp"
#include "run/near_labels.hpp"

namespace groundwire::detail {
namespace {

constexpr std::string_view kUnknownEnd = "is no node of the network; spell it as the network does";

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
           suggest_labels(labels, graph, item.label));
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

std::vector<graph::NewEdge> resolve_edges(const graph::Labels& labels, const graph::Graph& graph,
                                          std::span<const io::ListedEdge> listed,
                                          std::string_view complaint, const Check& check) {
  if (listed.empty()) return {};
  std::vector<io::ListedLabel> ends;
  for (const io::ListedEdge& item : listed) {
    if (const std::string fault = find_weight_fault(item.weight); !fault.empty())
      throw Error(ErrorKind::usage, item.place + fault);
    ends.insert(ends.end(), {{item.source, item.place}, {item.target, item.place}});
  }
  const std::vector<graph::Node> nodes = find_all(labels, graph, ends, complaint, check);

  std::vector<graph::NewEdge> edges;
  for (const io::ListedEdge& item : listed) {
    const std::size_t first = 2 * edges.size();
    const graph::NewEdge& edge =
        edges.emplace_back(graph::NewEdge{nodes[first], nodes[first + 1], item.weight});
    if (edge.source.key == edge.target.key)
      throw Error(ErrorKind::usage, item.place + explain_loop(item.source));
  }
  return edges;
}

// The solved graph may lack the components that were left out, or hold them without a role.
std::vector<graph::NewEdge> resolve_solved_edges(const graph::Network& network,
                                                 const graph::GroundedGraph& grounded,
                                                 std::span<const io::ListedEdge> listed,
                                                 std::string_view left_out) {
  resolve_edges(network.labels, network.graph, listed, kUnknownEnd, [](LocalIndex) { return ""; });
  return resolve_edges(network.labels, grounded.graph(), listed, left_out, [&](LocalIndex node) {
    return grounded.role(node) == graph::Role::left_out ? left_out : "";
  });
}

bool has_arc(const graph::Graph& graph, Address source, LocalIndex target) {
  bool exists = false;
  graph.for_each_edge(target, [&](LocalIndex node, double weight) {
    exists = exists || (weight > 0 && graph.halo().address(node) == source);
  });
  return exists;
}

}  // namespace

std::string find_weight_fault(double weight) {
  if (std::isnormal(weight) && weight > 0) return {};
  return fmt::format("the weight is {}; it must be positive and finite, and at least 2.3e-308{}",
                     weight, weight < 0 ? "; --absolute-weights drops the signs in a file" : "");
}

std::string explain_loop(std::string_view label) {
  return fmt::format("the edge joins {} to itself; remove it", excerpt(label));
}

std::string explain_absence(std::string_view source, std::string_view target, bool is_directed) {
  return is_directed ? fmt::format("there is no arc from {} to {} to take out", excerpt(source),
                                   excerpt(target))
                     : fmt::format("there is no edge between {} and {} to take out",
                                   excerpt(source), excerpt(target));
}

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
  for (const graph::Node& node : find_all(
           network.labels, network.graph, listed,
           network.lone_nodes > 0
               ? "is to be grounded but has no edge, and so many such nodes are not kept; ground "
                 "another"
               : "is to be grounded but is no node of the network; spell it as the network does",
           check)) {
    const io::ListedLabel& item = listed[keys.size()];
    if (!seen.insert(node.key).second)
      fail(ErrorKind::usage, "{}{} is grounded twice; list it once", item.place,
           excerpt(item.label));
    keys.push_back(node.key);
  }
  return keys;
}

std::optional<std::string> note_existing_edges(const graph::Network& network,
                                               std::span<const io::ListedEdge> listed) {
  if (listed.empty()) return std::nullopt;
  const graph::Graph& graph = network.graph;
  std::vector<std::string> ends;
  for (const io::ListedEdge& item : listed) ends.insert(ends.end(), {item.source, item.target});
  const std::vector<std::optional<graph::Node>> nodes =
      graph::find_nodes(network.labels, graph, ends);
  std::set<std::pair<graph::Key, graph::Key>> seen;
  std::vector<int> exists(listed.size());
  for (std::size_t i = 0; i < listed.size(); ++i) {
    const std::optional<graph::Node>& source = nodes[2 * i];
    const std::optional<graph::Node>& target = nodes[2 * i + 1];
    if (!source || !target) continue;
    const bool swaps = !graph.is_directed() && target->key < source->key;
    if (!seen.emplace(swaps ? target->key : source->key, swaps ? source->key : target->key).second)
      exists[i] = graph.comm().is_root() ? 1 : 0;
    else if (target->address.rank == graph.comm().rank())
      exists[i] = has_arc(graph, source->address, target->address.index) ? 1 : 0;
  }
  graph.comm().sum_each(exists);
  const auto count = std::ranges::count(exists, 1);
  if (count == 0) return std::nullopt;
  const io::ListedEdge& first = listed[std::ranges::find(exists, 1) - exists.begin()];
  return fmt::format("{}the edge between {} and {} exists already, and gains the weight{}",
                     first.place, excerpt(first.source), excerpt(first.target),
                     count == 1 ? "" : fmt::format("; so do {} more", count - 1));
}

std::vector<graph::NewEdge> resolve_joined_edges(const graph::Network& network,
                                                 std::span<const io::ListedEdge> listed,
                                                 bool largest_component_only) {
  return resolve_edges(
      network.labels, network.graph, listed, kUnknownEnd,
      check_component(
          network, largest_component_only,
          "is not in the largest component; remove the edge, or drop --largest-component"));
}

std::vector<graph::NewEdge> resolve_added_edges(const graph::Network& network,
                                                const graph::GroundedGraph& grounded,
                                                std::span<const io::ListedEdge> listed) {
  constexpr std::string_view kNotYetSolved =
      "is no node of a component with a grounded node; keep its component with --all-components";
  std::vector<graph::NewEdge> edges =
      resolve_solved_edges(network, grounded, listed, kNotYetSolved);
  for (graph::NewEdge& edge : edges) {
    if (!grounded.graph().is_directed() && !grounded.is_grounded(edge.source.key) &&
        grounded.is_grounded(edge.target.key))
      std::swap(edge.source, edge.target);
  }
  return edges;
}

std::vector<graph::NewEdge> resolve_removed_edges(const graph::Network& network,
                                                  const graph::GroundedGraph& grounded,
                                                  std::vector<io::ListedEdge> listed) {
  constexpr std::string_view kNotSolved =
      "is no node of a component with a grounded node; drop the row";
  for (io::ListedEdge& item : listed) {
    if (item.weight == std::numeric_limits<double>::infinity()) item.weight = 1;
  }
  return resolve_solved_edges(network, grounded, listed, kNotSolved);
}

}  // namespace groundwire::detail
