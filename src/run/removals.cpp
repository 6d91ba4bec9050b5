#include "run/removals.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "graph/algorithms/strong_components.hpp"
#include "graph/circuits.hpp"
#include "io/text/lines.hpp"
#include "matrix/reweighed_graph.hpp"
#include "report/text/summary.hpp"
#include "run/description.hpp"
#include "run/resolve.hpp"

namespace groundwire::detail {

using matrix::Change;

namespace {

// The circuits that are left between two nodes.
class Corridor {
 public:
  struct Part {
    double weight = 0;
    std::optional<std::size_t> added{};  // Its place among the added edges, if it is one.
  };

  std::vector<Part> parts;

  [[nodiscard]] double weight() const {
    return std::transform_reduce(parts.begin(), parts.end(), 0.0, std::plus(),
                                 [](const Part& part) { return part.weight; });
  }
  [[nodiscard]] double own_weight() const {
    return std::transform_reduce(parts.begin(), parts.end(), 0.0, std::plus(),
                                 [](const Part& part) { return part.added ? 0 : part.weight; });
  }

  // Takes the circuit of that weight if there is one, and else the same part of each. Returns the
  // weight that has gone, or nothing if there is too little.
  std::optional<double> take(double wanted) {
    const double all = weight();
    const auto nearest = std::ranges::min_element(
        parts, {}, [&](const Part& part) { return std::abs(part.weight - wanted); });
    if (graph::is_same_weight(wanted, nearest->weight)) return std::exchange(nearest->weight, 0);
    const double taken = std::isinf(wanted) || graph::is_same_weight(wanted, all) ? all : wanted;
    if (taken > all) return std::nullopt;
    for (Part& part : parts) part.weight *= (all - taken) / all;
    return taken;
  }
};

// Collective.
std::map<graph::EdgeKey, Corridor> find_corridors(const graph::Network& network,
                                                  const graph::Graph& graph,
                                                  std::span<const graph::NewEdge> added,
                                                  std::span<const graph::NewEdge> removed) {
  std::map<graph::EdgeKey, Corridor> corridors;
  for (const graph::NewEdge& edge : removed) corridors[graph.key_of(edge)];
  const auto key_of = [&](const graph::ParallelCircuit& circuit) {
    return graph.key_of({{circuit.ends.first, {}}, {circuit.ends.second, {}}});
  };
  std::vector<graph::ParallelCircuit> several;
  std::ranges::copy_if(network.parallel_circuits, std::back_inserter(several),
                       [&](const auto& circuit) { return corridors.contains(key_of(circuit)); });
  for (const graph::ParallelCircuit& circuit : graph.comm().gather_everywhere(several))
    corridors[key_of(circuit)].parts.push_back({circuit.weight});
  for (const graph::NewEdge& edge : removed) {
    std::vector<Corridor::Part>& parts = corridors[graph.key_of(edge)].parts;
    if (parts.empty())
      parts.push_back({graph.weight_between(edge.source.address, edge.target.address).value_or(0)});
  }
  for (std::size_t place = 0; place < added.size(); ++place) {
    if (const auto found = corridors.find(graph.key_of(added[place])); found != corridors.end())
      found->second.parts.push_back({added[place].weight, place});
  }
  return corridors;
}

}  // namespace

Removals::Removals(const graph::Network& network, const graph::GroundedGraph& graph,
                   std::span<const graph::NewEdge> added, const std::vector<io::ListedEdge>& listed)
    : labels_(network.labels) {
  const graph::Graph& edges = graph.graph();
  const std::vector<graph::NewEdge> removed = resolve_removed_edges(network, graph, listed);
  const std::map<graph::EdgeKey, Corridor> whole = find_corridors(network, edges, added, removed);
  std::map<graph::EdgeKey, Corridor> corridors = whole;
  for (const graph::NewEdge& edge : removed) {
    const io::ListedEdge& row = listed[removals_.size()];
    Corridor& corridor = corridors.at(edges.key_of(edge));
    const auto circuits = std::ranges::count_if(
        corridor.parts, [](const Corridor::Part& part) { return part.weight > 0; });
    if (circuits == 0) {
      fail(ErrorKind::usage, "{}{}{}", row.place,
           explain_absence(row.source, row.target, edges.is_directed()),
           whole.at(edges.key_of(edge)).weight() > 0 ? ", as an earlier row took it; list it once"
                                                     : "; correct the row, or drop it");
    }
    const std::optional<double> taken = corridor.take(row.weight);
    if (!taken) {
      fail(ErrorKind::usage,
           "{}the weight is {}, but only {} is left from {} to {}; correct it, or leave it out to "
           "take all",
           row.place, row.weight, corridor.weight(), io::excerpt(row.source),
           io::excerpt(row.target));
    }
    if (circuits > 1 && std::isinf(row.weight) && note_.empty()) {
      note_ = fmt::format(
          "{}all {} circuits from {} to {} are taken out; a row with the weight of one takes that "
          "alone",
          row.place, circuits, io::excerpt(row.source), io::excerpt(row.target));
    }
    Removal& removal = removals_.emplace_back(Removal{{edge.source, edge.target, *taken}});
    if (corridor.own_weight() != whole.at(edges.key_of(edge)).own_weight())
      removal.own_weight = corridor.own_weight();
    for (const auto& [weight, place] : corridor.parts) {
      if (place) removal.added_weights.emplace_back(*place, weight);
    }
  }
}

// Of two changes that set an edge's weight, the later counts.
std::vector<Change> Removals::changes_after(std::size_t removals,
                                            std::span<const moves::Move> given) const {
  std::vector<Change> changes = moves::changes_of(given);
  for (const auto& [edge, own_weight, added_weights] : std::span(removals_).first(removals)) {
    for (const auto& [place, weight] : added_weights) changes[place].weight = weight;
    if (own_weight)
      changes.push_back(
          {{edge.source.address, edge.target.address, *own_weight}, Change::Kind::set});
  }
  std::erase_if(changes, [](const Change& change) {
    return change.kind == Change::Kind::add && change.weight == 0;
  });
  return changes;
}

void Removals::carry_out(objective::Objective& objective, std::span<const moves::Move> given,
                         Monitor& monitor, Result& result) const {
  constexpr std::string_view kPhase = "taking out edges";
  const Measure& measure = measure_of(result);
  const bool was_joined = final_merit(result) > 0;
  std::vector<AddedEdge>& removed = *result.removed;
  monitor.notice(note_);
  if (!note_.empty()) result.input.notes.push_back(note_);
  const auto polled = objective.polling([&](std::string_view /*inner*/) { monitor.poll(kPhase); });
  try {
    for (const auto& [edge, own_weight, added_weights] : removals_) {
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
  if (was_joined && final_merit(result) == 0 && result.grounded.empty()) {
    result.caveats.insert(
        result.caveats.begin(),
        fmt::format("the removals leave the network in {} pieces that are not joined",
                    objective.floating() + 1));
  } else if (was_joined && final_merit(result) == 0) {
    result.caveats.insert(result.caveats.begin(),
                          report::explain_cut(result, count_cut_off(objective.graph(), changes)));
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
