#include "trace/reference.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>
#include <set>

namespace groundwire::test {
namespace {

constexpr double kInfinite = std::numeric_limits<double>::infinity();

using Matrix = std::vector<std::vector<long double>>;

double draw_magnitude(Random& random, double orders) {
  return std::pow(10.0, orders * std::uniform_real_distribution<>(-0.5, 0.5)(random));
}

// Gauss and Jordan.
void invert(Matrix& matrix) {
  for (std::size_t turn = 0; turn < matrix.size(); ++turn) {
    const long double pivot = std::exchange(matrix[turn][turn], 1);
    for (long double& entry : matrix[turn]) entry /= pivot;
    for (std::size_t row = 0; row < matrix.size(); ++row) {
      if (row == turn || matrix[row][turn] == 0) continue;
      const long double factor = std::exchange(matrix[row][turn], 0);
      const long double* const source = matrix[turn].data();
      long double* const target = matrix[row].data();
      for (std::size_t column = 0, end = matrix.size(); column < end; ++column)
        target[column] -= factor * source[column];
    }
  }
}

bool reach_all(const Matrix& matrix, std::vector<Id> sources) {
  std::set<Id> reached(sources.begin(), sources.end());
  for (std::size_t turn = 0; turn < sources.size(); ++turn) {
    for (Id other = 0; other < std::ssize(matrix); ++other) {
      if (matrix[sources[turn]][other] != 0 && reached.insert(other).second)
        sources.push_back(other);
    }
  }
  return reached.size() == matrix.size();
}

bool is_alike(const DenseMove& left, const DenseMove& right) {
  return std::minmax(left.source, left.target) == std::minmax(right.source, right.target) &&
         left.weight == right.weight;
}

}  // namespace

TraceCase::TraceCase(Random& random, Ask asked, Id nodes, double orders)
    : ask(asked), sketch(random_graph(random, nodes)), masses(nodes, 1) {
  // Each node hangs on an earlier one. The path at the end leaves each some absent edges.
  constexpr Id kPath = 3;
  sketch.nodes = nodes - kPath;
  std::erase_if(sketch.edges, [&](const Edge& edge) {
    return std::max(edge.source, edge.target) >= sketch.nodes;
  });
  sketch.path(draw(random, sketch.nodes), kPath);
  std::set<std::pair<Id, Id>> pairs;
  std::erase_if(sketch.edges, [&](const Edge& edge) {
    return edge.source == edge.target ||
           !pairs.insert(std::minmax(edge.source, edge.target)).second;
  });
  for (Edge& edge : sketch.edges) edge.weight = draw_magnitude(random, orders);
  if (ask == Ask::edges || ask == Ask::leaders || ask == Ask::lines)
    grounded = {draw(random, sketch.nodes)};
  if (ask == Ask::pinned) options.gain = draw_magnitude(random, orders);
  for (Id node = 0; node < sketch.nodes; ++node) {
    if (std::ranges::count(grounded, node) > 0) continue;
    if (has_leaders()) candidates.push_back({node, node, options.gain.value_or(kInfinite)});
    if (ask == Ask::edges && !pairs.contains(std::minmax(node, grounded[0])))
      candidates.push_back({grounded[0], node});
    for (Id other = 0; ask == Ask::ungrounded_any && other < node; ++other) {
      if (!pairs.contains({other, node})) candidates.push_back({other, node});
    }
  }
  if (ask != Ask::lines && ask != Ask::ungrounded_lines) return;
  constexpr int kLines = 9;
  std::vector<GivenEdges::Item>& list = options.candidate_edges.emplace().list;
  for (int line = 0; line < kLines; ++line) {
    const Id source = line < 2 && !grounded.empty() ? grounded[0] : draw(random, sketch.nodes);
    const Id target = (source + 1 + draw(random, sketch.nodes - 1)) % sketch.nodes;
    candidates.push_back({source, target, draw_magnitude(random, orders)});
    list.push_back({std::to_string(source), std::to_string(target), candidates.back().weight});
  }
}

void TraceCase::draw_masses(Random& random, double orders) {
  std::vector<GivenMasses::Item>& list = options.masses.emplace().list;
  for (Id node = 0; node < sketch.nodes; ++node) {
    masses[node] = node % 4 == 1 ? 0 : draw_magnitude(random, orders);
    list.push_back({std::to_string(node), masses[node]});
  }
}

void TraceCase::draw_prices(Random& random) {
  if (!options.candidate_edges) options.candidates.emplace();
  for (std::size_t place = 0; place < candidates.size(); ++place) {
    const double cost = candidates[place].cost = static_cast<double>(3 + draw(random, 5));
    if (options.candidate_edges) {
      options.candidate_edges->list[place].cost = cost;
    } else if (options.candidates) {
      options.candidates->labels.push_back(std::to_string(candidates[place].target));
      options.candidates->costs.push_back(cost);
    }
  }
  options.k.reset();
  options.budget = 10;
}

double TraceCase::trace(const DenseDesign& design) const {
  const bool is_centred = grounded.empty() && !has_leaders();
  std::vector<Id> fixed = is_centred ? std::vector<Id>{0} : grounded;
  Matrix matrix(sketch.nodes, std::vector<long double>(sketch.nodes));
  const auto add = [&](Id source, Id target, double weight) {
    if (std::isinf(weight)) return fixed.push_back(target);
    matrix[target][target] += weight;
    if (source == target) return;
    matrix[source][source] += weight;
    matrix[source][target] -= weight;
    matrix[target][source] -= weight;
  };
  for (const Edge& edge : sketch.edges) add(edge.source, edge.target, edge.weight);
  for (const DenseMove& move : design) add(move.source, move.target, move.weight);
  std::vector<Id> sources = fixed;
  for (const DenseMove& move : design) {
    if (move.source == move.target) sources.push_back(move.target);
  }
  if (!reach_all(matrix, sources)) return kInfinite;
  for (const Id node : fixed) {
    for (Id other = 0; other < sketch.nodes; ++other) matrix[node][other] = matrix[other][node] = 0;
    matrix[node][node] = 1;
  }
  invert(matrix);
  for (const Id node : fixed) matrix[node][node] = 0;
  // Without ground it is a sum of the resistances between all pairs.
  const long double total = std::reduce(masses.begin(), masses.end());
  long double sum = 0;
  for (Id node = 0; node < sketch.nodes; ++node) {
    if (!is_centred) sum += masses[node] * matrix[node][node];
    for (Id other = 0; is_centred && other < node; ++other)
      sum += masses[node] * masses[other] / total *
             (matrix[node][node] + matrix[other][other] - 2 * matrix[node][other]);
  }
  return static_cast<double>(sum);
}

double TraceCase::least_trace() const {
  DenseDesign design;
  const std::function<double(std::size_t, double)> search = [&](std::size_t first, double funds) {
    const bool is_full = std::ssize(design) == options.k;
    double least = is_full || options.budget ? trace(design) : kInfinite;
    for (std::size_t next = first; !is_full && next < candidates.size(); ++next) {
      if (candidates[next].cost > funds) continue;
      design.push_back(candidates[next]);
      least = std::min(least, search(next + 1, funds - candidates[next].cost));
      design.pop_back();
    }
    return least;
  };
  return search(0, options.budget.value_or(kInfinite));
}

double TraceCase::least_trace_after(DenseDesign design) const {
  double least = kInfinite;
  for (const DenseMove& move : candidates) {
    if (std::ranges::any_of(design, [&](const DenseMove& made) { return is_alike(made, move); }))
      continue;
    design.push_back(move);
    least = std::min(least, trace(design));
    design.pop_back();
  }
  return least;
}

Result TraceCase::run(const std::string& method, const Callbacks& callbacks) const {
  Options own = options;
  own.method = method;
  return (has_leaders() ? leaders : solve)(to_network(sketch), ground(grounded), own, callbacks);
}

std::string TraceCase::find_fault(const Result& result) const {
  std::vector<double> reported = traces_of(result);
  reported.insert(reported.begin(), result.trace_initial.value_or(0));
  reported.push_back(result.trace_final.value_or(0));
  const DenseDesign design = design_of(result);
  for (std::size_t step = 0; step < reported.size(); ++step) {
    DenseDesign made = design;
    made.resize(std::min(step, design.size()));
    const double exact = trace(made);
    const bool is_right = std::isinf(exact)
                              ? std::isinf(reported[step])
                              : std::abs(reported[step] - exact) <= result.confirmed_to * exact;
    if (!is_right)
      return fmt::format("{} reports {} after {} moves, to {}, but the trace is {}", result.method,
                         reported[step], made.size(), result.confirmed_to, exact);
  }
  if (result.lambda_final != 0 || result.upper_bound || result.lambda_lower)
    return "a field of λ is set";
  return {};
}

DenseDesign design_of(const Result& result) {
  DenseDesign design;
  for (const AddedEdge& edge : result.added)
    design.push_back({std::stoll(edge.source), std::stoll(edge.target), edge.weight});
  for (const Leader& leader : result.leaders.value_or(std::vector<Leader>())) {
    const Id node = std::stoll(leader.node);
    design.push_back({node, node, result.settings.options.gain.value_or(kInfinite)});
  }
  return design;
}

std::vector<double> traces_of(const Result& result) {
  std::vector<double> traces;
  const auto add = [&](const auto& step) { traces.push_back(step.trace.value_or(0)); };
  std::ranges::for_each(result.added, add);
  if (result.leaders) std::ranges::for_each(*result.leaders, add);
  return traces;
}

}  // namespace groundwire::test
