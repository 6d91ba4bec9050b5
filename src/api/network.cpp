#include "groundwire/network.hpp"

#include "api/state.hpp"
#include "io/read_graph.hpp"

namespace groundwire {

Network detail::Access::make_network(const Session& session, std::string name,
                                     const ReadOptions& options, graph::EdgeList edges,
                                     const parallel::Stopwatch& stopwatch) {
  const parallel::Comm& comm = state(session).comm;
  graph::Network network = graph::build_network(comm, std::move(edges));
  const NetworkInfo info{network.graph.count_nodes(), network.graph.count_edges(),
                         network.components.count, network.components.largest_size, network.counts};
  return Network(std::make_shared<NetworkState>(NetworkState{
      session, std::move(name), options, std::move(network), info, comm.max(stopwatch.seconds())}));
}

Network::Network(std::shared_ptr<const detail::NetworkState> state) : state_(std::move(state)) {}

Network Network::read(const Session& session, const std::string& graph,
                      const ReadOptions& options) {
  const parallel::Stopwatch stopwatch;
  const parallel::Comm& comm = detail::Access::state(session).comm;
  return detail::Access::make_network(session, graph, options, io::read_graph(comm, graph),
                                      stopwatch);
}

Network Network::from_edges(const Session& session, std::span<const Edge> edges,
                            const ReadOptions& options) {
  const parallel::Stopwatch stopwatch;
  graph::EdgeList list{graph::Labels(detail::Access::state(session).comm)};
  list.edges.reserve(edges.size());
  for (const Edge& edge : edges) list.edges.push_back({edge.first, edge.second});
  if (options.weighted || options.invert_weights) {
    list.weights.emplace();
    for (const Edge& edge : edges)
      list.weights->push_back(options.invert_weights ? 1 / edge.weight : edge.weight);
  }
  return detail::Access::make_network(session, {}, options, std::move(list), stopwatch);
}

const NetworkInfo& Network::info() const { return state_->info; }

}  // namespace groundwire
