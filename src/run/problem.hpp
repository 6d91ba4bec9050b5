#pragma once

#include <optional>
#include <vector>

#include "design/certify/certify.hpp"
#include "design/methods/methods.hpp"
#include "run/lists.hpp"
#include "run/monitor.hpp"
#include "run/presenter.hpp"
#include "run/scope.hpp"
#include "run/state.hpp"

namespace groundwire::detail {

/// A network with its grounded nodes and its allowed moves. All runs on it share one System.
/// Everything is collective.
class Problem {
 public:
  /// The lists' edges become part of the graph. The other arguments must outlive this, but for the
  /// grounding.
  Problem(const Network& network, Grounding grounding, const Lists& lists, const Options& options,
          const Callbacks& callbacks, design::Question question = design::Question::edges);
  Problem(const Problem&) = delete;
  Problem& operator=(const Problem&) = delete;
  ~Problem() = default;

  [[nodiscard]] const graph::GroundedGraph& graph() const { return graph_; }
  [[nodiscard]] const Tuning& tuning() const { return Access::state(state_.session).tuning; }
  /// Tells what was done to the input, and what the solver has to do without.
  void announce() const;

  // `run` may differ from the constructor's options in the method, its limits and what is kept.
  [[nodiscard]] std::string find_refusal(const Options& run, bool is_one_of_many) const;
  [[nodiscard]] bool can_afford_a_move(const Options& run) const {
    return limits_of(run).moves > 0;
  }
  [[nodiscard]] Result solve(const Options& run);
  [[nodiscard]] Result evaluate(std::span<const io::ListedEdge> listed,
                                const std::optional<std::vector<io::ListedEdge>>& removed);

 private:
  [[nodiscard]] const graph::Labels& labels() const { return state_.network.labels; }
  [[nodiscard]] design::Limits limits_of(const Options& run) const;
  void account_for_shortfall(const Options& run, const design::Design& design, Monitor& monitor);
  [[nodiscard]] InputCounts input() const;
  [[nodiscard]] const design::Design& soundest(const design::Design& design,
                                               const Monitor& monitor) const;
  /// A design is closed once its last eigenvalue is as accurate as the first.
  [[nodiscard]] Result describe(const Options& run, const design::Design& design,
                                const Monitor& monitor, bool is_closed) const;
  void name_edges(std::span<const std::array<graph::Key, 2>> edges, Result& result) const;
  void prove(spectral::System& last, const design::Design& design, Monitor& monitor,
             Result& result);
  /// `last` has the result's network in place.
  void conclude(spectral::System& last, const design::Design& design, Monitor& monitor,
                Result& result);

  const NetworkState& state_;
  Grounding grounding_;
  const Options& options_;
  const Callbacks& callbacks_;
  Presenter presenter_;
  std::vector<std::string> notes_;  // On the lists, and on what is left out.
  Grounded grounded_;
  const graph::GroundedGraph& graph_ = grounded_.graph;
  design::MoveSet moves_;
  std::optional<spectral::System> system_;
  GlobalIndex earlier_iterations_ = 0;
  std::optional<design::Ceiling> ceiling_;  // All certified runs have the same limits.
};

}  // namespace groundwire::detail
