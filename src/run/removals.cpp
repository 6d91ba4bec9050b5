#include "run/removals.hpp"

#include <algorithm>
#include <map>

#include "graph/algorithms/strong_components.hpp"
#include "matrix/reweighed_graph.hpp"
#include "report/text/summary.hpp"
#include "run/description.hpp"
#include "run/resolve.hpp"

namespace groundwire::detail {

using matrix::Change;

Removals::Removals(const graph::Network& network, const graph::GroundedGraph& graph,
                   std::span<const graph::NewEdge> added, const std::vector<io::ListedEdge>& listed)
    : labels_(network.labels), removal_of_added_(added.size(), listed.size()) {
  const graph::Graph& edges = graph.graph();
  std::multimap<graph::EdgeKey, std::size_t> places_of_added;
  for (const graph::NewEdge& edge : added)
    places_of_added.emplace(edges.key_of(edge), places_of_added.size());
  std::set<graph::EdgeKey> gone;
  for (graph::NewEdge edge : resolve_removed_edges(network, graph, listed)) {
    const io::ListedEdge& row = listed[removals_.size()];
    const double own = edges.weight_between(edge.source.address, edge.target.address).value_or(0);
    edge.weight = own;
    for (auto [place, end] = places_of_added.equal_range(edges.key_of(edge)); place != end;
         ++place) {
      edge.weight += added[place->second].weight;
      removal_of_added_[place->second] = removals_.size();
    }
    removals_.push_back({edge, own > 0});
    const bool is_gone = !gone.insert(edges.key_of(edge)).second;
    if (edge.weight > 0 && !is_gone) continue;
    fail(ErrorKind::usage, "{}{}{}", row.place,
         explain_absence(row.source, row.target, edges.is_directed()),
         is_gone ? ", as an earlier row took it; list it once" : "; correct the row, or drop it");
  }
}

std::vector<Change> Removals::changes_after(std::size_t removals,
                                            std::span<const moves::Move> given) const {
  std::vector<Change> changes;
  for (std::size_t place = 0; place < given.size(); ++place) {
    if (removal_of_added_[place] >= removals) changes.push_back({given[place]});
  }
  for (const auto& [edge, is_in_graph] : std::span(removals_).first(removals)) {
    if (is_in_graph)
      changes.push_back({{edge.source.address, edge.target.address, 0}, Change::Kind::set});
  }
  return changes;
}

void Removals::carry_out(objective::Objective& objective, std::span<const moves::Move> given,
                         Monitor& monitor, Result& result) const {
  constexpr std::string_view kPhase = "taking out edges";
  const Measure& measure = measure_of(result);
  const bool was_joined = final_merit(result) > 0;
  std::vector<AddedEdge>& removed = *result.removed;
  const auto polled = objective.polling([&](std::string_view /*inner*/) { monitor.poll(kPhase); });
  try {
    for (const auto& [edge, is_in_graph] : removals_) {
      const parallel::Stopwatch stopwatch;
      const GlobalIndex before = objective.work().iterations;
      monitor.poll(kPhase);
      objective.assign(changes_after(removed.size() + 1, given));
      const auto [merit, epsilon] = objective.final_bracket();
      const std::vector<std::string> ends = labels_.labels_of({{edge.source.key, edge.target.key}});
      removed.push_back({ends[0], ends[1], edge.weight, 0, objective.work().iterations - before,
                         objective.comm().max(stopwatch.seconds())});
      measure.set_value(removed.back(), merit);
      measure.set_final(result, merit);
      result.iterations += removed.back().iterations;
      note_error(objective, fmt::format("after removal {}", removed.size()), final_of(result),
                 epsilon, result);
    }
  } catch (const search::Observer::Stop&) {
    result.cancelled = true;
  }
  account_for_sampling(objective, result);
  const std::vector<Change> changes = changes_after(removed.size(), given);
  objective.assign(changes);
  if (was_joined && final_merit(result) == 0) {
    result.caveats.insert(result.caveats.begin(),
                          report::explain_cut(removed, count_cut_off(objective.graph(), changes)));
  }
}

GlobalIndex count_cut_off(const graph::GroundedGraph& grounded, std::span<const Change> changes) {
  const std::vector<matrix::Update> updates = matrix::updates_of(changes);
  const std::vector<matrix::Update> weights = matrix::updates_of(changes, Change::Kind::set);
  const graph::Graph graph =
      graph::with_edges(grounded.graph().with_weights(matrix::ReweighedGraph::edges_of(weights)),
                        matrix::ReweighedGraph::edges_of(updates));
  std::vector<bool> sources(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node)
    sources[node] = !grounded.is_follower(node) || grounded.is_pinned(node);
  for (const matrix::Update& update : updates) {
    if (!update.is_link() && update.is_at(graph.comm().rank())) sources[update.node.index] = true;
  }
  return graph.comm().sum<GlobalIndex>(
      std::ranges::count(graph::reached_from(graph, sources), false));
}

}  // namespace groundwire::detail
