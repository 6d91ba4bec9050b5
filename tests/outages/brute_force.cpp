#include "outages/brute_force.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace groundwire::test {
namespace {

double random_weight(Random& random) { return 0.25 * static_cast<double>(1 + draw(random, 16)); }

// Edges of the ground's own tie all grounded nodes together.
Id count_components(const Grid& grid) {
  std::vector<Id> firsts(grid.nodes);
  std::iota(firsts.begin(), firsts.end(), 0);
  const auto join = [&](Id node, Id other) {
    const Id gone = firsts[node];
    const Id kept = firsts[other];
    std::ranges::replace(firsts, gone, kept);
  };
  for (const Id node : grid.grounded) join(node, grid.grounded.front());
  for (const Edge& circuit : grid.circuits) join(circuit.source, circuit.target);
  std::ranges::sort(firsts);
  return std::unique(firsts.begin(), firsts.end()) - firsts.begin();
}

}  // namespace

Network Grid::network() const {
  Arcs mine;
  for (std::size_t i = world().rank(); i < read_circuits; i += world().size())
    mine.push_back(circuits[i]);
  return Network::from_edges(session(), mine,
                             {.weighted = true, .repeats = "add", .directed = is_directed});
}

Options Grid::options() const {
  Options options{.gain = gain};
  if (!masses.empty()) options.masses.emplace();
  for (std::size_t node = 0; node < masses.size(); ++node)
    options.masses->list.push_back({std::to_string(node), masses[node]});
  if (!listed) return options;
  options.outage_edges.emplace();
  for (const std::size_t circuit : *listed)
    options.outage_edges->list.push_back(item_of(circuits[circuit]));
  return options;
}

Grid Grid::without(std::size_t circuit) const {
  Grid rest = *this;
  rest.circuits.erase(rest.circuits.begin() + static_cast<std::ptrdiff_t>(circuit));
  return rest;
}

// Dividing each row by its mass leaves the eigenvalues of the pencil.
double Grid::lambda() const {
  constexpr double kNearlyNoMass = 1e-12;
  Arcs arcs;
  const auto add = [&](Id source, Id target, double weight) {
    arcs.push_back({source, target,
                    masses.empty() ? weight : weight / std::max(masses[target], kNearlyNoMass)});
  };
  for (Id node = 0; node < nodes; ++node) add(node, node, 1);
  for (const auto& [source, target, weight] : circuits) {
    add(source, target, weight);
    if (!is_directed) add(target, source, weight);
  }
  if (!gain) return dense_lambda(arcs, grounded);
  for (const Id node : grounded) add(nodes, node, *gain);
  return dense_lambda(arcs, {});
}

Id Grid::cut_off() const {
  std::vector<bool> is_reached(nodes);
  for (const Id node : grounded) is_reached[node] = true;
  for (Id round = 0; round < nodes; ++round) {
    for (const auto& [source, target, weight] : circuits) {
      if (is_reached[source]) is_reached[target] = true;
      if (is_reached[target] && !is_directed) is_reached[source] = true;
    }
  }
  return std::ranges::count(is_reached, false);
}

bool Grid::was_bridge(std::size_t circuit) const {
  if (circuit >= read_circuits) return false;
  Grid read = *this;
  read.circuits.resize(read_circuits);
  return is_directed ? read.without(circuit).cut_off() > 0
                     : count_components(read.without(circuit)) > count_components(read);
}

std::vector<std::size_t> Grid::failing() const {
  const auto is_alike = [&](std::size_t circuit, std::size_t other) {
    const auto [source, target, weight] = circuits[circuit];
    const Edge& edge = circuits[other];
    return edge.weight == weight &&
           ((edge.source == source && edge.target == target) ||
            (!is_directed && edge.source == target && edge.target == source));
  };
  std::vector<std::size_t> places;
  for (std::size_t circuit = 0; circuit < circuits.size(); ++circuit) {
    const auto names_it = [&](std::size_t other) { return is_alike(circuit, other); };
    if (listed ? std::ranges::any_of(*listed, names_it) : !was_bridge(circuit))
      places.push_back(circuit);
  }
  return places;
}

double least_lambda(const Grid& grid, const std::vector<std::size_t>& failing) {
  double least = failing.empty() ? grid.lambda() : std::numeric_limits<double>::infinity();
  for (const std::size_t circuit : failing) least = std::min(least, grid.without(circuit).lambda());
  return least;
}

Edge random_circuit(Random& random, Id nodes) {
  const Id source = draw(random, nodes);
  return {source, (source + 1 + draw(random, nodes - 1)) % nodes, random_weight(random)};
}

Grid random_grid(Random& random, Id nodes, bool is_directed, bool has_masses) {
  Grid grid{.nodes = nodes, .grounded = {0}, .is_directed = is_directed};
  for (Id node = 1; node < nodes; ++node)
    grid.circuits.push_back(
        {node - 1 - draw(random, std::min<Id>(node, 3)), node, random_weight(random)});
  for (Id chords = draw(random, is_directed ? 2 * nodes : nodes / 2 + 1); chords > 0; --chords)
    grid.circuits.push_back(random_circuit(random, nodes));
  for (Id twins = draw(random, 3); twins > 0; --twins) {
    Edge twin = grid.circuits[draw(random, std::ssize(grid.circuits))];
    if (draw(random, 2) == 0) twin.weight = random_weight(random);
    grid.circuits.push_back(twin);
  }
  grid.read_circuits = grid.circuits.size();
  if (draw(random, 2) == 0) grid.grounded.push_back(1 + draw(random, nodes - 1));
  for (Id node = 0; node < nodes && has_masses; ++node)
    grid.masses.push_back(node % 4 == 3 && draw(random, 2) == 0 ? 0 : random_weight(random));
  return grid;
}

GivenEdges::Item item_of(const Edge& edge) {
  return {std::to_string(edge.source), std::to_string(edge.target), edge.weight};
}

}  // namespace groundwire::test
