// Checksums catch accidents. The other checks see to it that no file breaks what Graph promises.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <functional>
#include <numeric>
#include <span>
#include <vector>
#include "graph/algorithms/strong_components.hpp"
#include "graph/hash.hpp"
#include "graph/numbering.hpp"
#include "io/binary/format.hpp"
#include "io/binary/stored_circuits.hpp"
#include "io/entries.hpp"
#include "io/limits.hpp"
#include "io/stream/input_file.hpp"
#include "parallel/agreement.hpp"
#include "parallel/exchange.hpp"
#include "parallel/phase.hpp"

namespace groundwire::io {
namespace {

/// Goes through a file of arrays, each followed by its CRC-32. Each rank reads its own slice of a
/// plain file; the root passes on the slices of any other. All calls are collective.
class ArrayReader {
 public:
  ArrayReader(InputFile& input, std::int64_t skipped_bytes);

  /// This rank's slice of the next array. The ranks' slices follow each other.
  template <class T>
  std::vector<T> read(std::int64_t count) {
    std::vector<T> items;
    read_bytes(count * static_cast<std::int64_t>(sizeof(T)), [&](std::size_t bytes) {
      items.resize(bytes / sizeof(T));
      return std::span(reinterpret_cast<char*>(items.data()), bytes);
    });
    return items;
  }

  /// Throws unless the file ends here.
  void expect_end();

  /// Throws on all ranks if it is true on any.
  void refuse_if(bool is_wrong, std::string_view cause) const;

 private:
  /// Makes room for so many bytes in all, and returns them.
  using Grow = std::function<std::span<char>(std::size_t)>;

  void read_bytes(std::int64_t bytes, const Grow& grow);
  void read_unchecked(std::int64_t bytes, const Grow& grow);
  void pass_on(std::int64_t bytes, const Grow& grow) const;

  InputFile& input_;
  std::int64_t position_;
};

constexpr std::string_view kCutShort = "is cut short";

ArrayReader::ArrayReader(InputFile& input, std::int64_t skipped_bytes)
    : input_(input), position_(skipped_bytes) {
  std::string skipped(skipped_bytes, '\0');
  parallel::on_root(input.comm, [&] { input.stream->read(skipped); });
}

void ArrayReader::refuse_if(bool is_wrong, std::string_view cause) const {
  if (!input_.comm.any(is_wrong)) return;
  fail(ErrorKind::input_output, "{}: the binary file {}; copy or convert it again", input_.shown,
       cause);
}

void ArrayReader::read_bytes(std::int64_t bytes, const Grow& grow) {
  const parallel::Comm& comm = input_.comm;
  read_unchecked(bytes, grow);
  std::uint32_t stored = 0;
  read_unchecked(comm.is_root() ? sizeof stored : 0, [&](std::size_t size) {
    return std::span(reinterpret_cast<char*>(&stored), size);
  });
  refuse_if(joint_checksum(comm, std::as_bytes(grow(bytes))) != comm.broadcast(stored),
            "is damaged: a checksum is wrong");
}

void ArrayReader::read_unchecked(std::int64_t bytes, const Grow& grow) {
  if (!input_.is_plain()) return pass_on(bytes, grow);
  const parallel::Comm& comm = input_.comm;
  const std::int64_t start = position_ + comm.sum_before(bytes);
  position_ += comm.sum(bytes);
  refuse_if(position_ > input_.plain_size, kCutShort);
  parallel::fail_together(comm, [&] {
    RawFile file(input_.path);
    file.expect_size(input_.plain_size, comm.rank());
    file.select(start, start + bytes);
    file.read(grow(bytes));
  });
}

// In pieces, so that nothing is allocated for bytes that never come.
void ArrayReader::pass_on(std::int64_t bytes, const Grow& grow) const {
  const parallel::Comm& comm = input_.comm;
  const std::vector<std::int64_t> wanted = comm.gather_everywhere(std::vector{bytes});
  for (int rank = 0; rank < comm.size(); ++rank) {
    for (std::int64_t done = 0; done < wanted[rank];) {
      const std::int64_t size = std::min<std::int64_t>(wanted[rank] - done, kMiB);
      std::vector<char> piece(comm.is_root() ? size : 0);
      bool is_cut = false;
      parallel::on_root(comm, [&] { is_cut = input_.stream->read(piece) < piece.size(); });
      refuse_if(is_cut, kCutShort);
      std::vector<int> counts(comm.size());
      counts[rank] = static_cast<int>(piece.size());
      const parallel::Layout outgoing(std::move(counts));
      piece = parallel::all_to_all(comm, std::move(piece), outgoing,
                                   parallel::incoming_layout(comm, outgoing));
      parallel::fail_together(comm, [&] {
        if (rank == comm.rank()) std::ranges::copy(piece, grow(done + size).begin() + done);
      });
      done += size;
    }
  }
}

void ArrayReader::expect_end() {
  bool has_more = input_.is_plain() && position_ < input_.plain_size;
  parallel::on_root(input_.comm, [&] {
    char byte = 0;
    if (!input_.is_plain()) has_more = input_.stream->read({&byte, 1}) > 0;
  });
  refuse_if(has_more, "is longer than its header says");
}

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
  if (version < BinaryHeader::kVersion || version > BinaryHeader::kCircuitsVersion) {
    fail(ErrorKind::input_output,
         "{}: the binary file has version {}, but this release reads up to {}; use a later "
         "release, or convert it again",
         input.shown, version, BinaryHeader::kCircuitsVersion);
  }
  std::vector<BinaryHeader> headers = reader.read<BinaryHeader>(input.comm.is_root() ? 1 : 0);
  input.comm.broadcast_range(headers);
  const BinaryHeader& header = headers.front();
  constexpr std::int64_t kTooMany = std::int64_t{1} << 56U;
  const bool has_known_flags =
      version == BinaryHeader::kCircuitsVersion
          ? (header.flags & ~BinaryHeader::kHasArcs) == BinaryHeader::kHasWeights
          : header.flags <= BinaryHeader::kHasWeights;
  reader.refuse_if(!has_known_flags || header.nodes < 1 || header.nodes > kNoIndex ||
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
// in the same component, and with the same weight if `weights` are given.
void check_rows(const parallel::Comm& comm, std::span<const std::uint32_t> degrees,
                std::span<const std::uint32_t> heads, std::span<const graph::Key> components,
                const double* weights, const ArrayReader& reader) {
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
      if (weights != nullptr) bits = graph::mix(bits) ^ std::bit_cast<std::uint64_t>(weights[slot]);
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

// A directed graph's zeros stay.
void apply_weight_options(const InputFile& input, const ReadOptions& options, bool has_arcs,
                          const ArrayReader& reader, graph::Weights& weights) {
  if (!uses_weights(options) && !has_arcs) weights.reset();
  if (!weights) return;
  const auto is_allowed = [&](double weight) { return weight > 0 || (has_arcs && weight == 0); };
  reader.refuse_if(!std::ranges::all_of(*weights, is_allowed), "has a weight that is not positive");
  double total = 0;
  bool has_tiny = false;
  for (double& weight : *weights) {
    if (weight == 0) continue;
    if (!uses_weights(options)) weight = 1;
    total += weight;
    if (options.invert_weights) total += weight = 1 / weight;
    has_tiny = has_tiny || !std::isnormal(weight);
  }
  if (!std::isfinite(input.comm.sum(total)) || input.comm.any(has_tiny)) {
    fail(ErrorKind::input_output,
         "{}: the weights or their reciprocals add up to infinity, or one is below 2.3e-308; scale "
         "them",
         input.shown);
  }
}

// Makes the graph directed or not, as the options say, whichever the file holds.
void apply_directions(const ReadOptions& options, bool has_weights, const ArrayReader& reader,
                      graph::Network& network) {
  graph::Graph& graph = network.graph;
  std::vector<double> weights = graph.opposite_weights();
  GlobalIndex one_way = 0;
  GlobalIndex unequal = 0;
  bool lacks_arc = false;
  for (LocalIndex slot = 0; slot < weights.size(); ++slot) {
    const double heavier = std::max(weights[slot], graph.weight(slot));
    lacks_arc = lacks_arc || heavier == 0;
    one_way += weights[slot] == 0 ? 1 : 0;
    unequal += weights[slot] < graph.weight(slot) ? 1 : 0;
    if (!options.reverse) weights[slot] = options.directed ? graph.weight(slot) : heavier;
  }
  reader.refuse_if(lacks_arc, "has an edge without an arc");
  const bool keeps_weights = options.directed || (has_weights && uses_weights(options));
  graph.set_weights(keeps_weights ? graph::Weights(std::move(weights)) : std::nullopt,
                    options.directed);
  if (options.directed) {
    network.components = graph::find_strong_components(graph);
    return;
  }
  network.counts.symmetrised_edges = graph.comm().sum(one_way);
  network.counts.merged_edges = graph.count_edges() - network.counts.symmetrised_edges;
  unequal = graph.comm().sum(unequal);
  if (unequal == 0 || options.undirected) return;
  network.origin.questions.push_back(question_on_directions(
      fmt::format("{}: it has arcs without an equal reverse ({})", network.origin.name, unequal)));
  network.origin.questions.back().answers.pop_back();  // The file has no rows to add up.
}

StoredCircuits read_circuits(std::span<const double> sums, ArrayReader& reader) {
  constexpr std::string_view kWrong = "has circuits that do not add up to their edge";
  StoredCircuits circuits{reader.read<std::uint32_t>(std::ssize(sums))};
  const auto count = std::reduce(circuits.counts.begin(), circuits.counts.end(), std::int64_t{0});
  reader.refuse_if(!std::in_range<int>(count), kWrong);
  circuits.weights = reader.read<double>(count);
  reader.refuse_if(!circuits.add_up_to(sums), kWrong);
  return circuits;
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
  const bool has_weights = (header.flags & BinaryHeader::kHasWeights) != 0;
  const bool has_arcs = header.version == BinaryHeader::kDirectedVersion ||
                        (header.flags & BinaryHeader::kHasArcs) != 0;
  graph::Weights weights = reader.read<double>(has_weights || has_arcs ? arcs_here : 0);
  if (!has_weights && !has_arcs) weights.reset();
  graph::Labels labels = read_labels(comm, header, reader);
  StoredCircuits circuits;
  if (header.version == BinaryHeader::kCircuitsVersion) circuits = read_circuits(*weights, reader);
  reader.expect_end();

  const auto lacks_label = [&](graph::Key key) { return key < 0 || key >= header.labels; };
  reader.refuse_if(header.labels > 0 && std::ranges::any_of(keys, lacks_label), "has wrong labels");
  reader.refuse_if(!std::in_range<int>(arcs_here),
                   "has too many edges for one rank; use more ranks");
  check_rows(comm, degrees, heads, components.of_node,
             has_arcs || !weights ? nullptr : weights->data(), reader);
  apply_weight_options(input, options, has_arcs, reader, weights);
  const bool has_circuits =
      header.version == BinaryHeader::kCircuitsVersion && uses_weights(options);
  if (has_circuits && (options.invert_weights || repeats_of(options) == Repeats::merge)) {
    apply_weight_options(input, options, /*has_arcs=*/false, reader, circuits.weights);
    circuits.combine(repeats_of(options), *weights);
    if (!has_arcs) check_rows(comm, degrees, heads, components.of_node, weights->data(), reader);
  }
  std::vector<Address> ghosts = number_locally(comm, degrees.size(), heads);
  const GlobalIndex listed =
      has_arcs ? header.arcs - comm.sum(std::ranges::count(*weights, 0.0)) : header.arcs / 2;
  InputCounts counts;
  if (has_weights && !uses_weights(options)) counts.ignored_weights = listed;
  if (!has_weights && asks_for_weights(options)) counts.missing_weights = listed;

  graph::Graph graph = graph::Graph::from_rows(comm, std::move(keys), degrees, std::move(heads),
                                               std::move(weights), std::move(ghosts));
  graph::Network network{
      std::move(labels), std::move(graph), std::move(components), counts, {input.shown}};
  if (has_circuits && repeats_of(options) != Repeats::merge)
    network.parallel_circuits = circuits.by_their_ends(network.graph, options);
  if (has_arcs || options.directed) apply_directions(options, has_weights, reader, network);
  return network;
}

}  // namespace groundwire::io
