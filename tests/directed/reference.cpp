#include "directed/reference.hpp"

#include <algorithm>

namespace groundwire::test {
namespace {

using Rows = std::vector<std::vector<long double>>;

// Each row's last entry is its ground.
bool has_positive_pivots(Rows rows, long double shift) {
  for (auto& row : rows) row.back() -= shift;
  for (std::size_t turn = 0; turn < rows.size(); ++turn) {
    long double pivot = 0;
    std::vector<std::size_t> columns;
    for (std::size_t column = turn + 1; column <= rows.size(); ++column) {
      pivot += rows[turn][column];
      if (rows[turn][column] != 0) columns.push_back(column);
    }
    if (pivot <= 0) return false;
    for (std::size_t row = turn + 1; row < rows.size(); ++row) {
      if (rows[row][turn] == 0) continue;
      for (const std::size_t column : columns)
        rows[row][column] += rows[row][turn] / pivot * rows[turn][column];
    }
  }
  return true;
}

std::vector<Id> ids_of(const std::vector<std::string>& labels) {
  std::vector<Id> ids(labels.size());
  std::ranges::transform(labels, ids.begin(), [](const auto& label) { return std::stoll(label); });
  return ids;
}

}  // namespace

Network weighted_network(const Arcs& arcs, bool is_directed) {
  Arcs mine;
  for (std::size_t i = world().rank(); i < arcs.size(); i += world().size())
    mine.push_back(arcs[i]);
  return Network::from_edges(session(), mine, {.weighted = true, .directed = is_directed});
}

void add_block(Arcs& arcs, Random& random, Id first, Id nodes, Id chords) {
  for (Id node = 0; node < nodes; ++node)
    arcs.push_back({first + node, first + (node + 1) % nodes});
  for (Id chord = 0; chord < chords; ++chord)
    arcs.push_back({first + draw(random, nodes), first + draw(random, nodes)});
}

double dense_lambda(Arcs arcs, const std::vector<Id>& grounded) {
  std::erase_if(arcs, [&](const Edge& arc) {
    return arc.source == arc.target || std::ranges::count(grounded, arc.target) > 0;
  });
  std::map<Id, std::size_t> places;
  for (const Edge& arc : arcs) places.try_emplace(arc.target, places.size());
  Rows rows(places.size(), std::vector<long double>(places.size() + 1));
  long double high = 0;
  for (const auto& [source, target, weight] : arcs) {
    rows[places[target]][places.contains(source) ? places[source] : places.size()] += weight;
    high += weight;
  }
  if (!has_positive_pivots(rows, 0)) return 0;
  long double low = 0;
  while (high - low > 1e-10 * high) {
    const long double middle = (low + high) / 2;
    (has_positive_pivots(rows, middle) ? low : high) = middle;
  }
  return static_cast<double>(high);
}

void expect_right(Arcs arcs, const Result& result) {
  if (!world().is_root()) return;
  std::vector<Id> grounded = ids_of(result.grounded);
  const auto expect_within = [&](double found, double epsilon) {
    const double lambda = dense_lambda(arcs, grounded);
    EXPECT_GE(found, lambda * (1 - 1e-9)) << result.method;
    EXPECT_LE(found, lambda * (1 + epsilon + 1e-9)) << result.method;
  };
  expect_within(result.lambda_initial, 1e-6);
  for (const AddedEdge& arc : result.added) {
    arcs.push_back({std::stoll(arc.source), std::stoll(arc.target), arc.weight});
    expect_within(arc.lambda, result.settings.options.epsilon);
  }
  for (const Leader& leader : result.leaders.value_or(std::vector<Leader>())) {
    const std::optional<double> gain = result.settings.options.gain;
    gain ? arcs.push_back({-1, std::stoll(leader.node), *gain})
         : grounded.push_back(std::stoll(leader.node));
    expect_within(leader.lambda, result.settings.options.epsilon);
  }
  expect_within(result.lambda_final, 1e-6);
}

Result solve_and_check(const Arcs& arcs, const Options& options) {
  Result result = solve(directed_network(arcs), ground({0}), options);
  expect_right(arcs, result);
  return result;
}

}  // namespace groundwire::test
