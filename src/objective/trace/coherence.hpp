#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "objective/objective.hpp"
#include "objective/trace/covariance.hpp"

namespace groundwire::objective {

/// The coherence of an undirected graph: 1 over the trace of M A⁻¹, which is concave in the
/// weights. Where no node is grounded and none is to lead, the pseudoinverse takes the place of
/// A⁻¹.
///
/// A singular matrix is made regular by an *anchor*, a leader that is no part of the design. A
/// graph without ground has one for good, and a single floating part has one until it is joined.
class Coherence final : public Objective {
 public:
  /// It is tuned for so many moves.
  Coherence(const graph::GroundedGraph& graph, linalg::SolverOptions options, const Tuning& tuning,
            GlobalIndex expected_moves = 0);

  void assign(std::span<const Change> changes) override;
  double value(double epsilon) override;
  /// What each candidate truly gains, where that is known. While one part floats, the value after
  /// it.
  Values scores(const Candidates& candidates) override;
  Tangent tangent(const Candidates& candidates) override;

  void expect(const Candidates& candidates) override;
  [[nodiscard]] double sampling_error() const override { return sampling_error_; }
  [[nodiscard]] GlobalIndex floating() const override { return floating_.count(); }
  Values floating_nodes() override { return floating_.indicator(); }
  [[nodiscard]] bool has_room_for(const matrix::Update& move) const override {
    return orderings_->has_room_for(move);
  }
  void make_room_for(std::span<const matrix::Update> moves) override;
  std::vector<FollowerValue> follower_values(double epsilon) override;
  [[nodiscard]] SolverWork work() const override { return {.core_nodes = core_nodes_}; }
  Accelerators& accelerators() override { return *accelerators_; }

  // What the accelerators work with.

  /// Without the changes that add.
  [[nodiscard]] const matrix::Pencil& pencil() const { return pencil_; }
  /// For the present changes, of which at most one part may float.
  Covariance& covariance();
  /// The same, without the rounding errors of the moves that it has followed.
  Covariance& fresh_covariance();
  /// The scores, or those for the price. If they are estimates, the highest with room is exact.
  Values merits(const Selection& selection, bool minds_prices);
  /// By owned node: over its entry on the diagonal, the least that it adds to the trace.
  [[nodiscard]] Values local_masses() const;

 private:
  [[nodiscard]] matrix::Update anchor_among(const Values& nodes) const;
  [[nodiscard]] linalg::Inverse invert(std::span<const matrix::Update> updates);
  [[nodiscard]] bool converges_quickly(linalg::Inverse& inverse);
  void order_anew();
  [[nodiscard]] Values local_variances() const;
  [[nodiscard]] int affordable_trials(const Candidates& candidates) const;
  [[nodiscard]] Values strengths(const Candidates& candidates) const;
  [[nodiscard]] double rise_of_changes(const Covariance& known) const;

  GlobalIndex expected_moves_;
  matrix::Pencil pencil_;
  Weighting weighting_;
  std::optional<matrix::Orderings> orderings_;
  std::optional<matrix::Update> lasting_anchor_;
  const Candidates* lines_ = nullptr;
  std::vector<matrix::Update> links_;  // See Covariance::Setting.

  std::vector<Change> changes_;
  std::vector<matrix::Update> updates_;  // Those that add, after the lasting anchor.
  matrix::Floating floating_;
  std::optional<Covariance> covariance_;
  bool is_up_to_date_ = false;
  bool has_tried_expander_ = false;
  double sampling_error_ = 0;
  GlobalIndex core_nodes_ = 0;
  std::unique_ptr<Accelerators> accelerators_;
};

}  // namespace groundwire::objective
