#pragma once

#include <absl/container/flat_hash_map.h>

#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "spectral/system.hpp"

namespace groundwire::detail {

/// A copy of a grounded graph in which any weight and any node's role can change. Changes are only
/// noted, and reach its System in the cheapest way when that is next asked for:
///
/// - A new edge from a grounded node, and a newly grounded node, are moves.
/// - An edge that is taken out keeps its place, with a weight of 0. So it costs a numeric
///   elimination, as any other weight does, and nothing is ever subtracted.
/// - A new edge between followers, and freeing a node that has no row, cost a new ordering. So does
///   all but a move in a directed graph.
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
  [[nodiscard]] double weight(const graph::Node& source, const graph::Node& target) const;
  /// On all ranks, in the order of their keys.
  [[nodiscard]] std::vector<graph::NewEdge> edges() const;

  /// A weight of 0 leaves no edge.
  void set_weight(graph::NewEdge edge);
  void ground(const graph::Node& node);
  void free(const graph::Node& node);

  /// With all changes so far. It is valid until this is next called.
  spectral::System& system();
  struct Eigenvalue {
    double lambda = 0;
    double epsilon = 0;     ///< To which it is confirmed.
    bool is_rough = false;  ///< Whether rounding kept that above the system's final ε.
  };
  /// It stays usable if the pulse throws.
  Eigenvalue eigenvalue(spectral::System::Pulse pulse);
  /// How many followers no grounded node reaches.
  GlobalIndex count_cut_off();

 private:
  using Ends = std::pair<graph::Key, graph::Key>;

  [[nodiscard]] const graph::Graph& graph() const { return network_.graph; }
  [[nodiscard]] Ends ends_of(const graph::Node& source, const graph::Node& target) const;
  [[nodiscard]] std::optional<LocalIndex> slot_of(Address row, Address column) const;
  [[nodiscard]] bool has_row(graph::Key key) const;
  [[nodiscard]] bool is_fixed(graph::Key key) const { return !gain_ && grounded_.contains(key); }
  [[nodiscard]] std::optional<std::vector<spectral::Move>> express_as_moves() const;
  [[nodiscard]] bool follow(const std::vector<spectral::Move>& moves);
  void note_change(Address row);
  void take_in_loose_edges();
  void assign_roles(const std::vector<graph::Key>& grounded);
  void prepare();

  const Options& options_;
  const Tuning& tuning_;
  std::optional<double> gain_;
  graph::Network network_;  // Without labels. Its nodes keep their addresses.
  GlobalIndex nodes_;
  absl::flat_hash_map<graph::Key, LocalIndex> owned_;
  std::vector<double> weights_;           // By slot. The graph's own may lag behind.
  std::map<Ends, graph::NewEdge> loose_;  // The edges that have no slot.
  std::set<graph::Key> grounded_;
  std::vector<graph::Key> rowless_;        // The grounded nodes at the last ordering, sorted.
  std::map<graph::Key, Address> leaders_;  // Those that have come since.
  bool has_new_weights_ = false;           // Or other pinned nodes.
  std::set<LocalIndex> changed_rows_;
  bool has_news_ = false;
  GlobalIndex rebuilds_ = 0;
  std::optional<graph::GroundedGraph> roles_;
  std::optional<spectral::System> system_;
};

}  // namespace groundwire::detail
