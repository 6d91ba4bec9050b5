// Checksums catch accidents. The other checks see to it that no file breaks what Graph promises.
#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

#include "graph/hash.hpp"
#include "graph/numbering.hpp"
#include "io/binary_arrays.hpp"
#include "io/binary_format.hpp"
#include "io/entries.hpp"
#include "parallel/exchange.hpp"
#include "parallel/phase.hpp"

namespace groundwire::io {
namespace {

constexpr std::string_view kNoGraph = "does not hold a simple, undirected graph";

constexpr std::uint64_t pair_bits(std::uint64_t high, std::uint64_t low) {
  return high << 32U | low;
}

std::int64_t even_share(const parallel::Comm& comm, std::int64_t count) {
  return count * (comm.rank() + 1) / comm.size() - count * comm.rank() / comm.size();
}

BinaryHeader read_binary_header(const InputFile& input, ArrayReader& reader) {
  if (!input.start.starts_with(kBinaryMagic)) {
    fail(ErrorKind::input_output,
         "{}: the file does not start as groundwire's binary format does; convert it again, or "
         "name its format with --format",
         input.shown);
  }
  // A later version may have another header.
  std::uint32_t version = BinaryHeader::kVersion;
  if (input.start.size() >= kBinaryMagic.size() + sizeof version) {
    std::memcpy(&version, input.start.data() + kBinaryMagic.size(), sizeof version);
  }
  if (version != BinaryHeader::kVersion) {
    fail(ErrorKind::input_output,
         "{}: the binary file has version {}, but this release reads version {}; use a later "
         "release, or convert it again",
         input.shown, version, BinaryHeader::kVersion);
  }
  std::vector<BinaryHeader> headers = reader.read<BinaryHeader>(input.comm.is_root() ? 1 : 0);
  input.comm.broadcast_range(headers);
  const BinaryHeader& header = headers.front();
  constexpr std::int64_t kTooMany = std::int64_t{1} << 56U;
  reader.refuse_if(header.flags > BinaryHeader::kHasWeights || header.nodes < 1 ||
                       header.nodes > kNoIndex ||
                       (header.labels != 0 && header.labels != header.nodes) ||
                       std::min(header.arcs, header.label_bytes) < 0 ||
                       std::max(header.arcs, header.label_bytes) > kTooMany,
                   "has an impossible header");
  return header;
}

// The degrees of a run of nodes that balances nodes plus arcs.
std::vector<std::uint32_t> read_degrees(const parallel::Comm& comm, const BinaryHeader& header,
                                        ArrayReader& reader) {
  std::vector<std::uint32_t> degrees = reader.read<std::uint32_t>(even_share(comm, header.nodes));
  const std::int64_t arcs = std::accumulate(degrees.begin(), degrees.end(), std::int64_t{0});
  reader.refuse_if(arcs > header.arcs, kNoGraph);
  reader.refuse_if(comm.sum(arcs) != header.arcs, kNoGraph);
  const std::int64_t share = (header.nodes + header.arcs) / comm.size() + 1;
  std::int64_t load = comm.sum_before(std::ssize(degrees) + arcs);
  std::vector<int> counts(comm.size());
  std::int64_t rank = load / share;
  for (const std::uint32_t degree : degrees) {
    while (load >= (rank + 1) * share) ++rank;
    ++counts[rank];
    load += 1 + std::int64_t{degree};
  }
  const parallel::Layout outgoing(std::move(counts));
  return parallel::all_to_all(comm, std::move(degrees), outgoing,
                              parallel::incoming_layout(comm, outgoing));
}

// Each row must rise and skip its own node. Hashes of the arcs cancel if each has its reverse,
// with the same weight and in the same component.
void check_rows(const parallel::Comm& comm, std::span<const std::uint32_t> degrees,
                std::span<const std::uint32_t> heads, std::span<const graph::Key> components,
                const graph::Weights& weights, const ArrayReader& reader) {
  const std::int64_t first = comm.sum_before(std::ssize(degrees));
  const std::int64_t nodes = comm.sum(std::ssize(degrees));
  std::uint64_t balance = 0;
  bool is_wrong = false;
  std::size_t slot = 0;
  for (LocalIndex row = 0; row < degrees.size(); ++row) {
    const std::int64_t tail = first + row;
    const std::uint64_t component = graph::mix(components[row]);
    std::int64_t last = -1;
    for (const std::size_t end = slot + degrees[row]; slot < end; ++slot) {
      const std::int64_t head = heads[slot];
      is_wrong = is_wrong || head <= last || head == tail || head >= nodes;
      last = head;
      std::uint64_t bits = pair_bits(std::min(tail, head), std::max(tail, head)) ^ component;
      if (weights) bits = graph::mix(bits) ^ std::bit_cast<std::uint64_t>((*weights)[slot]);
      balance += graph::mix(bits) * (2 * static_cast<std::uint64_t>(tail < head) - 1);
    }
  }
  const std::vector<std::uint64_t> balances = comm.gather_everywhere(std::vector{balance});
  reader.refuse_if(is_wrong || std::reduce(balances.begin(), balances.end()) != 0, kNoGraph);
}

// Gives the heads this rank's own numbers, and returns the ghosts.
std::vector<Address> number_locally(const parallel::Comm& comm, LocalIndex owned,
                                    std::span<std::uint32_t> heads) {
  const auto first = static_cast<std::uint32_t>(comm.sum_before(owned));
  const std::vector<std::uint32_t> firsts = comm.gather_everywhere(std::vector{first});
  graph::Numbering<std::uint32_t> foreign;
  for (std::uint32_t& head : heads)
    head = head - first < owned ? head - first : owned + foreign(head);
  std::vector<Address> ghosts;
  for (const std::uint32_t node : foreign.release()) {
    const auto owner = std::ranges::upper_bound(firsts, node) - 1;
    ghosts.push_back({static_cast<int>(owner - firsts.begin()), node - *owner});
  }
  return ghosts;
}

graph::Components read_components(const parallel::Comm& comm, const BinaryHeader& header,
                                  std::span<const graph::Key> keys, ArrayReader& reader) {
  graph::Components components{.of_node = reader.read<graph::Key>(std::ssize(keys)),
                               .largest = header.largest_component};
  for (std::size_t node = 0; node < keys.size(); ++node) {
    components.count += components.of_node[node] == keys[node] ? 1 : 0;
    components.largest_size += components.of_node[node] == components.largest ? 1 : 0;
  }
  components.count = comm.sum(components.count);
  components.largest_size = comm.sum(components.largest_size);
  reader.refuse_if(components.count == 0 || components.largest_size == 0, "has wrong components");
  return components;
}

graph::Labels read_labels(const parallel::Comm& comm, const BinaryHeader& header,
                          ArrayReader& reader) {
  const std::vector<std::uint32_t> lengths =
      reader.read<std::uint32_t>(even_share(comm, header.labels));
  const std::int64_t bytes = std::accumulate(lengths.begin(), lengths.end(), std::int64_t{0});
  reader.refuse_if(bytes > header.label_bytes, "has wrong labels");
  reader.refuse_if(comm.sum(bytes) != header.label_bytes, "has wrong labels");
  const std::vector<char> text = reader.read<char>(bytes);
  if (header.labels == 0) return graph::Labels(comm);
  std::vector<std::string> slice;
  slice.reserve(lengths.size());
  for (const char* at = text.data(); const std::uint32_t length : lengths) {
    slice.emplace_back(at, at + length);
    at += length;
  }
  std::optional<graph::Labels> labels = graph::Labels::from_sorted(comm, std::move(slice));
  reader.refuse_if(!labels, "has wrong labels");
  return std::move(*labels);
}

void apply_weight_options(const InputFile& input, const ReadOptions& options,
                          const ArrayReader& reader, graph::Weights& weights) {
  if (!uses_weights(options)) weights.reset();
  if (!weights) return;
  reader.refuse_if(!std::ranges::all_of(*weights, [](double weight) { return weight > 0; }),
                   "has a weight that is not positive");
  double total = 0;
  for (double& weight : *weights) {
    total += weight;
    if (options.invert_weights) total += weight = 1 / weight;
  }
  if (!std::isfinite(input.comm.sum(total))) {
    fail(ErrorKind::input_output,
         "{}: the weights or their reciprocals add up to infinity; scale them", input.shown);
  }
}

}  // namespace

graph::Network read_binary(InputFile& input, const ReadOptions& options) {
  const parallel::LoggedPhase phase("GwRead");
  const parallel::Comm& comm = input.comm;
  ArrayReader reader(input, kBinaryMagic.size());
  const BinaryHeader header = read_binary_header(input, reader);
  const std::vector<std::uint32_t> degrees = read_degrees(comm, header, reader);
  const std::int64_t arcs_here = std::accumulate(degrees.begin(), degrees.end(), std::int64_t{0});
  std::vector<graph::Key> keys = reader.read<graph::Key>(std::ssize(degrees));
  graph::Components components = read_components(comm, header, keys, reader);
  std::vector<std::uint32_t> heads = reader.read<std::uint32_t>(arcs_here);
  const bool has_weights = header.flags == BinaryHeader::kHasWeights;
  graph::Weights weights = reader.read<double>(has_weights ? arcs_here : 0);
  if (!has_weights) weights.reset();
  graph::Labels labels = read_labels(comm, header, reader);
  reader.expect_end();

  const auto lacks_label = [&](graph::Key key) { return key < 0 || key >= header.labels; };
  reader.refuse_if(header.labels > 0 && std::ranges::any_of(keys, lacks_label), "has wrong labels");
  reader.refuse_if(!std::in_range<int>(arcs_here),
                   "has too many edges for one rank; use more ranks");
  check_rows(comm, degrees, heads, components.of_node, weights, reader);
  std::vector<Address> ghosts = number_locally(comm, degrees.size(), heads);
  apply_weight_options(input, options, reader, weights);
  InputCounts counts;
  if (has_weights && !uses_weights(options)) counts.ignored_weights = header.arcs / 2;
  if (!has_weights && uses_weights(options)) counts.missing_weights = header.arcs / 2;

  graph::Graph graph = graph::Graph::from_rows(comm, std::move(keys), degrees, std::move(heads),
                                               std::move(weights), std::move(ghosts));
  return {std::move(labels), std::move(graph), std::move(components), counts};
}

}  // namespace groundwire::io
