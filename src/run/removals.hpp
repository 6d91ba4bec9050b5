#pragma once

#include <span>
#include <vector>

#include "run/lists.hpp"
#include "run/monitor.hpp"

namespace groundwire::detail {

/// The edges that evaluate takes out, after it has added its own. A row with a weight takes out
/// that much, and one without takes all circuits between its ends. All is collective.
class Removals {
 public:
  /// Throws if one of them will not be there at its turn. The network must outlive this.
  Removals(const graph::Network& network, const graph::GroundedGraph& graph,
           std::span<const graph::NewEdge> added, const std::vector<io::ListedEdge>& listed);

  /// Takes them out one by one, until the monitor stops that, and amends the result. `given` has a
  /// move for each added edge. The objective is left with the last network that was solved.
  void carry_out(objective::Objective& objective, std::span<const moves::Move> given,
                 Monitor& monitor, Result& result) const;

 private:
  struct Removal {
    graph::NewEdge edge;  // With the weight that goes.
    // What is left of the graph's own edge, if that has lost any, and of the added ones beside it.
    std::optional<double> own_weight{};
    std::vector<std::pair<std::size_t, double>> added_weights{};
  };

  [[nodiscard]] std::vector<matrix::Change> changes_after(std::size_t removals,
                                                          std::span<const moves::Move> given) const;

  const graph::Labels& labels_;
  std::vector<Removal> removals_;
  std::string note_;
};

/// Collective. How many followers no grounded node reaches, with these changes.
GlobalIndex count_cut_off(const graph::GroundedGraph& grounded,
                          std::span<const matrix::Change> changes);

}  // namespace groundwire::detail
