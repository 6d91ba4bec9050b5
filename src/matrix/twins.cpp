#include "matrix/twins.hpp"

#include <algorithm>
#include <tuple>

#include "graph/hash.hpp"
#include "parallel/phase.hpp"

namespace groundwire::matrix {
namespace {

// A move at a merged node costs a new ordering, so a large class keeps several apart.
constexpr GlobalIndex kMembersForEachApart = 8;

struct Signed {
  std::uint64_t signature;
  graph::Key key;
  LocalIndex node;
};

// Tests nodes against one, edge by edge, so that no hash is trusted.
class TwinTest {
 public:
  explicit TwinTest(const graph::Graph& graph) : graph_(graph), weights_(graph.known()) {}

  void set_first(LocalIndex node) {
    if (first_ != kNoIndex)
      graph_.for_each_edge(first_, [&](LocalIndex other, double) { weights_[other] = 0; });
    graph_.for_each_edge(first_ = node,
                         [&](LocalIndex other, double weight) { weights_[other] = weight; });
  }

  [[nodiscard]] bool holds(LocalIndex node) const {
    bool is_same = graph_.degree(node) == graph_.degree(first_);
    graph_.for_each_edge(node, [&](LocalIndex other, double weight) {
      is_same &= other == first_ || weights_[other] == weight;
    });
    return is_same;
  }

 private:
  const graph::Graph& graph_;
  Values weights_;
  LocalIndex first_ = kNoIndex;
};

// Sorted, so that likely twins follow each other in label order.
std::vector<Signed> sign_followers(const graph::GroundedGraph& grounded,
                                   std::span<const Update> updates, const Tuning& tuning) {
  const graph::Graph& graph = grounded.graph();
  const parallel::Comm& comm = graph.comm();
  std::vector<bool> is_touched(graph.owned());
  for (const Update& update : updates) {
    if (update.is_at(comm.rank())) is_touched[update.node.index] = true;
    if (update.is_link() && update.other.rank == comm.rank()) is_touched[update.other.index] = true;
  }
  // Twins are all joined to each other, and then alike with themselves counted, or not at all.
  std::vector<Signed> signatures;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (graph.degree(node) < tuning.least_twin_degree || !grounded.is_follower(node) ||
        is_touched[node] || grounded.is_pinned(node))
      continue;
    std::uint64_t open = 0;
    for (const LocalIndex other : graph.neighbours(node)) open += graph::mix(other);
    signatures.push_back({open, graph.keys()[node], node});
    signatures.push_back({open + graph::mix(node), graph.keys()[node], node});
  }
  std::ranges::sort(signatures, {},
                    [](const Signed& item) { return std::pair(item.signature, item.key); });
  return signatures;
}

}  // namespace

Twins::Twins(const graph::GroundedGraph& grounded, std::span<const Update> updates,
             GlobalIndex expected_updates, const Tuning& tuning) {
  const parallel::LoggedPhase phase("GwTwins");
  const graph::Graph& graph = grounded.graph();
  const parallel::Comm& comm = graph.comm();
  const std::vector<Signed> signatures = sign_followers(grounded, updates, tuning);
  std::vector<LocalIndex> copies(graph.owned(), 1);
  TwinTest test(graph);
  double merged_arcs = 0;
  for (auto first = signatures.begin(), end = first; first != signatures.end(); first = end) {
    end = std::find_if(first, signatures.end(),
                       [&](const Signed& item) { return item.signature != first->signature; });
    if (end - first < 3) continue;
    std::vector<LocalIndex> members{first->node};
    test.set_first(first->node);
    for (const Signed& item : std::span(first + 1, end)) {
      if (copies[item.node] == 1 && grounded.mass(item.node) == grounded.mass(first->node) &&
          test.holds(item.node))
        members.push_back(item.node);
    }
    if (members.size() < 3) continue;
    const auto border = members.begin() + 1 +
                        std::min(expected_updates, std::ssize(members) / kMembersForEachApart);
    const std::vector<LocalIndex>& merged =
        classes_.emplace_back(Class{{members.begin(), border}, {border, members.end()}}).merged;
    for (const LocalIndex node : merged) copies[node] = node == merged.front() ? merged.size() : 0;
    merged_arcs += static_cast<double>(merged.size() - 1) * graph.degree(first->node);
  }
  if (comm.sum(merged_arcs) <= tuning.least_twin_part * 2 * static_cast<double>(grounded.edges())) {
    classes_ = {};
    return;
  }
  const parallel::LoggedPhase merging("GwMergeTwins");
  graph.halo().copy_to_ghosts(copies);
  copies_ = std::move(copies);
  copies_.push_back(1);  // So that it is not empty on a rank without nodes.
}

GlobalIndex Twins::count_among(std::span<const LocalIndex> nodes) const {
  if (empty()) return 0;
  const GlobalIndex merged =
      std::ranges::count_if(nodes, [&](LocalIndex node) { return copies_[node] != 1; });
  return merged + merged / (kMembersForEachApart - 1);
}

bool Twins::allows(const parallel::Comm& comm, const Update& update) const {
  const auto is_merged = [&](Address node) {
    return node.rank == comm.rank() && node.index != kNoIndex && copies_[node.index] != 1;
  };
  return empty() || !comm.any(is_merged(update.node) || is_merged(update.other));
}

void Twins::spread(const Pencil& pencil, Values& vector) const {
  for (const auto& [apart, merged] : classes_) {
    // These differ from the merged ones only by the solver's error, which would break their ties.
    const auto is_untouched = [&, first = merged.front()](LocalIndex node) {
      return pencil.diagonal()[node] == pencil.diagonal()[first];
    };
    auto count = static_cast<double>(merged.size());
    double mean = vector[merged.front()];
    for (const LocalIndex node : apart) {
      if (is_untouched(node)) mean += (vector[node] - mean) / ++count;
    }
    for (const LocalIndex node : apart) vector[node] = is_untouched(node) ? mean : vector[node];
    for (const LocalIndex node : merged) vector[node] = mean;
  }
}

}  // namespace groundwire::matrix
