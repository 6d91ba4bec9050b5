#pragma once

#include <span>
#include <vector>

#include "run/lists.hpp"
#include "run/monitor.hpp"
#include "run/scenario.hpp"

namespace groundwire::detail {

/// The edges that evaluate takes out, after it has added its own. All is collective.
class Removals {
 public:
  /// Throws if one of them will not be there at its turn. The network, the options and the tuning
  /// must outlive this.
  Removals(const graph::Network& network, const graph::GroundedGraph& graph, const Options& options,
           const Tuning& tuning, std::span<const graph::NewEdge> added,
           const std::vector<io::ListedEdge>& listed);

  /// Takes them out one by one, until the monitor stops that, and amends the result.
  void carry_out(Monitor& monitor, Result& result);
  /// Without the edges that were taken out.
  spectral::System& system() { return scenario_.system(); }
  /// Gives a drawing of that system the old edges that the network had. Not collective.
  void restore_old_edges(Result& result) const;

 private:
  [[nodiscard]] graph::NewEdge as_it_is(const graph::NewEdge& edge) const;
  void take_out(const graph::NewEdge& edge, Monitor& monitor, Result& result);

  const graph::Labels& labels_;
  Scenario scenario_;
  std::vector<graph::NewEdge> edges_;
  std::vector<bool> is_new_;  // For each added edge, whether there was none before it.
};

}  // namespace groundwire::detail
