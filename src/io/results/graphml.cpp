// Gephi takes the attributes label, x, y and weight for its own, and NetworkX names nodes by id.
#include "io/results/graphml.hpp"

#include <absl/container/flat_hash_map.h>
#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "groundwire/detail/measure.hpp"
#include "io/results/xml_id.hpp"
#include "io/stream/output_file.hpp"
#include "io/text/encoding.hpp"

namespace groundwire::io {
namespace {

constexpr std::size_t kRoundBytes = 1 << 22;

// What XML forbids becomes U+FFFD and its bytes in hex, so that labels stay distinct.
std::string as_xml(std::string_view text) {
  std::string markup;
  while (!text.empty()) {
    const std::string_view before = text;
    const int code = take_character(text);
    const std::string_view bytes = before.substr(0, before.size() - text.size());
    if (bytes.find_first_of("&<>\"\t\n\r") == 0) {
      markup += fmt::format("&#{};", code);
    } else if (code >= ' ' && code != 0xFFFE && code != 0xFFFF) {
      markup += bytes;
    } else {
      for (const unsigned char byte : bytes) markup += fmt::format("\uFFFD{:02X}", byte);
    }
  }
  return markup;
}

template <class Value>
std::string data(std::string_view key, const Value& value) {
  return fmt::format(R"(<data key="{}">{}</data>)", key, value);
}

bool has_named_moves(const Result& result) {
  const auto is_named = [](const auto& move) { return !move.name.empty(); };
  return std::ranges::any_of(result.added, is_named) ||
         (result.leaders && std::ranges::any_of(*result.leaders, is_named));
}

std::string name_data(std::string_view key, const std::string& name) {
  return name.empty() ? "" : data(key, as_xml(name));
}

std::string graphml_head(const Result& result, const graph::Network& network) {
  const bool has_points = result.annotation->points.has_value();
  const bool has_node_names = !network.origin.node_names.empty();
  const bool is_directed = network.graph.is_directed();
  std::string text =
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n";
  const auto declare = [&](std::string_view id, std::string_view owner, std::string_view type) {
    text += fmt::format("<key id=\"{}\" for=\"{}\" attr.name=\"{}\" attr.type=\"{}\"/>\n", id,
                        owner, id.substr(id.find('_') + 1), type);
  };
  declare("label", "node", "string");
  declare("role", "node", "string");
  declare("eigenvector", "node", "double");
  if (has_points) {
    declare("x", "node", "double");
    declare("y", "node", "double");
  }
  declare("weight", "edge", "double");
  declare("edge_role", "edge", "string");
  const std::string_view chosen = result.leaders ? "node" : "edge";
  declare("order", chosen, "int");
  declare(detail::measure_of(result).field, chosen, "double");
  if (result.cost) declare("cost", chosen, "double");
  if (has_named_moves(result)) declare("name", chosen, "string");
  if (has_node_names) declare("node_node_name", "node", "string");
  if (result.cancelled) declare("cancelled", "graph", "boolean");
  text += fmt::format("<graph edgedefault=\"{}\">\n", is_directed ? "directed" : "undirected");
  return result.cancelled ? text + data("cancelled", "true") + "\n" : text;
}

std::string step_data(std::size_t order, const auto& step) {
  // Programs spell an infinite number in different ways, so such a trace is left out.
  const double value = detail::value_of(step);
  return data("order", order) +
         (std::isinf(value) ? "" : data(step.trace ? "trace" : "lambda", value)) +
         (step.cost ? data("cost", *step.cost) : "");
}

// The role, and more, of the nodes that the result names.
absl::flat_hash_map<std::string, std::string> data_of_named_nodes(const Result& result) {
  absl::flat_hash_map<std::string, std::string> named;
  for (const std::string& label : result.grounded)
    named[label] = data("role", result.settings.options.gain ? "pinned" : "grounded");
  std::size_t order = 0;
  for (const Leader& leader : result.leaders.value_or(std::vector<Leader>()))
    named[leader.node] =
        data("role", "leader") + step_data(++order, leader) + name_data("name", leader.name);
  return named;
}

// Writes an edge. One that was taken out stays, with that as its role.
class EdgeWriter {
 public:
  EdgeWriter(const Result& result, bool is_directed) {
    std::size_t order = 0;
    for (const AddedEdge& edge : result.removed.value_or(std::vector<AddedEdge>())) {
      const std::string step = step_data(++order, edge);
      removed_[{as_xml_id(edge.source), as_xml_id(edge.target)}] = step;
      if (!is_directed) removed_[{as_xml_id(edge.target), as_xml_id(edge.source)}] = step;
    }
  }

  std::string operator()(const std::string& source, const std::string& target, double weight,
                         std::string_view role, std::string_view more = {}) const {
    const auto found = removed_.empty() ? removed_.end() : removed_.find(std::pair(source, target));
    if (found != removed_.end()) {
      role = "removed";
      more = found->second;
    }
    return fmt::format(R"(<edge source="{}" target="{}"><data key="weight">{}</data>)"
                       R"(<data key="edge_role">{}</data>{}</edge>)"
                       "\n",
                       source, target, weight, role, more);
  }

 private:
  absl::flat_hash_map<std::pair<std::string, std::string>, std::string> removed_;
};

std::string listed_edges(const Result& result, const EdgeWriter& edge_element) {
  std::string text;
  for (const AddedEdge& edge : result.annotation->given)
    text += edge_element(as_xml_id(edge.source), as_xml_id(edge.target), edge.weight, "given");
  std::size_t order = 0;
  for (const AddedEdge& edge : result.added) {
    text += edge_element(as_xml_id(edge.source), as_xml_id(edge.target), edge.weight, "new",
                         step_data(++order, edge) + name_data("name", edge.name));
  }
  return text;
}

// In rounds, so that no rank holds all its text.
void append_for_each_node(const graph::Graph& graph, const Append& append,
                          const std::function<void(LocalIndex, std::string&)>& write) {
  for (LocalIndex node = 0; graph.comm().any(node < graph.owned());) {
    std::string text;
    for (; node < graph.owned() && text.size() < kRoundBytes; ++node) write(node, text);
    append(text);
  }
}

}  // namespace

void write_graphml(const std::string& path, const graph::Network& network, const Result& result) {
  const graph::Graph& graph = network.graph;
  const detail::Annotation& annotation = *result.annotation;
  const std::vector<graph::Key> keys = graph.keys_with_ghosts();
  const std::vector<std::string> labels = network.labels.labels_of_share(keys);
  std::vector<std::string> ids(labels.size());
  std::ranges::transform(labels, ids.begin(), as_xml_id);
  const auto named = data_of_named_nodes(result);
  const EdgeWriter edge_element(result, graph.is_directed());

  const auto write_node = [&](LocalIndex node, std::string& text) {
    const std::optional<double>& entry = annotation.entries[node];
    const auto found = named.find(labels[node]);
    text += fmt::format(R"(<node id="{}">)", ids[node]) + data("label", as_xml(labels[node]));
    text += found != named.end() ? found->second : data("role", entry ? "follower" : "left_out");
    if (const auto name = network.origin.node_names.find(labels[node]);
        name != network.origin.node_names.end())
      text += name_data("node_node_name", name->second);
    if (entry) text += data("eigenvector", fmt::format("{:.9g}", *entry));
    if (const auto& points = annotation.points)
      text += data("x", (*points)[node][0]) + data("y", (*points)[node][1]);
    text += "</node>\n";
  };
  const auto write_edges = [&](LocalIndex node, std::string& text) {
    graph.for_each_edge(node, [&](LocalIndex other, double weight) {
      if (graph.is_directed() ? weight > 0 : keys[other] < keys[node])
        text += edge_element(ids[other], ids[node], weight, "existing");
    });
  };
  const bool is_root = graph.comm().is_root();
  write_collectively(graph.comm(), path, [&](const Append& append) {
    append(is_root ? graphml_head(result, network) : "");
    append_for_each_node(graph, append, write_node);
    append_for_each_node(graph, append, write_edges);
    append(is_root ? listed_edges(result, edge_element) + "</graph>\n</graphml>\n" : "");
  });
}

}  // namespace groundwire::io
