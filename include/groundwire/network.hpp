#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "groundwire/input.hpp"
#include "groundwire/session.hpp"

namespace groundwire {

namespace detail {
struct NetworkState;
}  // namespace detail

/// An edge between two nodes, whose labels are these ids in decimal.
struct Edge {
  std::int64_t source = 0;
  std::int64_t target = 0;
  double weight = 1;  ///< The edges have weights if any is not 1.
};

/// A simple graph, spread over a session's ranks. It never changes, so it serves any
/// number of solves. Copies are cheap and share one state.
class Network {
 public:
  /// Collective. `graph` is a file, `-` for rank 0's standard input, or `gen:KIND:NODES[:SEED]`.
  [[nodiscard]] static Network read(const Session& session, const std::string& graph,
                                    const ReadOptions& options = {});

  /// Collective. Each rank gives any part of the edges. A self loop only declares its node.
  /// Repeats and directions go by the rules of an edge list.
  [[nodiscard]] static Network from_edges(const Session& session, std::span<const Edge> edges,
                                          const ReadOptions& options = {});

  /// Throws if it is an open question which rows or labels the input has. So do `write` and all
  /// runs, for any open question, with one message that lists them all.
  [[nodiscard]] const NetworkInfo& info() const;

  /// Collective. Replaces the file whole or not at all. `format` is edges, mtx, metis or binary; by
  /// default the name picks it. Returns a notice if the format loses the labels, else nothing.
  // NOLINTNEXTLINE(modernize-use-nodiscard): the notice may be ignored.
  std::string write(const std::string& path, const std::string& format = {}) const;

 private:
  friend struct detail::Access;
  explicit Network(std::shared_ptr<const detail::NetworkState> state);
  std::shared_ptr<const detail::NetworkState> state_;
};

}  // namespace groundwire
