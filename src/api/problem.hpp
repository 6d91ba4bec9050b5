#pragma once

#include <vector>

#include "api/monitor.hpp"
#include "api/state.hpp"
#include "select/methods.hpp"

namespace groundwire::detail {

/// A network with its grounded nodes, on which methods can be run. Everything is collective.
class Problem {
 public:
  /// The options' edges become part of the graph. The network must outlive this.
  Problem(const Network& network, const Grounding& grounding, const Options& options);
  Problem(const Problem&) = delete;
  Problem& operator=(const Problem&) = delete;
  ~Problem() = default;

  [[nodiscard]] const graph::GroundedGraph& graph() const { return graph_; }
  [[nodiscard]] const graph::Labels& labels() const { return state_.network.labels; }
  /// Tells what was done to the input, and what the solver has to do without.
  void announce(const Options& options, const Monitor& monitor) const;

  [[nodiscard]] select::Task task(const Options& options) const;
  /// Runs that certify must have the same k, target and rules.
  [[nodiscard]] Result solve(const Options& options, Monitor& monitor);
  [[nodiscard]] Result evaluate(Options options, Monitor& monitor);

 private:
  [[nodiscard]] InputCounts input() const;
  [[nodiscard]] Result describe(const Options& options, const select::Task& task,
                                const select::Selection& selection, const Monitor& monitor) const;
  void conclude(const select::Task& task, const select::Selection& selection,
                const Monitor& monitor, Result& result);

  parallel::QuietPetscErrors quiet_;
  const NetworkState& state_;
  Grounding grounding_;
  std::vector<graph::Key> grounded_keys_;
  graph::GroundedGraph graph_;
  // Kept from the first run that certifies, for all such runs differ only in their method.
  std::optional<double> upper_bound_;
  std::optional<GlobalIndex> least_edges_;
};

}  // namespace groundwire::detail
