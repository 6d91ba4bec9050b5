// The binary format, .gwb: a graph that is already simple, numbered and in an order in which any
// run of nodes is a good share for a rank. docs/developers/architecture.md has the layout.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <string_view>

#include "graph/network.hpp"
#include "io/stream/input_file.hpp"
#include "io/stream/output_file.hpp"

namespace groundwire::io {

static_assert(std::endian::native == std::endian::little, "the binary format is little-endian");

inline constexpr std::string_view kBinaryMagic = "\x89GWB\r\n\x1a\n";

/// After the magic. Then come the arrays, and each of these parts is followed by its CRC-32.
struct BinaryHeader {
  static constexpr std::uint32_t kVersion = 1;
  /// Only for a directed graph. It always stores weights, which are 0 or 1 if it has none.
  static constexpr std::uint32_t kDirectedVersion = 2;
  /// Only for a graph with parallel circuits. Two more arrays follow: for each arc the number of
  /// its circuits, or 0 if it is only one, and then their weights.
  static constexpr std::uint32_t kCircuitsVersion = 3;
  static constexpr std::uint32_t kHasWeights = 1;
  static constexpr std::uint32_t kHasArcs = 2;  ///< From version 3 on.

  std::uint32_t version = kVersion;
  std::uint32_t flags = 0;
  std::int64_t nodes = 0;
  std::int64_t arcs = 0;
  std::int64_t labels = 0;  ///< 0 if each node's key is its label.
  std::int64_t label_bytes = 0;
  graph::Key largest_component = 0;
};

inline bool is_binary_network(std::string_view start) {
  return start.starts_with(kBinaryMagic.substr(0, 4));
}

/// Collective. The CRC-32 of all ranks' bytes, in the order of the ranks.
std::uint32_t joint_checksum(const parallel::Comm& comm, std::span<const std::byte> mine);

/// Collective. Whether a file must give the weights. A directed graph's may only mark its arcs.
bool needs_weights(const graph::Network& network);

/// Collective.
graph::Network read_binary(InputFile& input, const ReadOptions& options);

/// Collective.
void write_binary(const graph::Network& network, const Append& append);

}  // namespace groundwire::io
