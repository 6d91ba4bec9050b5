#include "run/presenter.hpp"

#include "graph/algorithms/nearest_sources.hpp"
#include "io/results/graphml.hpp"
#include "run/drawing.hpp"
#include "run/node_values.hpp"

namespace groundwire::detail {
namespace {

template <class Edges>
std::vector<std::string> labels_of_ends(const Edges& edges) {
  std::vector<std::string> labels;
  for (const auto& edge : edges) labels.insert(labels.end(), {edge.source, edge.target});
  return labels;
}

std::vector<std::string> labels_in(const Result& result) {
  std::vector<std::string> labels = labels_of_ends(result.added);
  labels.insert(labels.end(), result.grounded.begin(), result.grounded.end());
  if (result.removed)
    std::ranges::move(labels_of_ends(*result.removed), std::back_inserter(labels));
  for (const Leader& leader : result.leaders.value_or(std::vector<Leader>()))
    labels.push_back(leader.node);
  std::vector<Outage> outages;
  if (result.worst_outage) outages.push_back(*result.worst_outage);
  if (const std::optional<OutageRanking>& ranking = result.outages) {
    outages.insert(outages.end(), ranking->worst.begin(), ranking->worst.end());
    outages.insert(outages.end(), ranking->largest_cuts.begin(), ranking->largest_cuts.end());
  }
  std::ranges::move(labels_of_ends(outages), std::back_inserter(labels));
  return labels;
}

std::vector<graph::Key> keys_of_nodes(const std::vector<graph::Node>& nodes) {
  std::vector<graph::Key> keys(nodes.size());
  std::ranges::transform(nodes, keys.begin(), &graph::Node::key);
  return keys;
}

}  // namespace

std::vector<graph::Node> Presenter::nodes_named(const graph::Graph& graph,
                                                const std::vector<std::string>& labels) const {
  std::vector<graph::Node> nodes;
  for (const auto& node : graph::find_nodes(network_->labels, graph, labels))
    nodes.push_back(
        node.value());  // NOLINT(bugprone-unchecked-optional-access): all were resolved.
  return nodes;
}

void Presenter::take_nearest_sources(const graph::GroundedGraph& grounded, Result& result) const {
  const std::vector<graph::Node> ends = nodes_named(grounded.graph(), labels_of_ends(result.added));
  std::vector<AddedEdge*> edges;
  std::vector<graph::Node> followers;
  for (std::size_t i = 0; i < result.added.size(); ++i) {
    if (!grounded.is_grounded(ends[2 * i].key)) continue;
    edges.push_back(&result.added[i]);
    followers.push_back(ends[2 * i + 1]);
  }
  if (edges.empty()) return;
  std::vector<std::string> sources =
      network_->labels.labels_of(graph::nearest_sources(grounded, coordinates_.get(), followers));
  for (std::size_t i = 0; i < edges.size(); ++i) edges[i]->source = std::move(sources[i]);
}

void Presenter::name_nodes(Result& result) const {
  const std::map<std::string, std::string>& names = network_->origin.node_names;
  if (names.empty()) return;
  std::vector<std::string> labels = labels_in(result);
  for (const FrontierPoint& point : result.frontier) {
    std::ranges::move(labels_in({.added = point.added, .leaders = point.leaders}),
                      std::back_inserter(labels));
  }
  if (result.drawing) {
    for (const Drawing::Node& node : result.drawing->nodes) labels.push_back(node.label);
  }
  for (const std::string& label : labels) {
    if (const auto found = names.find(label); found != names.end())
      result.node_names.insert(*found);
  }
}

// The graph that was solved may lack components, and then has a partition of its own.
std::shared_ptr<const Annotation> Presenter::annotate(const graph::GroundedGraph& solved,
                                                      std::span<const double> entries) const {
  using Entries = graph::Directory<double>;
  std::vector<Entries::Entry> kept;
  for (LocalIndex node = 0; node < solved.graph().owned(); ++node) {
    if (solved.role(node) != graph::Role::left_out)
      kept.push_back({solved.graph().keys()[node], entries[node]});
  }
  const graph::Graph& whole = network_->graph;
  Annotation annotation{.keys = {whole.keys().begin(), whole.keys().end()},
                        .entries = Entries(whole.comm(), kept.size(), [&](std::size_t i) {
                                     return kept[i];
                                   }).find(whole.keys())};
  if (coordinates_) annotation.points = graph::place_nodes(whole, *coordinates_);
  // A user may spell a label in another way than the network does.
  const std::vector<std::string> ends =
      network_->labels.labels_of(keys_of_nodes(nodes_named(whole, labels_of_ends(given_))));
  for (std::size_t i = 0; i < given_.size(); ++i)
    annotation.given.push_back({ends[2 * i], ends[2 * i + 1], given_[i].weight});
  return std::make_shared<const Annotation>(std::move(annotation));
}

bool Presenter::can_draw(const graph::GroundedGraph& grounded) const {
  return coordinates_ || is_drawn_whole(grounded);
}

void Presenter::present(const graph::GroundedGraph& grounded, const Modes& modes,
                        std::span<const std::array<graph::Key, 2>> candidates,
                        Result& result) const {
  const Options& run = result.settings.options;
  if (run.keep_eigenvector)
    result.eigenvector = share_eigenvector(network_->labels, grounded.graph(), modes.after);
  const auto by_node = [&](std::span<const objective::FollowerValue> followers) {
    std::vector<double> entries(grounded.graph().owned());
    for (const objective::FollowerValue& follower : followers)
      entries[follower.node] = follower.entry;
    return entries;
  };
  std::vector<double> entries = by_node(modes.after);
  if (run.keep_export) result.annotation = annotate(grounded, entries);
  if (!run.keep_drawing || !can_draw(grounded)) return;
  const std::vector<graph::Key> named =
      keys_of_nodes(nodes_named(grounded.graph(), labels_in(result)));
  std::vector<double> before = by_node(modes.before);
  // A drawing shows how far each node lies from the mean, on either side of a Fiedler vector.
  for (std::vector<double>* mode : {&entries, &before}) {
    for (double& entry : *mode) entry = std::abs(entry);
  }
  result.drawing = gather_drawing(network_->labels, grounded,
                                  {entries, before, named, candidates, coordinates_.get(),
                                   modes.lags ? &*modes.lags : nullptr});
}

}  // namespace groundwire::detail
