#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "linalg/elimination/order.hpp"

namespace groundwire::linalg {

/// A subdomain from which nodes are being eliminated, to try out an order. Its pattern is exact.
/// Its weights and masses only guide the choice, and are rough.
///
/// Eliminating a node appends the new edges to its neighbours' lists without a search. A list is
/// tidied when it is read or full, so the cost does not depend on the neighbours' degrees.
class EliminationGraph {
 public:
  /// No node is eliminated whose mass ratio, its mass over its pivot, exceeds the limit.
  EliminationGraph(const Subdomain& domain, double mass_ratio_limit);

  [[nodiscard]] bool is_free(LocalIndex node) const { return kinds_[node] == NodeKind::free; }
  /// A lower bound on a free node's degree, at no cost.
  [[nodiscard]] LocalIndex least_degree(LocalIndex node) const { return lists_[node].least_degree; }
  /// How many entries have been appended to lists.
  [[nodiscard]] double work() const { return work_; }

  /// Eliminates a free node, unless it has no neighbour, too many or too high a mass ratio, and
  /// appends it to the order. Up to `most_twins` of its neighbours that have no others go with it.
  bool try_eliminate(LocalIndex node, LocalIndex degree_limit, std::size_t most_twins,
                     EliminationOrder& order);

  /// An estimate of the off-diagonal nonzeros that remain. Tidies every list that needs it.
  double estimate_nonzeros();

 private:
  struct Entry {
    LocalIndex node;
    float weight;
  };
  struct List {
    std::size_t start = 0;
    LocalIndex size = 0;
    LocalIndex capacity = 0;
    LocalIndex least_degree = 0;
    float ground = 0;
    float mass = 1;
    std::uint8_t tenancies = 1;  // Its entries in tenants_. Each move makes it half as large again.
    bool is_tidy = true;
  };
  /// A node and its twins, taken as one rigid node. Its neighbours are in clique_.
  struct Group {
    float ground = 0;
    float mass = 0;
    float pivot = 0;
  };

  /// An interface node's neighbours matter only for the estimate, so only a sample of them keep
  /// any.
  [[nodiscard]] bool has_list(LocalIndex node) const;
  std::span<const Entry> neighbours(LocalIndex node);
  void remove(LocalIndex node);
  void tidy(List& list);
  void collect_garbage(std::size_t more);
  void make_room(LocalIndex node, LocalIndex more);
  Group alone(LocalIndex node);
  [[nodiscard]] bool is_light(const Group& group) const {
    return group.mass <= mass_ratio_limit_ * group.pivot;
  }
  [[nodiscard]] bool is_in_clique(LocalIndex node) const;
  void take_twins(LocalIndex node, std::size_t most, Group& group);
  void connect_clique(const Group& group);

  double mass_ratio_limit_;
  double work_ = 0;
  std::vector<NodeKind> kinds_;  // Eliminated nodes are absent.
  std::vector<List> lists_;
  std::vector<Entry> pool_;
  std::vector<LocalIndex> tenants_;  // Whose lists lie in the pool, or lay there, in order.
  std::vector<LocalIndex> place_;    // Scratch: where a node was last put in clique_.
  // The weights of the list that is being tidied, by node. It is 0 for a node that has not come
  // yet, and never for one that is eliminated.
  std::vector<float> sums_;
  std::vector<Entry> clique_;
  std::vector<LocalIndex> twins_;
};

}  // namespace groundwire::linalg
