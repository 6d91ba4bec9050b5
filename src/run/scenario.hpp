#pragma once

#include <absl/container/flat_hash_map.h>

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "run/choices.hpp"

namespace groundwire::detail {

/// What the public System stands on: a grounded graph in which any weight and any node's role can
/// be edited. Edits are only noted, and reach the objective as changes when that is next asked for.
/// Two kinds are no changes, and have the graph prepared anew: a new edge between followers, and
/// freeing a node that was grounded at the last preparation.
///
/// All but the accessors are collective, with the same arguments on all ranks.
class Scenario {
 public:
  /// It has the nodes that are not left out. The options and the tuning must outlive this.
  Scenario(const graph::GroundedGraph& start, const Options& options, const Tuning& tuning);
  Scenario(const Scenario&) = delete;
  Scenario& operator=(const Scenario&) = delete;
  ~Scenario() = default;

  [[nodiscard]] const parallel::Comm& comm() const { return graph().comm(); }
  /// Or pinned, if there is a gain.
  [[nodiscard]] const std::set<graph::Key>& grounded() const { return grounded_; }
  [[nodiscard]] GlobalIndex nodes() const { return nodes_; }

  [[nodiscard]] std::optional<graph::Node> find(graph::Key key) const;
  [[nodiscard]] double weight(const graph::NewEdge& edge) const;
  /// On all ranks, in the order of their keys.
  [[nodiscard]] std::vector<graph::NewEdge> edges() const;

  /// A weight of 0 leaves no edge.
  void set_weight(graph::NewEdge edge);
  void ground(const graph::Node& node);
  void free(const graph::Node& node);

  /// With all edits so far. It is valid until this is next called.
  objective::Objective& objective();
  /// How many followers no grounded node reaches.
  GlobalIndex count_cut_off();

 private:
  // Since the last preparation. A node that was grounded is both ends of its edge.
  struct Edit {
    enum class Kind { weight, new_edge, grounding };
    Kind kind;
    graph::NewEdge edge;
    GlobalIndex serial;
  };

  [[nodiscard]] const graph::Graph& graph() const { return network_.graph; }
  [[nodiscard]] std::vector<graph::NewEdge> edited(Edit::Kind kind) const;
  [[nodiscard]] graph::Graph edited_graph() const;
  [[nodiscard]] std::optional<std::vector<matrix::Change>> as_changes() const;
  void prepare();

  const Options& options_;
  const Tuning& tuning_;
  graph::Network network_;  // Without labels. Its nodes keep their addresses.
  GlobalIndex nodes_;
  absl::flat_hash_map<graph::Key, LocalIndex> owned_;
  std::optional<std::vector<double>> masses_;  // By owned node.
  std::set<graph::Key> grounded_;
  std::map<graph::EdgeKey, Edit> edits_;
  GlobalIndex serial_ = 0;
  GlobalIndex preparations_ = 0;
  std::vector<graph::Key> grounded_when_prepared_;
  std::optional<graph::GroundedGraph> prepared_;
  std::unique_ptr<objective::Objective> objective_;
};

}  // namespace groundwire::detail
