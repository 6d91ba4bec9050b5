#pragma once

#include <span>
#include <vector>

#include "run/lists.hpp"
#include "run/monitor.hpp"

namespace groundwire::detail {

/// The edges that evaluate takes out, after it has added its own. All is collective.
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
    graph::NewEdge edge;  // With all the weight that it has by then.
    bool is_in_graph;
  };

  [[nodiscard]] std::vector<matrix::Change> changes_after(std::size_t removals,
                                                          std::span<const moves::Move> given) const;

  const graph::Labels& labels_;
  std::vector<Removal> removals_;
  std::vector<std::size_t> removal_of_added_;  // For each added edge, or beyond the last removal.
};

/// Collective. How many followers no grounded node reaches, with these changes.
GlobalIndex count_cut_off(const graph::GroundedGraph& grounded,
                          std::span<const matrix::Change> changes);

}  // namespace groundwire::detail
