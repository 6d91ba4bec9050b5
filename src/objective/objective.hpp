// What the methods raise. They know an objective only by this interface, so a new one needs its
// four pure functions, and then has every method, budgets, targets, checkpoints and a bound. Only
// leaders without a pinning gain get no bound from tangents, as no part of one can be taken.
#pragma once

#include <absl/cleanup/cleanup.h>

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "groundwire/guarantee.hpp"
#include "objective/accelerators.hpp"

namespace groundwire::objective {

/// The true value is at most `value`, and proven to exceed value/(1 + epsilon).
struct Bracket {
  double value = 0;
  double epsilon = 0;
};

/// A plane that the objective is proven never to rise above. A concave objective has one that
/// touches it at the present changes. Heights are infinite where nothing could be proven.
struct Tangent {
  /// No further moves raise the value above this plus the sum of their rises.
  double height = linalg::kInfinity;
  /// Nor do any moves in place of the present changes, if those are all `relaxed` ones.
  double height_without_changes = linalg::kInfinity;
  Values rises{};  ///< By candidate.
  /// Not 0 where the plane lies below the value's reciprocal. The bound then curves upwards.
  double bend = 0;

  /// The bound for further moves whose rises have this sum.
  [[nodiscard]] double above(double rise) const {
    if (bend == 0) return height + rise;
    return bend * rise < 1 ? height + rise / (1 - bend * rise) : linalg::kInfinity;
  }
};

/// What a follower contributes, for the outputs.
struct FollowerValue {
  LocalIndex node = 0;
  double entry = 0;  ///< Of the slowest mode, which has the norm 1.
  double score = 0;  ///< Of a new edge from a grounded node.
};

/// The paper's statement on how much of the best gain Greedy reaches.
struct GreedyGuarantee {
  std::optional<Guarantee> bounds;
  std::string note;  ///< A sentence on what is guaranteed, or on why nothing is.
};

struct SolverWork {
  GlobalIndex iterations = 0;  ///< Of SLEPc, so far.
  GlobalIndex core_nodes = 0;  ///< The order of the matrix that it last worked on.
};

/// A positive number that depends on a grounded graph and the changes made on it. More is better.
/// All but the accessors are collective, with the same arguments on all ranks. An objective stays
/// usable after its poll has thrown, and after a value that could not be confirmed.
class Objective {
 public:
  /// The graph and the tuning must outlive this.
  Objective(const graph::GroundedGraph& graph, linalg::SolverOptions options, const Tuning& tuning);
  Objective(const Objective&) = delete;
  Objective& operator=(const Objective&) = delete;
  virtual ~Objective() = default;

  /// Makes these the changes. It should be cheap where they go on from the present ones. A weight
  /// may be a part of a candidate's.
  virtual void assign(std::span<const Change> changes) = 0;
  /// An upper bound that is proven to be within a factor 1 + ε. Throws if there is none. It should
  /// cost nothing if nothing has changed, and little if ε is infinite.
  virtual double value(double epsilon) = 0;
  /// By candidate, an estimate of what it would add to the value, in any unit.
  virtual Values scores(const Candidates& candidates) = 0;
  virtual Tangent tangent(const Candidates& candidates) = 0;

  // The rest is optional.

  /// Tells it what the moves will be chosen from, before any value is asked for. The candidates
  /// must outlive this.
  virtual void expect(const Candidates& /*candidates*/) {}
  /// Not 0 if values are estimated from random samples, whatever ε is asked for. It is the largest
  /// relative error, to either side, of those so far.
  [[nodiscard]] virtual double sampling_error() const { return 0; }
  /// How many parts of the graph have no ground. While there is one, the value is 0.
  [[nodiscard]] virtual GlobalIndex floating() const { return 0; }
  /// By owned node, 1 in those parts and 0 elsewhere.
  virtual Values floating_nodes() { return {}; }
  /// Whether an edge between two followers can lower the value. Then fewer moves will do.
  [[nodiscard]] virtual bool can_fall_by_links() const { return false; }
  /// A change that does at least as much, and in whose weight the objective is concave.
  [[nodiscard]] virtual matrix::Update relaxed(const matrix::Update& move) const { return move; }
  /// Why these candidates have no meaning for the objective, or nothing.
  [[nodiscard]] virtual std::string refuse(const Candidates& /*candidates*/) const { return {}; }
  /// The same for a baseline, which ranks the followers by what they are in an undirected graph.
  [[nodiscard]] virtual std::string refuse_baseline(std::string_view /*name*/) const { return {}; }
  /// Whether the move can be made at the usual cost, and not by preparing the graph anew.
  [[nodiscard]] virtual bool has_room_for(const matrix::Update& /*move*/) const { return true; }
  /// Tells it which moves are likely to come, in place of those that it was told before.
  virtual void make_room_for(std::span<const matrix::Update> /*moves*/) {}
  /// False if the graph is too large for a proof, so that values are only checked in other ways.
  [[nodiscard]] virtual bool has_proofs() const { return true; }
  /// Of the selection's candidates with room, that with the highest of the `scores`, if it can be
  /// found without them all.
  virtual std::optional<Move> highest_scored(const Selection& /*selection*/) { return {}; }
  /// Whether the value is proven to exceed this, rounding errors included.
  virtual bool proves_above(double floor);
  /// From a value to that ε.
  virtual std::vector<FollowerValue> follower_values(double /*epsilon*/) { return {}; }
  virtual GreedyGuarantee guarantee(const Candidates& /*candidates*/) { return {}; }
  [[nodiscard]] virtual SolverWork work() const { return {}; }
  virtual Accelerators& accelerators() { return no_accelerators_; }

  [[nodiscard]] const graph::GroundedGraph& graph() const { return graph_; }
  [[nodiscard]] const parallel::Comm& comm() const { return graph_.comm(); }
  [[nodiscard]] const linalg::Settings& settings() const { return settings_; }
  [[nodiscard]] const Tuning& tuning() const { return settings_.tuning; }
  /// Searches on a large graph give up their last digits for time.
  [[nodiscard]] bool is_large() const { return graph_.nodes() > tuning().most_mid_size_nodes; }
  /// The relative error allowed in each step's value, and in the first and the last.
  [[nodiscard]] double step_epsilon() const { return settings_.options.epsilon; }
  [[nodiscard]] double final_epsilon() const { return std::min(1e-6, step_epsilon()); }
  /// The value to the final ε or, where rounding forbids that, to a larger one up to the step's.
  Bracket final_bracket();

  /// For as long as the returned guard lives, the poll is called in every iteration of every
  /// solver. It may throw on all ranks to end the work.
  [[nodiscard]] auto polling(linalg::Poll poll) {
    return absl::Cleanup([this, earlier = std::exchange(settings_.poll, std::move(poll))] {
      settings_.poll = earlier;
    });
  }
  void poll(std::string_view phase) const { settings_.poll(phase); }

 protected:
  linalg::Settings settings_;

 private:
  const graph::GroundedGraph& graph_;
  Accelerators no_accelerators_;
};

/// Collective. Whether the work got to its end. What cannot be confirmed is then left undone.
template <class Work>
bool converges(const Work& work) {
  try {
    work();
    return true;
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::no_convergence) throw;
    return false;
  }
}

}  // namespace groundwire::objective
