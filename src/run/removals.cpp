#include "run/removals.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "report/text/summary.hpp"
#include "run/resolve.hpp"

namespace groundwire::detail {

Removals::Removals(const graph::Network& network, const graph::GroundedGraph& graph,
                   const Options& options, const Tuning& tuning,
                   std::span<const graph::NewEdge> added, const std::vector<io::ListedEdge>& listed)
    : labels_(network.labels), scenario_(graph, options, tuning) {
  for (const graph::NewEdge& given : added) {
    graph::NewEdge edge = as_it_is(given);
    is_new_.push_back(edge.weight == 0);
    edge.weight += given.weight;
    scenario_.set_weight(edge);
  }
  const bool is_directed = graph.graph().is_directed();
  std::set<std::pair<graph::Key, graph::Key>> gone;
  for (const graph::NewEdge& given : resolve_removed_edges(network, graph, listed)) {
    const io::ListedEdge& row = listed[edges_.size()];
    const bool is_gone = !gone.emplace(given.source.key, given.target.key).second;
    if (!is_directed) gone.emplace(given.target.key, given.source.key);
    if (edges_.emplace_back(as_it_is(given)).weight > 0 && !is_gone) continue;
    fail(ErrorKind::usage, "{}{}{}", row.place,
         explain_absence(row.source, row.target, is_directed),
         is_gone ? ", as an earlier row took it; list it once" : "; correct the row, or drop it");
  }
}

// The scenario has addresses of its own, and all nodes that could be resolved.
graph::NewEdge Removals::as_it_is(const graph::NewEdge& edge) const {
  const graph::Node source = scenario_.find(edge.source.key).value_or(edge.source);
  const graph::Node target = scenario_.find(edge.target.key).value_or(edge.target);
  return {source, target, scenario_.weight(source, target)};
}

void Removals::take_out(const graph::NewEdge& edge, Monitor& monitor, Result& result) {
  constexpr std::string_view kPhase = "taking out edges";
  const parallel::Stopwatch stopwatch;
  scenario_.set_weight({edge.source, edge.target, 0});
  const GlobalIndex before = system().iterations();
  monitor.pulse(kPhase);
  const auto [lambda, epsilon, is_rough] =
      scenario_.eigenvalue([&](std::string_view /*phase*/) { monitor.pulse(kPhase); });
  const std::vector<std::string> ends = labels_.labels_of({{edge.source.key, edge.target.key}});
  result.lambda_final = lambda;
  result.removed->push_back({ends[0], ends[1], edge.weight, lambda, system().iterations() - before,
                             scenario_.comm().max(stopwatch.seconds())});
  result.iterations += result.removed->back().iterations;
  result.confirmed_to = std::max(result.confirmed_to, epsilon);
  if (!is_rough) return;
  result.caveats.push_back(report::explain_bracket(
      fmt::format("λ after removal {}", result.removed->size()), lambda, epsilon));
}

void Removals::carry_out(Monitor& monitor, Result& result) {
  const bool was_joined = result.lambda_final > 0;
  try {
    for (const graph::NewEdge& edge : edges_) take_out(edge, monitor, result);
  } catch (const design::Observer::Stop&) {
    scenario_.set_weight(edges_[result.removed->size()]);
    result.cancelled = true;
  }
  if (was_joined && result.lambda_final == 0) {
    result.caveats.insert(result.caveats.begin(),
                          report::explain_cut(*result.removed, scenario_.count_cut_off()));
  }
}

void Removals::restore_old_edges(Result& result) const {
  if (!result.drawing || result.drawing->raster) return;
  Drawing& drawing = *result.drawing;
  std::map<std::string_view, std::int64_t> places;
  for (const Drawing::Node& node : drawing.nodes) places.emplace(node.label, places.size());
  const auto ends_of = [&](const AddedEdge& edge) {
    std::array ends{places.at(edge.source), places.at(edge.target)};
    if (!result.settings.reading.directed) std::ranges::sort(ends);
    return ends;
  };
  std::set edges(drawing.edges.begin(), drawing.edges.end());
  for (const AddedEdge& edge : *result.removed) edges.insert(ends_of(edge));
  for (std::size_t i = 0; i < is_new_.size(); ++i) {
    if (is_new_[i]) edges.erase(ends_of(result.added[i]));
  }
  drawing.edges.assign(edges.begin(), edges.end());
}

}  // namespace groundwire::detail
