// The text formats list the nodes in label order, so a file is the same from any number of ranks.
#include "io/write_graph.hpp"

#include <fmt/ranges.h>

#include <cmath>
#include <filesystem>

#include "graph/circuits.hpp"
#include "graph/partition/renumber.hpp"
#include "io/binary/format.hpp"
#include "io/file_names.hpp"
#include "io/table/fields.hpp"

namespace groundwire::io {
namespace {

struct SortedGraph {
  explicit SortedGraph(const graph::Network& network)
      : graph(graph::sort_nodes(network.graph, std::vector<std::int64_t>(network.graph.owned()))),
        numbers(graph::number_nodes(graph)),
        has_weights(needs_weights(network)) {
    // A line starts with its arc's source.
    if (graph.is_directed()) graph.set_weights(graph.opposite_weights(), true);
  }

  /// Whether the node's line to its neighbour is written.
  [[nodiscard]] bool lists(LocalIndex node, LocalIndex neighbour, double weight) const {
    return graph.is_directed() ? weight > 0 : numbers[neighbour] >= numbers[node];
  }

  /// The root's text starts with this.
  void start(const std::string& header) { text = graph.comm().is_root() ? header : ""; }

  void end_line(char separator, double weight) {
    if (has_weights) fmt::format_to(std::back_inserter(text), "{}{}", separator, weight);
    text += '\n';
  }

  graph::Graph graph;
  std::vector<GlobalIndex> numbers;
  bool has_weights;
  std::string text;
};

// Quotes also what could make a row look like the header again.
std::string table_field(const std::string& label) {
  return label == "source" ? "\"source\"" : quoted_if_needed(label);
}

// Each of several parallel circuits gets a row.
void format_edge_list(SortedGraph& sorted, const graph::Network& network,
                      std::string_view extension) {
  const graph::Graph& graph = sorted.graph;
  const graph::Labels& labels = network.labels;
  std::vector<graph::ParallelCircuit> reversed = network.parallel_circuits;
  for (auto& [ends, weight] : reversed) std::swap(ends.first, ends.second);
  const graph::CircuitsBySlot circuits(graph, reversed);
  const std::vector<graph::Key> keys = graph.keys_with_ghosts();
  std::vector<std::string> fields = labels.labels_of_share(keys);
  for (std::string& field : fields) field = table_field(field);

  // Other programs expect no header above numbers, but skip a comment.
  const bool is_bare = !is_one_of(extension, ".csv .tsv .tab") && !labels.is_text();
  const char tab_or_comma = extension == ".csv" ? ',' : '\t';
  const char separator = is_bare ? ' ' : tab_or_comma;
  sorted.start(fmt::format("{0}source{1}target{2}\n", is_bare ? "# " : "", separator,
                           sorted.has_weights ? fmt::format("{}weight", separator) : ""));
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    const auto write = [&](LocalIndex other, double weight) {
      if (!sorted.lists(node, other, weight)) return;
      sorted.text.append(fields[node]).append(1, separator).append(fields[other]);
      sorted.end_line(separator, weight);
    };
    // A loop keeps a node that has no edge.
    if (graph.degree(node) == 0) write(node, 1);
    for (LocalIndex slot = graph.first_slot(node);
         const LocalIndex other : graph.neighbours(node)) {
      const std::span<const double> several = circuits.at(slot);
      if (several.empty()) write(other, graph.weight(slot));
      for (const double weight : several) write(other, weight);
      ++slot;
    }
  }
}

void format_matrix_market(SortedGraph& sorted) {
  const graph::Graph& graph = sorted.graph;
  const GlobalIndex nodes = graph.count_nodes();
  sorted.start(fmt::format("%%MatrixMarket matrix coordinate {0} {3}\n{1} {1} {2}\n",
                           sorted.has_weights ? "real" : "pattern", nodes, graph.count_edges(),
                           graph.is_directed() ? "general" : "symmetric"));
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    graph.for_each_edge(node, [&](LocalIndex other, double weight) {
      if (!sorted.lists(node, other, weight)) return;
      // A symmetric matrix gives its lower triangle.
      const auto [row, column] =
          graph.is_directed() ? std::pair(node, other) : std::pair(other, node);
      fmt::format_to(std::back_inserter(sorted.text), "{} {}", sorted.numbers[row] + 1,
                     sorted.numbers[column] + 1);
      sorted.end_line(' ', weight);
    });
  }
}

void format_metis(SortedGraph& sorted) {
  const graph::Graph& graph = sorted.graph;
  if (graph.is_directed())
    fail(ErrorKind::usage, "METIS holds no directions; write another format, or drop --directed");
  const GlobalIndex nodes = graph.count_nodes();
  sorted.start(
      fmt::format("{} {}{}\n", nodes, graph.count_edges(), graph.is_weighted() ? " 001" : ""));
  bool has_fraction = false;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    std::string_view gap;
    graph.for_each_edge(node, [&](LocalIndex head, double weight) {
      fmt::format_to(std::back_inserter(sorted.text), "{}{}", std::exchange(gap, " "),
                     sorted.numbers[head] + 1);
      if (graph.is_weighted()) fmt::format_to(std::back_inserter(sorted.text), " {:.0f}", weight);
      has_fraction = has_fraction || weight != std::floor(weight);
    });
    sorted.text += '\n';
  }
  if (graph.comm().any(has_fraction)) {
    fail(ErrorKind::usage,
         "METIS holds only whole weights; write another format, or say --unweighted");
  }
}

bool are_labels_the_numbers(const SortedGraph& sorted, const graph::Labels& labels) {
  const std::vector<std::string> own = labels.labels_of_share(sorted.graph.keys());
  bool are_same = true;
  for (std::size_t node = 0; node < own.size() && are_same; ++node) {
    are_same = own[node] == std::to_string(sorted.numbers[node] + 1);
  }
  return sorted.graph.comm().all(are_same);
}

}  // namespace

std::string_view choose_output_format(const std::string& path, std::string_view format) {
  const std::string extension = to_lower(std::filesystem::path(path).extension().native());
  if (is_compressors_extension(extension) || is_one_of(extension, ".zip .tar .tgz")) {
    fail(ErrorKind::usage,
         "'{}' would not be compressed; drop the {} and compress the file afterwards", path,
         extension);
  }
  if (format.empty()) format = format_of_extension(extension);
  if (format.empty() && is_one_of(extension, ".json .html .xml .dot .gexf .xlsx"))
    format = std::string_view(path).substr(path.size() - extension.size() + 1);
  if (format.empty()) return "edges";
  if (!is_one_of(format, "edges mtx metis binary")) {
    fail(ErrorKind::usage,
         "the format {} is not written; end the name in .txt, .csv, .mtx, .graph or .gwb, or give "
         "--to edges, mtx, metis or binary",
         excerpt(format));
  }
  return format;
}

std::string write_network(const graph::Network& network, const std::string& path,
                          std::string_view format, const Append& append) {
  std::vector<std::string> notes = {doubt_name(path, format)};
  if (network.lone_nodes > 0)
    notes.push_back(fmt::format("left out {} nodes that have no edge", network.lone_nodes));
  if (format == "binary") {
    write_binary(network, append);
  } else {
    SortedGraph sorted(network);
    if (format == "edges") format_edge_list(sorted, network, extension_of(path));
    if (format == "mtx") format_matrix_market(sorted);
    if (format == "metis") format_metis(sorted);
    append(sorted.text);
    if (format != "edges" && !are_labels_the_numbers(sorted, network.labels)) {
      notes.emplace_back(
          "this format has no labels, so the nodes are numbered from 1 in label order; an edge "
          "list or .gwb keeps them");
    }
    if (format != "edges" && sorted.graph.comm().any(!network.parallel_circuits.empty())) {
      notes.emplace_back(
          "this format adds parallel circuits up, so an outage would take all of them at once; an "
          "edge list or .gwb keeps them apart");
    }
  }
  std::erase(notes, "");
  return fmt::format("{}", fmt::join(notes, "; "));
}

}  // namespace groundwire::io
