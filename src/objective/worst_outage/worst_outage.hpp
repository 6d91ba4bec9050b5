#pragma once

#include <deque>

#include "objective/worst_outage/backups.hpp"

namespace groundwire::objective {

/// The least λ that any one outage leaves; or λ itself, if no circuit can fail. As a minimum of
/// concave functions it is concave, and the tangent of any one outage lies above it.
///
/// While some outage cuts a follower off, the value is 0. The parts at risk then count as floating,
/// so that the methods back their bridges up first.
class WorstOutage final : public Objective, Accelerators {
 public:
  struct Rules {
    bool moves_pin = false;    ///< Whether a move at one node is a pinning gain, and no edge.
    bool minds_costs = false;  ///< Whether backups should be cheap, and not few.
  };

  /// `lambda` is the lowest or the Perron eigenvalue of a graph with circuits. Throws if the worst
  /// outage could not be proven on that graph.
  WorstOutage(std::unique_ptr<Objective> lambda, const Rules& rules);

  /// They must all add.
  void assign(std::span<const Change> changes) override;
  double value(double epsilon) override;
  Values scores(const Candidates& candidates) override;
  Tangent tangent(const Candidates& candidates) override;

  [[nodiscard]] GlobalIndex floating() const override {
    return floating_parts_ + (exposed_ ? 1 : 0);
  }
  Values floating_nodes() override;
  [[nodiscard]] bool can_fall_by_links() const override { return lambda_->can_fall_by_links(); }
  [[nodiscard]] matrix::Update relaxed(const matrix::Update& move) const override {
    return lambda_->relaxed(move);
  }
  [[nodiscard]] std::string refuse(const Candidates& candidates) const override;
  [[nodiscard]] std::string refuse_baseline(std::string_view name) const override {
    return lambda_->refuse_baseline(name);
  }
  [[nodiscard]] bool has_room_for(const matrix::Update& move) const override {
    return lambda_->has_room_for(move);
  }
  void make_room_for(std::span<const matrix::Update> moves) override {
    lambda_->make_room_for(moves);
  }
  /// Those after the worst outage.
  std::vector<FollowerValue> follower_values(double epsilon) override {
    return ranker_.lambda(worst(epsilon)).follower_values(epsilon);
  }
  [[nodiscard]] SolverWork work() const override { return lambda_->work(); }
  Accelerators& accelerators() override { return *this; }

  /// The outage that sets the value, as far as that ε tells.
  std::optional<Contingency> worst(double epsilon);
  [[nodiscard]] OutageRanker& ranker() { return ranker_; }
  /// The circuits that have been among the worst for some changes, the latest first.
  [[nodiscard]] const std::deque<Contingency>& watched() const { return watched_; }
  /// Those that are near the worst now. They are watched from then on.
  std::vector<Contingency> likely_worst(GlobalIndex count);

  static constexpr std::size_t kMostWatched = 48;

 private:
  std::optional<Effort> effort(const Selection& empty) override;
  std::unique_ptr<Surrogate> surrogate(const Selection& empty, double value, Start start) override;
  std::unique_ptr<ReducedModel> reduced_model(const Selection& selection,
                                              const Design& start) override;
  bool tighten(const Selection& empty, const Design& known, double enough,
               moves::UpperBounds& bounds) override;

  [[nodiscard]] bool has_model(const Selection& selection) const;
  [[nodiscard]] Values scores_after(const std::optional<Contingency>& outage,
                                    const Candidates& candidates);
  void find_cuts();
  void bound_by_fewer_edges(const Selection& empty, const Design& known, double enough,
                            moves::UpperBounds& bounds);

  std::unique_ptr<Objective> lambda_;
  LowestEigenvalue* lowest_;  // The same, unless the graph is directed.
  Rules rules_;
  OutageRanker ranker_;
  std::optional<Backups> backups_;          // Of an undirected graph that may be cut.
  std::vector<Contingency> bridging_arcs_;  // In its place.
  GlobalIndex floating_parts_ = 0;          // While nothing fails.
  std::optional<Contingency> exposed_;      // An outage that cuts followers off.
  std::optional<Bracket> known_;
  std::deque<Contingency> watched_;
};

}  // namespace groundwire::objective
