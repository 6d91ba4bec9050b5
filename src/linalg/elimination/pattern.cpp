#include "linalg/elimination/pattern.hpp"

#include <numeric>
#include <utility>

namespace groundwire::linalg {
namespace {

// Groups what `produce(emit)` emits by core node. Like parallel::exchange, it runs twice.
template <class T>
class Buckets {
 public:
  template <class Produce>
  Buckets(LocalIndex count, const Produce& produce) : starts_(count + 2) {
    produce([&](LocalIndex bucket, const T& /*item*/) { ++starts_[bucket + 2]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    items_.resize(starts_.back());
    produce([&](LocalIndex bucket, const T& item) { items_[starts_[bucket + 1]++] = item; });
  }

  std::span<const T> operator[](LocalIndex bucket) const {
    return {items_.data() + starts_[bucket], items_.data() + starts_[bucket + 1]};
  }

 private:
  std::vector<std::size_t> starts_;
  std::vector<T> items_;
};

struct SlotRange {
  LocalIndex begin = 0;
  LocalIndex end = 0;
};

// The core's couplings are its own edges, and a clique under each root of the elimination forest.
void add_core_columns(const Subdomain& domain, FactorPattern& pattern) {
  const LocalIndex first = pattern.eliminated;
  const LocalIndex count = pattern.size() - first;
  const Buckets<LocalIndex> edges(count, [&](const auto& emit) {
    for (const Subdomain::Coupling& edge : domain.couplings) {
      const auto [low, high] =
          std::minmax(pattern.position_of[edge.first], pattern.position_of[edge.second]);
      if (low >= first) emit(low - first, high);
    }
  });
  const Buckets<SlotRange> cliques(count, [&](const auto& emit) {
    for (LocalIndex root = 0; root < first; ++root) {
      if (pattern.column(root).front() < first) continue;
      const LocalIndex end = pattern.starts[root + 1];
      for (LocalIndex slot = pattern.starts[root]; slot + 1 < end; ++slot) {
        emit(pattern.rows[slot] - first, SlotRange{slot + 1, end});
      }
    }
  });

  std::vector<LocalIndex> last_column(count, kNoIndex);
  for (LocalIndex column = 0; column < count; ++column) {
    const auto add = [&](LocalIndex row) {
      if (std::exchange(last_column[row - first], column) != column) pattern.rows.push_back(row);
    };
    for (const LocalIndex row : edges[column]) add(row);
    for (const SlotRange& clique : cliques[column]) {
      for (LocalIndex slot = clique.begin; slot < clique.end; ++slot) add(pattern.rows[slot]);
    }
    std::sort(pattern.rows.begin() + pattern.starts.back(), pattern.rows.end());
    pattern.starts.push_back(narrow<LocalIndex>(pattern.rows.size()));
  }
}

}  // namespace

FactorPattern::FactorPattern(const Subdomain& domain, EliminationOrder order)
    : eliminated(static_cast<LocalIndex>(order.nodes.size())),
      owned(eliminated),
      node_at(std::move(order.nodes)),
      position_of(domain.size(), kNoIndex),
      starts(std::move(order.starts)),
      rows(std::move(order.neighbours)) {
  for (LocalIndex position = 0; position < eliminated; ++position) {
    position_of[node_at[position]] = position;
  }
  for (LocalIndex node = 0; node < domain.size(); ++node) {
    if (domain.kinds[node] == NodeKind::absent || position_of[node] != kNoIndex) continue;
    position_of[node] = size();
    node_at.push_back(node);
    if (node < domain.owned) ++owned;
  }
  for (LocalIndex position = 0; position < owned && !domain.masses.empty(); ++position)
    masses.push_back(domain.masses[node_at[position]]);
  for (LocalIndex& row : rows) row = position_of[row];
  for (LocalIndex position = 0; position < eliminated; ++position) {
    std::sort(rows.begin() + starts[position], rows.begin() + starts[position + 1]);
  }
  add_core_columns(domain, *this);
}

Entries FactorPattern::lay_out(const Subdomain& domain) const {
  Entries matrix{Values(size()), Values(rows.size())};
  for (LocalIndex position = 0; position < owned; ++position)
    matrix.by_position[position] = domain.ground[node_at[position]];
  for (const Subdomain::Coupling& edge : domain.couplings)
    matrix.by_slot[slot(position_of[edge.first], position_of[edge.second])] += edge.weight;
  return matrix;
}

}  // namespace groundwire::linalg
