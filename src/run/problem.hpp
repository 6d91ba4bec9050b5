#pragma once

#include <optional>
#include <vector>

#include "run/candidate_names.hpp"
#include "run/choices.hpp"
#include "run/frontier.hpp"
#include "run/lists.hpp"
#include "run/monitor.hpp"
#include "run/presenter.hpp"
#include "run/scope.hpp"
#include "run/state.hpp"
#include "search/bounds.hpp"
#include "search/methods.hpp"

namespace groundwire::detail {

/// A network with its grounded nodes and its candidates. All runs on it share one objective.
/// Everything is collective.
class Problem {
 public:
  /// The lists' edges become part of the graph. The other arguments must outlive this, but for the
  /// grounding.
  Problem(const Network& network, Grounding grounding, const Lists& lists, const Options& options,
          const Callbacks& callbacks, bool are_leaders = false,
          MakeObjective& make = make_objective);
  Problem(const Problem&) = delete;
  Problem& operator=(const Problem&) = delete;
  ~Problem() = default;

  [[nodiscard]] const graph::GroundedGraph& graph() const { return grounded_.graph; }
  [[nodiscard]] const Tuning& tuning() const { return Access::state(state_.session).tuning; }
  /// Gives the graph the circuits that can fail; see resolve_circuits.
  void find_circuits(const Lists& lists, bool keeps_cuts);
  /// Tells what was done to the input, and what the solver has to do without.
  void announce() const;

  // `run` may differ from the constructor's options in the method, its limits and what is kept.
  [[nodiscard]] std::string find_refusal(const Options& run, bool is_one_of_many);
  [[nodiscard]] Result solve(const Options& run);
  /// The frontier of the last `solve`, with so many points and without those that the method
  /// refuses. `run` has that design's limits. Fewer come back if the caller cancels.
  [[nodiscard]] std::vector<FrontierPoint> trace_frontier(const Options& run, std::int64_t points,
                                                          bool is_one_of_many, bool& is_cancelled);
  [[nodiscard]] Result evaluate(std::span<const io::ListedEdge> listed,
                                const std::optional<std::vector<io::ListedEdge>>& removed);
  /// The graph must have its circuits.
  [[nodiscard]] Result outages();

 private:
  using Ends = std::vector<std::array<graph::Key, 2>>;

  [[nodiscard]] const graph::Labels& labels() const { return state_.network.labels; }
  [[nodiscard]] moves::Limits limits_of(const Options& run) const;
  [[nodiscard]] search::Task task_of(const Options& run, search::Observer& observer);
  [[nodiscard]] InputCounts input() const;
  [[nodiscard]] Result describe(const Options& run, const search::Task& task,
                                const search::Outcome& outcome, const Monitor& monitor,
                                const Ends& ends) const;
  [[nodiscard]] Frontier plan_frontier(const Options& run, std::int64_t points) const;
  [[nodiscard]] std::vector<FrontierPoint> describe(const Options& run, const search::Task& task,
                                                    const Frontier& frontier,
                                                    const Monitor& monitor) const;
  void conclude_frontier(const search::Task& task, Frontier& frontier, Monitor& monitor,
                         Result& result);
  void prepare_map(const moves::Design& design, const Result& result, Monitor& monitor,
                   Presenter::Modes& modes);
  void prove(const search::Task& task, const moves::Design& design, Monitor& monitor,
             Result& result);
  void conclude(const search::Task& task, const search::Outcome& outcome, Monitor& monitor,
                Result& result);

  const NetworkState& state_;
  Grounding grounding_;
  const Options& options_;
  const Callbacks& callbacks_;
  Presenter presenter_;
  std::vector<std::string> notes_;  // On the lists, and on what is left out.
  Grounded grounded_;
  CandidateNames names_;
  moves::Candidates candidates_;
  MakeObjective& make_objective_;
  std::unique_ptr<objective::Objective> objective_;  // It is tuned for the first run's limits.
  GlobalIndex earlier_iterations_ = 0;
  moves::Design last_design_;
  std::optional<search::UpperBound> upper_bound_;  // All certified runs have the same limits.
};

}  // namespace groundwire::detail
