// Multiple minimum degree (Liu, 1985) with a degree limit that rises in levels. The order is
// then cut back to the level that left the cheapest core. Each rank finds its own: going deeper
// removes cliques on one, while it only fills in between hubs on another.
#include <array>
#include <limits>
#include <utility>

#include "linalg/elimination/elimination_graph.hpp"

namespace groundwire::linalg {
namespace {

constexpr std::array<LocalIndex, 15> kDegreeLimits = {3,  4,  6,  8,   12,  16,  24, 32,
                                                      48, 64, 96, 128, 192, 256, 384};
// Up to this degree no two neighbours go in one round, which keeps masses even and the
// elimination forest shallow. Above it, cliques must be able to go at once.
constexpr LocalIndex kIndependentUpTo = 8;
// A level ends when a round takes less than this part of the nodes that wait.
constexpr std::size_t kLeastYield = 50;
// A level is first tried on one of so many nodes, if at least that many wait.
constexpr std::size_t kNodesPerSample = 8;
constexpr std::size_t kLeastSampled = 20'000;
// An iteration spends as long on a row as on this many nonzeros.
constexpr double kRowCost = 12;
// A core may grow for a level or two before it shrinks again, as cliques form and then go.
constexpr double kTolerableGrowth = 1.15;
// An append while ordering and an update while factoring cost this much of what a nonzero of the
// core costs in one solve.
constexpr double kAppendCost = 0.4;
constexpr double kUpdateCost = 0.1;
// Without hubs, our own multigrid makes a solve so many times as fast as that.
constexpr double kSpeedWithoutHubs = 2;
// Bounds the time and memory of a level that turns out badly.
constexpr double kMostAppendsPerEdge = 100;

class Eliminator {
 public:
  Eliminator(const Subdomain& domain, double mass_ratio_limit, std::size_t least_core)
      : graph_(domain, mass_ratio_limit),
        least_core_(least_core),
        most_work_(kMostAppendsPerEdge * static_cast<double>(domain.couplings.size())),
        is_touched_(domain.size()) {
    for (LocalIndex node = 0; node < domain.owned; ++node) {
      if (domain.kinds[node] == NodeKind::free) waiting_.push_back(node);
      if (domain.kinds[node] != NodeKind::absent) ++all_rows_;
    }
    order_.nodes.reserve(waiting_.size());
    order_.starts.reserve(waiting_.size() + 1);
    order_.neighbours.reserve(2 * domain.couplings.size());
  }

  /// Whether the round was worth its pass over the nodes.
  bool run_round(LocalIndex degree_limit) {
    std::fill(is_touched_.begin(), is_touched_.end(), false);
    const std::size_t waited = waiting_.size();
    std::erase_if(waiting_, [&](LocalIndex node) {
      return !graph_.is_free(node) || try_eliminate(node, degree_limit);
    });
    return (waited - waiting_.size()) * kLeastYield > waited;
  }

  /// The same for the first few of the nodes, if there are many. Whether enough of them went
  /// to judge the level by.
  bool run_part_of_round(LocalIndex degree_limit) {
    const std::size_t before = eliminated();
    if (waiting_.size() < kLeastSampled) return false;
    std::fill(is_touched_.begin(), is_touched_.end(), false);
    for (const LocalIndex node : std::span(waiting_).first(waiting_.size() / kNodesPerSample)) {
      if (graph_.is_free(node)) try_eliminate(node, degree_limit);
    }
    return (eliminated() - before) * kLeastYield * kNodesPerSample > waiting_.size();
  }

  /// Whether a good part of the nodes is left, so that a level costs more than a pass over them
  /// all.
  [[nodiscard]] bool is_shallow() const { return 4 * rows() > all_rows_; }
  [[nodiscard]] std::size_t eliminated() const { return order_.nodes.size(); }
  double core_cost() { return graph_.estimate_nonzeros() + kRowCost * static_cast<double>(rows()); }
  [[nodiscard]] double elimination_cost() const {
    return kAppendCost * graph_.work() + kUpdateCost * updates_;
  }

  EliminationOrder first(std::size_t count) && {
    order_.nodes.resize(count);
    order_.starts.resize(count + 1);
    order_.neighbours.resize(order_.starts.back());
    return std::move(order_);
  }

 private:
  [[nodiscard]] std::size_t rows() const { return all_rows_ - eliminated(); }

  bool try_eliminate(LocalIndex node, LocalIndex degree_limit) {
    const bool goes_alone = degree_limit <= kIndependentUpTo;
    if ((goes_alone && is_touched_[node]) || graph_.least_degree(node) > degree_limit ||
        rows() <= least_core_ || graph_.work() > most_work_) {
      return false;
    }
    const std::size_t before = eliminated();
    if (!graph_.try_eliminate(node, degree_limit, goes_alone ? 0 : rows() - least_core_ - 1,
                              order_)) {
      return false;
    }
    for (std::size_t turn = before; turn < eliminated(); ++turn) {
      const double degree = order_.starts[turn + 1] - order_.starts[turn];
      updates_ += degree * degree / 2;
    }
    if (!goes_alone) return true;
    for (const LocalIndex neighbour : std::span(order_.neighbours).subspan(order_.starts[before])) {
      is_touched_[neighbour] = true;
    }
    return true;
  }

  EliminationGraph graph_;
  std::size_t least_core_;
  double most_work_;
  double updates_ = 0;
  std::size_t all_rows_ = 0;
  std::vector<bool> is_touched_;  // By an elimination in this round.
  std::vector<LocalIndex> waiting_;
  EliminationOrder order_;
};

// The same elimination with each subtree of its forest in one stretch of memory. Within a stretch
// the rounds stay in order, for runs of one degree suit the branch predictor.
EliminationOrder group_by_subtree(const EliminationOrder& order, LocalIndex all_nodes) {
  constexpr LocalIndex kStretch = 2048;
  const auto count = static_cast<LocalIndex>(order.nodes.size());
  const auto neighbours = [&](LocalIndex turn) {
    return std::span(order.neighbours)
        .subspan(order.starts[turn], order.starts[turn + 1] - order.starts[turn]);
  };
  std::vector<LocalIndex> turn_of(all_nodes, count);
  for (LocalIndex turn = 0; turn < count; ++turn) turn_of[order.nodes[turn]] = turn;
  std::vector<LocalIndex> parent(count, count);
  std::vector<LocalIndex> cursor(count + 1, 1);  // First the size of each subtree.
  for (LocalIndex turn = 0; turn < count; ++turn) {
    for (const LocalIndex node : neighbours(turn))
      parent[turn] = std::min(parent[turn], turn_of[node]);
    cursor[parent[turn]] += cursor[turn];
  }
  // Hand out places in postorder from the top down; a cursor is the end of what is left to give.
  std::vector<LocalIndex>& stretch = parent;
  cursor[count] = count;
  for (LocalIndex turn = count; turn-- > 0;) {
    const LocalIndex place = cursor[parent[turn]] - 1;
    cursor[parent[turn]] -= std::exchange(cursor[turn], place);
    stretch[turn] = place / kStretch;
  }

  std::vector<LocalIndex> filled(count / kStretch + 1);
  std::vector<LocalIndex>& old_turn = cursor;
  for (LocalIndex turn = 0; turn < count; ++turn) {
    old_turn[stretch[turn] * kStretch + filled[stretch[turn]]++] = turn;
  }
  EliminationOrder grouped;
  grouped.nodes.reserve(all_nodes);
  grouped.starts.reserve(all_nodes + 1);
  grouped.neighbours.reserve(order.neighbours.size());
  for (const LocalIndex turn : std::span(old_turn).first(count)) {
    grouped.nodes.push_back(order.nodes[turn]);
    for (const LocalIndex node : neighbours(turn)) grouped.neighbours.push_back(node);
    grouped.starts.push_back(static_cast<LocalIndex>(grouped.neighbours.size()));
  }
  return grouped;
}

EliminationOrder eliminate_by_levels(const Subdomain& domain, const Depth& depth,
                                     const Tuning& tuning) {
  Eliminator eliminator(domain, depth.mass_ratio_limit, tuning.least_core_rows);
  for (const LocalIndex degree_limit : {1, 2, 2}) eliminator.run_round(degree_limit);
  const double solves =
      static_cast<double>(depth.solves) / (depth.expects_cliques ? 1 : kSpeedWithoutHubs);
  const auto cost_now = [&] {
    return eliminator.core_cost() + eliminator.elimination_cost() / solves;
  };
  double least_cost = std::numeric_limits<double>::infinity();
  std::size_t best_count = 0;
  for (const LocalIndex degree_limit : kDegreeLimits) {
    // Where no cliques are to be waited for, a part of a round shows whether the level will pay.
    if (!depth.expects_cliques && degree_limit > kDegreeLimits[1] && eliminator.is_shallow() &&
        eliminator.run_part_of_round(degree_limit) && cost_now() >= least_cost)
      break;
    while (eliminator.run_round(degree_limit)) {
    }
    const double cost = cost_now();
    if (cost > (depth.expects_cliques ? kTolerableGrowth : 1) * least_cost) break;
    if (cost >= least_cost) continue;
    least_cost = cost;
    best_count = eliminator.eliminated();
  }
  return std::move(eliminator).first(best_count);
}

}  // namespace

EliminationOrder order_by_degree(const Subdomain& domain, const Depth& depth,
                                 const Tuning& tuning) {
  return group_by_subtree(eliminate_by_levels(domain, depth, tuning), domain.size());
}

}  // namespace groundwire::linalg
