#include <zlib.h>

#include "graph/circuits.hpp"
#include "graph/partition/renumber.hpp"
#include "io/binary/format.hpp"

namespace groundwire::io {
namespace {

template <class Range>
std::string_view bytes_of(const Range& items) {
  return {reinterpret_cast<const char*>(items.data()), items.size() * sizeof(items[0])};
}

}  // namespace

std::uint32_t joint_checksum(const parallel::Comm& comm, std::span<const std::byte> mine) {
  struct Part {
    uLong checksum;
    z_off_t bytes;
  };
  const Part part{crc32_z(0, reinterpret_cast<const Bytef*>(mine.data()), mine.size()),
                  std::ssize(mine)};
  uLong checksum = 0;
  for (const Part& next : comm.gather_everywhere(std::vector{part})) {
    checksum = crc32_combine(checksum, next.checksum, next.bytes);
  }
  return static_cast<std::uint32_t>(checksum);
}

bool needs_weights(const graph::Network& network) {
  const graph::Graph& graph = network.graph;
  if (!graph.is_directed()) return graph.is_weighted();
  bool has_other = !network.parallel_circuits.empty();
  for (LocalIndex slot = 0; slot < graph.local_arcs(); ++slot)
    has_other = has_other || (graph.weight(slot) != 0 && graph.weight(slot) != 1);
  return graph.comm().any(has_other);
}

void write_binary(const graph::Network& network, const Append& append) {
  const parallel::Comm& comm = network.graph.comm();
  if (network.graph.count_nodes() > kNoIndex) {
    fail(ErrorKind::usage, "the binary format holds at most {} nodes; write an edge list",
         kNoIndex);
  }
  const graph::Graph graph = graph::sort_nodes(network.graph, graph::nested_order(network.graph));
  const std::vector<GlobalIndex> numbers = graph::number_nodes(graph);
  const graph::Components components = graph::find_components(graph);
  std::vector<std::uint32_t> degrees;
  std::vector<std::uint32_t> heads;
  std::vector<double> weights;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    degrees.push_back(graph.degree(node));
    graph.for_each_edge(node, [&](LocalIndex head, double weight) {
      heads.push_back(static_cast<std::uint32_t>(numbers[head]));
      if (graph.is_weighted()) weights.push_back(weight);
    });
  }
  std::vector<std::uint32_t> lengths;
  std::string text;
  for (const std::string& label : network.labels.slice()) {
    lengths.push_back(static_cast<std::uint32_t>(label.size()));
    text += label;
  }
  const bool has_circuits = comm.any(!network.parallel_circuits.empty());
  std::array header = {BinaryHeader{
      .version = graph.is_directed() ? BinaryHeader::kDirectedVersion : BinaryHeader::kVersion,
      .flags = needs_weights(network) ? BinaryHeader::kHasWeights : 0,
      .nodes = graph.count_nodes(),
      .arcs = comm.sum(std::ssize(heads)),
      .labels = comm.sum(std::ssize(lengths)),
      .label_bytes = comm.sum(std::ssize(text)),
      .largest_component = components.largest}};
  // Any other graph gets an older version, which older releases read too.
  if (has_circuits) {
    header[0].version = BinaryHeader::kCircuitsVersion;
    header[0].flags |= graph.is_directed() ? BinaryHeader::kHasArcs : 0;
  }

  const auto from_root = [&](std::string_view bytes) { return comm.is_root() ? bytes : ""; };
  const auto append_array = [&](std::string_view mine) {
    append(mine);
    const std::array checksum = {joint_checksum(comm, std::as_bytes(std::span(mine)))};
    append(from_root(bytes_of(checksum)));
  };
  append(from_root(kBinaryMagic));
  for (const std::string_view mine :
       {from_root(bytes_of(header)), bytes_of(degrees), bytes_of(graph.keys()),
        bytes_of(components.of_node), bytes_of(heads), bytes_of(weights), bytes_of(lengths),
        bytes_of(text)})
    append_array(mine);
  if (!has_circuits) return;
  const graph::CircuitsBySlot circuits(graph, network.parallel_circuits);
  std::vector<std::uint32_t> counts(graph.local_arcs());
  for (LocalIndex slot = 0; slot < counts.size(); ++slot) counts[slot] = circuits.at(slot).size();
  append_array(bytes_of(counts));
  append_array(bytes_of(circuits.all()));
}

}  // namespace groundwire::io
