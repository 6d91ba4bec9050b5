#pragma once

#include <optional>
#include <vector>

#include "objective/worst_outage/screen.hpp"

namespace groundwire::objective {

/// An outage, as all ranks know it.
struct Contingency {
  /// The rank of the circuit and its place there; for a new edge, its place among the moves.
  Address place{};
  bool is_move = false;
  graph::NewEdge circuit{};  ///< Not set for a new edge.
  double rest = 0;           ///< The weight that is left between its ends.
  double lambda = 0;         ///< Once it is solved.

  /// Of one of this rank's circuits.
  static Contingency of(const graph::GroundedGraph& grounded, LocalIndex place);
};

/// Finds the outages that leave the least λ, and solves few of them. It solves those that look
/// worst, has the screen test all others against the values found, and goes on with those that
/// fail. All but the accessors are collective.
class OutageRanker {
 public:
  struct Rules {
    bool skips_bridges = false;  ///< If not, the moves must back up all that can fail.
    bool moves_pin = false;      ///< Whether a move at one node is a pinning gain, and no edge.
  };

  /// `lambda` is the lowest or the Perron eigenvalue of a graph with circuits. It must outlive
  /// this, and is left with whatever changes were needed last.
  OutageRanker(Objective& lambda, const Rules& rules);

  /// It costs nothing until a value is asked for. Returns whether they differ from the last.
  bool assign(std::vector<matrix::Update> moves);
  [[nodiscard]] const std::vector<matrix::Update>& moves() const { return moves_; }
  [[nodiscard]] bool can_fail(const matrix::Update& move) const;

  /// The moves, and that outage if there is one.
  [[nodiscard]] std::vector<Change> changes(const std::optional<Contingency>& outage) const;
  /// λ with those changes.
  Objective& lambda(const std::optional<Contingency>& outage = {});

  /// Solves outages to ε until it has the `count` worst. Returns whether that is proven: that no
  /// other leaves less than the last of those, over 1 + ε. No follower may be cut off.
  bool rank(GlobalIndex count, double epsilon);
  /// Those that the last ranking has solved so far, the worst first.
  [[nodiscard]] const std::vector<Contingency>& solved() const { return solved_; }
  /// After a ranking, the worst outage and others that come near, up to so many in all.
  [[nodiscard]] std::vector<Contingency> likely_worst(GlobalIndex count);
  /// Whether the graph or the number of outages is small enough for a proof.
  [[nodiscard]] bool can_prove();

 private:
  [[nodiscard]] const parallel::Comm& comm() const { return lambda_.comm(); }
  [[nodiscard]] GlobalIndex affordable_solves() const;
  [[nodiscard]] std::vector<Contingency> pick(GlobalIndex count, const Values& priorities) const;
  [[nodiscard]] Values harms();
  [[nodiscard]] Values urgencies();
  void open_all();
  void solve(const std::vector<Contingency>& outages, double epsilon);
  [[nodiscard]] bool rank_untested(GlobalIndex count, double epsilon);

  Objective& lambda_;
  Rules rules_;
  std::span<const graph::Circuit> circuits_;
  std::unique_ptr<Screen> screen_;
  std::vector<matrix::Update> moves_;
  std::vector<Contingency> solved_;
  std::optional<Contingency> last_worst_;  // A circuit. It is tried first for the next moves.
  GlobalIndex unsolved_ = 0;
  // These go by this rank's circuits, and then by the moves, of which the root is in charge.
  std::vector<bool> is_unsolved_;
  std::optional<Values> loads_;  // At the last σ.
  std::optional<Values> unshifted_loads_;
};

}  // namespace groundwire::objective
