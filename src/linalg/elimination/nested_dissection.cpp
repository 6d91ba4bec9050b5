#include <metis.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "linalg/elimination/order.hpp"
#include "parallel/metis.hpp"

namespace groundwire::linalg {
namespace {

using Lists = std::vector<std::vector<LocalIndex>>;

Lists distinct_neighbours(const Subdomain& whole) {
  Lists neighbours(whole.size());
  for (const Subdomain::Coupling& edge : whole.couplings) {
    neighbours[edge.first].push_back(edge.second);
    neighbours[edge.second].push_back(edge.first);
  }
  std::vector<LocalIndex> last_seen_by(whole.size(), kNoIndex);
  for (LocalIndex node = 0; node < whole.size(); ++node) {
    std::erase_if(neighbours[node], [&](LocalIndex other) {
      return std::exchange(last_seen_by[other], node) == node;
    });
  }
  return neighbours;
}

// Each node's turn.
std::vector<idx_t> dissect(const Lists& neighbours) {
  std::vector<idx_t> starts{0};
  std::vector<idx_t> heads;
  for (const std::vector<LocalIndex>& list : neighbours) {
    heads.insert(heads.end(), list.begin(), list.end());
    starts.push_back(narrow<idx_t>(heads.size()));
  }
  std::vector<idx_t> turns(neighbours.size());
  std::iota(turns.begin(), turns.end(), 0);
  if (heads.empty()) return turns;
  std::vector<idx_t> nodes(neighbours.size());
  auto count = narrow<idx_t>(neighbours.size());
  parallel::call_metis([&] {
    return METIS_NodeND(&count, starts.data(), heads.data(), nullptr, nullptr, nodes.data(),
                        turns.data());
  });
  return turns;
}

}  // namespace

std::optional<EliminationOrder> order_by_dissection(const Subdomain& whole, const Tuning& tuning) {
  // A node's list gains those of its children in the elimination forest.
  Lists neighbours = distinct_neighbours(whole);
  const std::vector<idx_t> turns = dissect(neighbours);
  std::vector<LocalIndex> nodes(whole.size());
  for (LocalIndex node = 0; node < whole.size(); ++node) nodes[turns[node]] = node;

  EliminationOrder order;
  std::vector<LocalIndex> last_seen_by(whole.size(), kNoIndex);
  double updates = 0;
  for (const LocalIndex node : nodes) {
    std::vector<LocalIndex> later = std::move(neighbours[node]);
    std::erase_if(later, [&](LocalIndex other) {
      return turns[other] <= turns[node] || std::exchange(last_seen_by[other], node) == node;
    });
    if (later.empty()) continue;
    order.nodes.push_back(node);
    order.neighbours.insert(order.neighbours.end(), later.begin(), later.end());
    order.starts.push_back(narrow<LocalIndex>(order.neighbours.size()));
    updates += static_cast<double>(later.size() * later.size()) / 2;
    if (order.starts.back() > tuning.most_gathered_factor || updates > tuning.most_gathered_updates)
      return std::nullopt;
    const LocalIndex parent =
        std::ranges::min(later, {}, [&](LocalIndex other) { return turns[other]; });
    neighbours[parent].insert(neighbours[parent].end(), later.begin(), later.end());
  }
  return order;
}

}  // namespace groundwire::linalg
