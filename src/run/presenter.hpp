#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "groundwire/result.hpp"
#include "objective/objective.hpp"
#include "run/lags.hpp"
#include "run/lists.hpp"

namespace groundwire::detail {

/// What is done for the eye once a design is found. None of it changes λ.
class Presenter {
 public:
  /// The slowest mode with the result's moves. A drawing also has the lags, or else the mode
  /// before.
  struct Modes {
    std::vector<objective::FollowerValue> before{};
    std::vector<objective::FollowerValue> after{};
    std::optional<Lags> lags{};
  };

  /// The network must outlive this.
  Presenter(const graph::Network& network, const Lists& lists)
      : network_(&network), coordinates_(lists.coordinates), given_(lists.edges) {}

  /// Collective. Has each new edge from a grounded node come from the nearest one.
  void take_nearest_sources(const graph::GroundedGraph& grounded, Result& result) const;
  [[nodiscard]] bool can_draw(const graph::GroundedGraph& grounded) const;
  /// Fills Result::node_names for the nodes that the result mentions or draws.
  void name_nodes(Result& result) const;
  /// Collective. Gives the result the eigenvector, the drawing and what an export needs, as its
  /// options ask. `candidates` are this rank's share of the listed edges.
  void present(const graph::GroundedGraph& grounded, const Modes& modes,
               std::span<const std::array<graph::Key, 2>> candidates, Result& result) const;

 private:
  [[nodiscard]] std::vector<graph::Node> nodes_named(const graph::Graph& graph,
                                                     const std::vector<std::string>& labels) const;
  [[nodiscard]] std::shared_ptr<const Annotation> annotate(const graph::GroundedGraph& solved,
                                                           std::span<const double> entries) const;

  const graph::Network* network_;
  std::shared_ptr<const graph::Coordinates> coordinates_;  // Null if there are none.
  std::vector<io::ListedEdge> given_;
};

}  // namespace groundwire::detail
