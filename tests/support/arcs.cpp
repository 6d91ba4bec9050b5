#include "support/arcs.hpp"

#include <algorithm>
#include <map>

#include "support/world.hpp"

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

Rows rows_of(Arcs arcs, const std::vector<Id>& grounded) {
  std::erase_if(arcs,
                [&](const Edge& arc) { return std::ranges::count(grounded, arc.target) > 0; });
  std::map<Id, std::size_t> places;
  for (const Edge& arc : arcs) places.try_emplace(arc.target, places.size());
  Rows rows(places.size(), std::vector<long double>(places.size() + 1));
  for (const auto& [source, target, weight] : arcs) {
    if (source != target)
      rows[places[target]][places.contains(source) ? places[source] : places.size()] += weight;
  }
  return rows;
}

}  // namespace

Network weighted_network(const Arcs& arcs, bool is_directed) {
  Arcs mine;
  for (std::size_t i = world().rank(); i < arcs.size(); i += world().size())
    mine.push_back(arcs[i]);
  return Network::from_edges(session(), mine, {.weighted = true, .directed = is_directed});
}

bool lambda_exceeds(const Arcs& arcs, const std::vector<Id>& grounded, double floor) {
  return has_positive_pivots(rows_of(arcs, grounded), floor);
}

double dense_lambda(const Arcs& arcs, const std::vector<Id>& grounded) {
  const Rows rows = rows_of(arcs, grounded);
  if (!has_positive_pivots(rows, 0)) return 0;
  long double low = 0;
  long double high = 0;
  for (const auto& row : rows) high = std::max(high, row.back());
  while (high - low > 1e-10 * high) {
    const long double middle = (low + high) / 2;
    (has_positive_pivots(rows, middle) ? low : high) = middle;
  }
  return static_cast<double>(high);
}

}  // namespace groundwire::test
