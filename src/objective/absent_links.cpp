#include "objective/absent_links.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "graph/hash.hpp"

namespace groundwire::objective {
namespace {

struct LinkEnd {
  graph::Node node;
  double height;  // The potential, or its negative.
  double resistance;
  double cost;

  [[nodiscard]] auto order() const { return std::pair(-height, node.key); }
};

// What a selection's moves have used up.
struct Used {
  explicit Used(const Selection& selection) : funds(selection.limits().funds()) {
    for (const Move& move : selection.taken()) {
      pairs.insert(std::minmax(move.node, move.other));
      ++edges_at[move.node];
      ++edges_at[move.other];
      funds -= move.cost;
    }
  }

  std::set<std::pair<Address, Address>> pairs;
  std::map<Address, GlobalIndex> edges_at;
  double funds;
};

// Collective. The nodes with room for an edge that are highest by sign·potential, on all ranks.
std::vector<LinkEnd> highest_ends(const Candidates& candidates, const Used& used, double sign,
                                  const Values& potentials, const Values& resistances) {
  constexpr std::size_t kShortlist = 48;
  const graph::Graph& graph = candidates.graph().graph();
  const std::optional<GlobalIndex> cap = candidates.rules().most_for_each_node;
  std::vector<LinkEnd> ends;
  double floor = -linalg::kInfinity;
  const auto cut = [&] {
    if (ends.size() <= kShortlist) return;
    std::ranges::nth_element(ends, ends.begin() + kShortlist, {}, &LinkEnd::order);
    floor = ends[kShortlist].height;
    ends.resize(kShortlist);
  };
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    const double height = sign * potentials[node];
    if (height < floor || !candidates.may_be_linked(node)) continue;
    const Address address = graph.halo().address(node);
    const auto edges = used.edges_at.find(address);
    if ((cap && edges != used.edges_at.end() && edges->second >= *cap) ||
        (candidates.has_costs() && candidates.cost(node) > used.funds))
      continue;
    ends.push_back(
        {{graph.keys()[node], address}, height, resistances[node], candidates.cost(node)});
    if (ends.size() == 4 * kShortlist) cut();
  }
  cut();
  ends = candidates.comm().gather_everywhere(ends);
  cut();
  return ends;
}

}  // namespace

std::optional<Move> best_link_across(const Selection& selection, const Values& potentials,
                                     const Values& resistances) {
  const Candidates& candidates = selection.candidates();
  const parallel::Comm& comm = selection.comm();
  const graph::Graph& graph = candidates.graph().graph();
  const double weight = candidates.rules().weight;
  const Used used(selection);
  const std::vector<LinkEnd> lows = highest_ends(candidates, used, -1, potentials, resistances);
  parallel::Scored best;
  Move link;
  for (const LinkEnd& high : highest_ends(candidates, used, 1, potentials, resistances)) {
    const Address node = high.node.address;
    if (node.rank != comm.rank()) continue;
    std::set<Address> joined{node};
    for (const LocalIndex other : graph.neighbours(node.index))
      joined.insert(graph.halo().address(other));
    for (const LinkEnd& low : lows) {
      const Address other = low.node.address;
      const double cost = candidates.has_costs() ? high.cost + low.cost : 1;
      if (cost > used.funds || joined.contains(other) ||
          used.pairs.contains(std::minmax(node, other)))
        continue;
      const double drop = high.height + low.height;
      const double price = selection.is_priced() ? cost + 1e-3 * candidates.mean_cost() : 1;
      const parallel::Scored rival{
          drop * drop / (1 / weight + high.resistance + low.resistance) / price,
          static_cast<graph::Key>(graph::mix(high.node.key, low.node.key) / 2), node};
      if (!rival.beats(best)) continue;
      best = rival;
      link = {{node, other, weight}, cost};
    }
  }
  best = parallel::argmax(comm, best);
  if (best.address.index == kNoIndex) return std::nullopt;
  link = comm.broadcast(link, best.address.rank);
  // If the sample has it the other way round, the selection must see that this line is taken.
  const Move turned{{link.other, link.node, weight}, link.cost};
  return comm.any(candidates.find(turned) != kNoIndex) ? turned : link;
}

}  // namespace groundwire::objective
