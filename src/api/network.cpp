#include "groundwire/network.hpp"

#include "api/call.hpp"
#include "io/entries.hpp"
#include "io/read_graph.hpp"
#include "run/state.hpp"

namespace groundwire {

Network detail::Access::make_network(const Session& session, std::string name,
                                     const ReadOptions& options, graph::Network network,
                                     const parallel::Stopwatch& stopwatch) {
  const parallel::Comm& comm = state(session).comm;
  const NetworkInfo info{network.graph.count_nodes() + network.lone_nodes,
                         network.graph.count_edges(),
                         network.components.count + network.lone_nodes,
                         network.components.largest_size,
                         network.counts,
                         network.graph.is_directed()};
  return Network(std::make_shared<NetworkState>(NetworkState{
      session, std::move(name), options, std::move(network), info, comm.max(stopwatch.seconds())}));
}

std::vector<std::string> format_names() { return io::readable_formats(); }

Network::Network(std::shared_ptr<const detail::NetworkState> state) : state_(std::move(state)) {}

Network Network::read(const Session& session, const std::string& graph,
                      const ReadOptions& options) {
  const parallel::Stopwatch stopwatch;
  const parallel::Comm& comm = detail::Access::state(session).comm;
  return detail::guarded(comm, std::tie(options, graph), [&] {
    return detail::Access::make_network(session, graph, options,
                                        io::read_network(comm, graph, options), stopwatch);
  });
}

Network Network::from_edges(const Session& session, std::span<const Edge> edges,
                            const ReadOptions& options) {
  const parallel::Stopwatch stopwatch;
  const parallel::Comm& comm = detail::Access::state(session).comm;
  const auto add_edges = [&](io::Entries& entries, std::int64_t& index) {
    entries.reserve(edges.size());
    for (; index < std::ssize(edges); ++index) {
      const auto [source, target, weight] = edges[index];
      entries.is_weighted() || weight != 1 ? entries.add(source, target, weight)
                                           : entries.add(source, target);
    }
  };
  return detail::guarded(comm, std::tie(options), [&] {
    graph::EdgeList list = io::collect_edges(comm, options, "edge", add_edges);
    return detail::Access::make_network(session, {}, options,
                                        graph::build_network(comm, std::move(list)), stopwatch);
  });
}

const NetworkInfo& Network::info() const { return state_->info; }

}  // namespace groundwire
