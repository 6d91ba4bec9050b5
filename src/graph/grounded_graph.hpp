#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "graph/network.hpp"

namespace groundwire::graph {

struct Circuits;

enum class Role : std::uint8_t { follower, grounded, left_out };

/// What is solved of a network, and how its given nodes lead.
struct Scope {
  /// The components that the given nodes reach; those and the largest; or all.
  enum class Kept { reached, largest, all };

  Kept kept = Kept::reached;
  /// With it the given nodes are pinned: they stay followers, with this much more ground.
  std::optional<double> gain{};
  /// In a directed graph, nothing but the given nodes' strong components counts as reached.
  bool is_strong = false;
};

/// The graph that is solved: a network's grounded nodes and the components in its scope.
class GroundedGraph {
 public:
  /// Collective. `grounded` are distinct nodes, or none, of the network, which must outlive this.
  /// `joined` are edges between the network's nodes, which become part of the graph.
  GroundedGraph(const Network& network, std::span<const Key> grounded,
                std::span<const NewEdge> joined = {}, const Scope& scope = {});

  /// Collective. The same nodes in the same roles, on Graph::with_weights. Its counts of nodes and
  /// edges stay as they were. This one's network must outlive it.
  [[nodiscard]] GroundedGraph with_weights(std::span<const NewEdge> edges) const;

  [[nodiscard]] const Graph& graph() const { return *graph_; }
  [[nodiscard]] const parallel::Comm& comm() const { return graph_->comm(); }
  /// In label order.
  [[nodiscard]] std::span<const Node> grounded() const { return grounded_; }
  [[nodiscard]] bool is_grounded(Key key) const;
  /// In label order.
  [[nodiscard]] std::span<const Node> pinned() const { return pinned_; }
  /// For an owned node.
  [[nodiscard]] bool is_pinned(LocalIndex node) const {
    return !pinned_.empty() && is_pinned_[node];
  }
  /// Of each pinned node.
  [[nodiscard]] double gain() const { return gain_; }

  /// By owned node, and none negative. Without them, each follower has the mass 1.
  void set_masses(std::vector<double> masses) {
    masses_ = std::make_shared<const std::vector<double>>(std::move(masses));
  }
  [[nodiscard]] bool has_masses() const { return masses_ != nullptr; }
  /// Of an owned node.
  [[nodiscard]] double mass(LocalIndex node) const { return masses_ ? (*masses_)[node] : 1; }

  void set_circuits(std::shared_ptr<const Circuits> circuits) { circuits_ = std::move(circuits); }
  /// Those that can fail. Null unless the run is about outages.
  [[nodiscard]] const Circuits* circuits() const { return circuits_.get(); }

  // These two are for owned nodes and ghosts.
  [[nodiscard]] Role role(LocalIndex node) const { return roles_[node]; }
  [[nodiscard]] bool is_follower(LocalIndex node) const { return roles_[node] == Role::follower; }

  /// How many grounded nodes are next to an owned node; in a directed graph, have an arc to it.
  [[nodiscard]] LocalIndex grounded_degree(LocalIndex node) const {
    return grounded_degrees_[node];
  }
  /// The grounded nodes next to an owned node, as places in grounded().
  [[nodiscard]] std::vector<LocalIndex> grounded_neighbours(LocalIndex node) const;

  /// How many components have no grounded or pinned node.
  [[nodiscard]] GlobalIndex floating() const { return floating_; }
  /// An owned follower's component, by its least key, if it is one of those.
  [[nodiscard]] std::optional<Key> floating_component(LocalIndex node) const {
    return floating_ > 0 ? floating_components_[node] : std::nullopt;
  }

  // Counts over all ranks, without what is left out.
  [[nodiscard]] GlobalIndex nodes() const { return nodes_; }
  [[nodiscard]] GlobalIndex edges() const { return edges_; }
  [[nodiscard]] GlobalIndex followers() const { return nodes_ - std::ssize(grounded_); }
  /// In a directed graph, those that have lost an arc from a node that is left out.
  [[nodiscard]] GlobalIndex deprived_followers() const { return deprived_followers_; }
  /// The largest rank's share of the Laplacian's nonzeros, over the mean.
  [[nodiscard]] double imbalance() const { return imbalance_; }

 private:
  void measure(const std::vector<bool>& kept);
  void count_deprived(const std::vector<bool>& kept, std::span<const Key> grounded);
  void assign_roles(const std::vector<bool>& kept, std::span<const Key> grounded);
  void count_grounded_neighbours();
  void pin(std::span<const Key> pinned, double gain);
  void find_floating(const Components& components, std::span<const Key> reached);

  const Graph* graph_;
  std::shared_ptr<const Graph> own_graph_;  // If it differs from the network's.
  std::vector<Node> grounded_;
  std::vector<Node> pinned_;
  std::vector<bool> is_pinned_;
  double gain_ = 0;
  std::shared_ptr<const std::vector<double>> masses_;
  std::shared_ptr<const Circuits> circuits_;
  GlobalIndex floating_ = 0;
  std::vector<std::optional<Key>> floating_components_;
  std::vector<Role> roles_;
  std::vector<LocalIndex> grounded_degrees_;
  std::vector<std::pair<LocalIndex, LocalIndex>> place_of_grounded_;  // Sorted by local node.
  GlobalIndex nodes_ = 0;
  GlobalIndex edges_ = 0;
  GlobalIndex deprived_followers_ = 0;
  double imbalance_ = 1;
};

}  // namespace groundwire::graph
