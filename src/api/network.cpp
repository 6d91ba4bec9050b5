#include "groundwire/network.hpp"

#include "api/call.hpp"
#include "io/entries.hpp"
#include "io/read_graph.hpp"
#include "run/state.hpp"

namespace groundwire {

Network detail::Access::make_network(const Session& session, std::string name,
                                     const ReadOptions& options, graph::Network network,
                                     const parallel::Stopwatch& stopwatch,
                                     std::shared_ptr<const io::PoseGraph> poses) {
  const parallel::Comm& comm = state(session).comm;
  if (options.loop_closures && !poses) {
    fail(ErrorKind::usage,
         "--loop-closures is for a g2o file; list the candidates with --candidate-edges");
  }
  NetworkInfo info{network.graph.count_nodes() + network.lone_nodes,
                   network.graph.count_edges(),
                   network.components.count + network.lone_nodes,
                   network.components.largest_size,
                   network.counts,
                   network.graph.is_directed()};
  for (const io::Question& question : network.origin.questions)
    info.questions.push_back(io::as_line(question));
  return Network(std::make_shared<NetworkState>(
      NetworkState{session, std::move(name), options, std::move(network), info,
                   comm.max(stopwatch.seconds()), std::move(poses)}));
}

std::vector<std::string> format_names() { return io::readable_formats(); }

Network::Network(std::shared_ptr<const detail::NetworkState> state) : state_(std::move(state)) {}

Network Network::read(const Session& session, const std::string& graph,
                      const ReadOptions& options) {
  const parallel::Stopwatch stopwatch;
  const parallel::Comm& comm = detail::Access::state(session).comm;
  return detail::guarded(comm, std::tie(options, graph), [&] {
    std::shared_ptr<const io::PoseGraph> poses;
    graph::Network network = io::read_network(comm, graph, options, &poses);
    return detail::Access::make_network(session, graph, options, std::move(network), stopwatch,
                                        std::move(poses));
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
      io::asks_for_weights(options) || weight != 1 ? entries.add(source, target, weight)
                                                   : entries.add(source, target);
    }
    entries.has_default_weight = true;
    entries.counts.missing_weights = 0;
  };
  return detail::guarded(comm, std::tie(options), [&] {
    return detail::Access::make_network(
        session, {}, options, io::collect_network(comm, options, {"the graph", "edge"}, add_edges),
        stopwatch);
  });
}

const NetworkInfo& Network::info() const {
  const io::Questions& questions = state_->network.origin.questions;
  if (std::ranges::count(questions, io::Question::Topic::rows, &io::Question::topic) > 0)
    io::ask(questions);
  return state_->info;
}

}  // namespace groundwire
