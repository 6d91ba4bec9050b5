#include "connectivity/whole_graph.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "linalg/dense_spectrum.hpp"

namespace groundwire::test {
namespace {

using Rows = std::vector<std::vector<long double>>;

// The inverse with node 0 grounded, by Gauss and Jordan with pivots that are sums of weights. Empty
// if the graph is in pieces.
Rows grounded_inverse(Rows weights) {
  const std::size_t size = weights.size();
  Rows inverse(size, std::vector<long double>(size));
  std::vector<long double> pivots(size);
  for (std::size_t node = size; node-- > 1;) {
    pivots[node] = std::accumulate(weights[node].data(), &weights[node][node], 0.0L);
    if (pivots[node] == 0) return {};
    for (std::size_t one = 0; one < node; ++one) {
      for (std::size_t other = 0; other < node && weights[node][one] > 0; ++other)
        weights[one][other] += weights[node][one] * weights[node][other] / pivots[node];
    }
  }
  for (std::size_t node = 1; node < size; ++node) {
    for (std::size_t one = 0; one < node; ++one) {
      for (std::size_t other = 0; other < node && weights[node][one] > 0; ++other)
        inverse[node][other] += weights[node][one] / pivots[node] * inverse[one][other];
    }
    inverse[node][node] = 1 / pivots[node];
    for (std::size_t one = 0; one < node; ++one) {
      inverse[one][node] = inverse[node][one];
      inverse[node][node] += weights[node][one] / pivots[node] * inverse[node][one];
    }
  }
  return inverse;
}

bool is_between(const Edge& edge, Id one, Id other) {
  return std::minmax(edge.source, edge.target) == std::minmax(one, other);
}

bool is_close(double reported, double exact, double epsilon) {
  return reported >= exact * (1 - 1e-9) && reported <= exact * (1 + epsilon + 1e-9);
}

}  // namespace

double WholeGraph::connectivity(const std::vector<Edge>& added) const {
  Rows weights(nodes, std::vector<long double>(nodes));
  for (const std::vector<Edge>* list : {&edges, &added}) {
    for (const auto& [source, target, weight] : *list)
      weights[target][source] = weights[source][target] += weight;
  }
  const Rows inverse = grounded_inverse(std::move(weights));
  if (inverse.empty()) return 0;
  const std::vector<double> mass = masses.empty() ? std::vector<double>(nodes, 1) : masses;
  const long double total = std::accumulate(mass.begin(), mass.end(), 0.0L);
  std::vector<long double> means(nodes);
  for (Id node = 0; node < nodes; ++node)
    means[node] = std::inner_product(mass.begin(), mass.end(), inverse[node].begin(), 0.0L) / total;
  const long double mean =
      std::inner_product(mass.begin(), mass.end(), means.begin(), 0.0L) / total;
  Eigen::MatrixXd centred(nodes, nodes);
  for (Id row = 0; row < nodes; ++row) {
    for (Id column = 0; column < nodes; ++column) {
      centred(row, column) =
          std::sqrt(mass[row] * mass[column]) *
          static_cast<double>(inverse[row][column] - means[row] - means[column] + mean);
    }
  }
  return 1 / linalg::DenseSpectrum(centred).values[nodes - 1];
}

std::vector<Edge> WholeGraph::choices() const {
  if (!candidates.empty()) return candidates;
  std::vector<Edge> absent;
  for (Id one = 0; one < nodes; ++one) {
    for (Id other = 0; other < one; ++other) {
      if (std::ranges::none_of(edges,
                               [&](const Edge& edge) { return is_between(edge, one, other); }))
        absent.push_back({one, other});
    }
  }
  return absent;
}

double WholeGraph::best(Id k, double budget) const {
  const std::vector<Edge> all = choices();
  std::vector<Edge> taken;
  const std::function<double(std::size_t, double)> visit = [&](std::size_t next, double money) {
    double most = connectivity(taken);
    for (; next < all.size() && std::ssize(taken) < k; ++next) {
      const double cost = costs.empty() ? 1 : costs[next];
      if (cost > money) continue;
      taken.push_back(all[next]);
      most = std::max(most, visit(next + 1, money - cost));
      taken.pop_back();
    }
    return most;
  };
  return visit(0, budget);
}

Network WholeGraph::network() const {
  Sketch sketch{nodes, edges};
  for (Id node = 0; node < nodes; ++node) sketch.join(node, node);
  return to_network(sketch);
}

Options WholeGraph::options(const std::string& method, std::optional<Id> k) const {
  Options options{.k = k, .method = method, .objective = "connectivity"};
  if (!candidates.empty()) options.candidate_edges.emplace();
  for (std::size_t row = 0; row < candidates.size(); ++row) {
    const auto& [source, target, weight] = candidates[row];
    options.candidate_edges->list.push_back(
        {std::to_string(source), std::to_string(target), weight,
         costs.empty() ? std::nullopt : std::optional(costs[row])});
  }
  if (!masses.empty()) options.masses.emplace();
  for (std::size_t node = 0; node < masses.size(); ++node)
    options.masses->list.push_back({std::to_string(node), masses[node]});
  return options;
}

std::string WholeGraph::find_fault(const Result& result) const {
  const std::vector<Edge> added = added_edges(result);
  std::vector<Edge> left = choices();
  for (const Edge& edge : added) {
    const auto row = std::ranges::find_if(left, [&](const Edge& other) {
      return is_between(edge, other.source, other.target) && edge.weight == other.weight;
    });
    if (row == left.end()) return fmt::format("{}-{} is not on offer", edge.source, edge.target);
    left.erase(row);
  }
  const double final = connectivity(added);
  if (!is_close(result.lambda_initial, connectivity(), 1e-6))
    return fmt::format("before: {} for {}", result.lambda_initial, connectivity());
  if (!is_close(result.lambda_final, final, 1e-6))
    return fmt::format("after: {} for {}", result.lambda_final, final);
  if (result.lambda_lower > final || result.upper_bound.value_or(final) < final)
    return "a false bound";
  const Id stride = 1 + std::ssize(added) / 6;
  for (Id step = 0; step < std::ssize(added); step += stride) {
    const double exact = connectivity({added.begin(), added.begin() + step + 1});
    const double reported = result.added[step].lambda;
    if (result.unsolved_edges > 0 ? reported < exact * (1 - 1e-9)
                                  : !is_close(reported, exact, 1e-3))
      return fmt::format("step {}: {} for {}", step, reported, exact);
  }
  return {};
}

std::vector<Edge> added_edges(const Result& result) {
  std::vector<Edge> edges;
  edges.reserve(result.added.size());
  for (const AddedEdge& edge : result.added)
    edges.push_back({std::stoll(edge.source), std::stoll(edge.target), edge.weight});
  return edges;
}

WholeGraph serpentine(Id side) {
  WholeGraph graph{side * side};
  const auto node_at = [&](Id row, Id column) {
    return row * side + (row % 2 == 0 ? column : side - 1 - column);
  };
  for (Id node = 1; node < graph.nodes; ++node) graph.edges.push_back({node - 1, node, 2});
  for (Id row = 1; row < side; ++row) {
    for (Id column = 0; column < side; ++column) {
      for (Id above = std::max<Id>(0, column - 1); above < std::min(side, column + 2); ++above) {
        const Edge edge{node_at(row - 1, above), node_at(row, column),
                        1 + static_cast<double>((row + 3 * column + above) % 4) / 4};
        if (edge.target - edge.source > 1) graph.candidates.push_back(edge);
      }
    }
  }
  return graph;
}

}  // namespace groundwire::test
