#pragma once

#include <vector>

#include "run/lists.hpp"
#include "run/monitor.hpp"
#include "run/state.hpp"
#include "select/methods.hpp"

namespace groundwire::detail {

/// A network with its grounded nodes, on which methods can be run. Everything is collective.
class Problem {
 public:
  /// The lists' edges become part of the graph. The network must outlive this.
  Problem(const Network& network, const Grounding& grounding, const Lists& lists,
          const Options& options);
  Problem(const Problem&) = delete;
  Problem& operator=(const Problem&) = delete;
  ~Problem() = default;

  [[nodiscard]] const graph::GroundedGraph& graph() const { return graph_; }
  [[nodiscard]] const graph::Labels& labels() const { return state_.network.labels; }
  /// Tells what was done to the input, and what the solver has to do without.
  void announce(const Options& options, const Monitor& monitor) const;

  // These take the rules for new edges from the constructor's options.
  [[nodiscard]] select::Task task(const Options& options) const;
  [[nodiscard]] Result solve(const Options& options, Monitor& monitor);
  [[nodiscard]] Result evaluate(std::span<const io::ListedEdge> listed, Options options,
                                Monitor& monitor);

 private:
  /// What holds for any method.
  struct Limits {
    GlobalIndex budget = 0;
    std::optional<double> target{};
    double upper_bound = 0;
    std::optional<GlobalIndex> least_edges{};
  };

  const Limits& prove_limits(const select::Task& task, const select::Selection& selection);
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
  select::Rules rules_;
  std::optional<Limits> limits_;  // The last that were proven.
};

}  // namespace groundwire::detail
