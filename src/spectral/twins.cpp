#include "spectral/twins.hpp"

#include <algorithm>
#include <tuple>

#include "graph/hash.hpp"
#include "parallel/phase.hpp"

namespace groundwire::spectral {
namespace {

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

}  // namespace

Twins::Twins(const graph::GroundedGraph& grounded, std::span<const Move> moves,
             const Tuning& tuning) {
  const parallel::LoggedPhase phase("GwTwins");
  const graph::Graph& graph = grounded.graph();
  const parallel::Comm& comm = graph.comm();
  std::vector<bool> is_touched(graph.owned());
  for (const Move& move : moves) {
    if (move.is_at(comm.rank())) is_touched[move.node.index] = true;
    if (move.is_link() && move.other.rank == comm.rank()) is_touched[move.other.index] = true;
  }
  // Twins are all joined to each other, and then alike with themselves counted, or not at all.
  std::vector<Signed> signatures;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (graph.degree(node) < tuning.least_twin_degree || !grounded.is_follower(node) ||
        is_touched[node])
      continue;
    std::uint64_t open = 0;
    for (const LocalIndex other : graph.neighbours(node)) open += graph::mix(other);
    signatures.push_back({open, graph.keys()[node], node});
    signatures.push_back({open + graph::mix(node), graph.keys()[node], node});
  }
  std::ranges::sort(signatures, {},
                    [](const Signed& item) { return std::pair(item.signature, item.key); });

  std::vector<LocalIndex> copies(graph.owned(), 1);
  TwinTest test(graph);
  double merged_arcs = 0;
  for (auto first = signatures.begin(), end = first; first != signatures.end(); first = end) {
    end = std::find_if(first, signatures.end(),
                       [&](const Signed& item) { return item.signature != first->signature; });
    if (end - first < 3) continue;
    const std::size_t start = members_.size();
    test.set_first(members_.emplace_back(first->node));
    for (const Signed& item : std::span(first + 1, end)) {
      if (copies[item.node] == 1 && test.holds(item.node)) members_.push_back(item.node);
    }
    const std::span rest = std::span(members_).subspan(start + 1);
    for (const LocalIndex node : rest) copies[node] = node == rest.front() ? rest.size() : 0;
    if (rest.size() < 2) members_.resize(start);
    if (!rest.empty())
      merged_arcs += static_cast<double>(rest.size() - 1) * graph.degree(first->node);
  }
  if (comm.sum(merged_arcs) <= tuning.least_twin_part * 2 * static_cast<double>(grounded.edges())) {
    members_ = {};
    return;
  }
  graph.halo().copy_to_ghosts(copies);
  copies_ = std::move(copies);
  copies_.push_back(1);  // So that it is not empty on a rank without nodes.
}

bool Twins::allows(const parallel::Comm& comm, const Move& move) const {
  const auto is_merged = [&](Address node) {
    return node.rank == comm.rank() && node.index != kNoIndex && copies_[node.index] != 1;
  };
  return empty() || !comm.any(is_merged(move.node) || is_merged(move.other));
}

void Twins::spread(const GroundedMatrix& matrix, Values& vector) const {
  for (auto first = members_.begin(); first != members_.end();) {
    const std::span rest(first + 1, copies_[first[1]]);
    double entry = vector[rest.front()];
    // An untouched first differs from the rest only by the solver's error, which would break the
    // tie.
    if (matrix.diagonal()[*first] == matrix.diagonal()[rest.front()]) {
      entry += (vector[*first] - entry) / static_cast<double>(rest.size() + 1);
      vector[*first] = entry;
    }
    for (const LocalIndex node : rest) vector[node] = entry;
    first += std::ssize(rest) + 1;
  }
}

}  // namespace groundwire::spectral
