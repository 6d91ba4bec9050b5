#pragma once

#include "matrix/reweighed_graph.hpp"
#include "objective/objective.hpp"
#include "objective/perron/directed_spectrum.hpp"

namespace groundwire::objective {

/// The eigenvalue of A u = λ M u with the least real part, for a directed graph's grounded
/// Laplacian A. It is real, by Perron and Frobenius. A link is an arc from its `node` to its
/// `other`.
class PerronEigenvalue final : public Objective, Accelerators {
 public:
  /// It is tuned for so many moves.
  PerronEigenvalue(const graph::GroundedGraph& graph, linalg::SolverOptions options,
                   const Tuning& tuning, GlobalIndex expected_moves = 0);

  void assign(std::span<const Change> changes) override;
  double value(double epsilon) override { return eigenpair(epsilon).lambda; }
  Values scores(const Candidates& candidates) override;
  Tangent tangent(const Candidates& candidates) override;

  [[nodiscard]] GlobalIndex floating() const override { return spectrum_->floating(); }
  Values floating_nodes() override { return eigenpair(step_epsilon()).vector; }
  [[nodiscard]] bool can_fall_by_links() const override { return true; }
  /// An arc from a follower does no more than one from a grounded node.
  [[nodiscard]] matrix::Update relaxed(const matrix::Update& move) const override {
    return {.node = move.is_link() ? move.other : move.node, .weight = move.weight};
  }
  [[nodiscard]] std::string refuse(const Candidates& candidates) const override;
  bool proves_above(double floor) override {
    return final_bracket().value > floor && spectrum_->lower_bound() > floor;
  }
  std::vector<FollowerValue> follower_values(double epsilon) override;
  [[nodiscard]] SolverWork work() const override {
    return {earlier_iterations_ + spectrum_->iterations(), spectrum_->core_nodes()};
  }
  Accelerators& accelerators() override { return *this; }

 private:
  bool tighten(const Selection& empty, const Design& known, double enough,
               moves::UpperBounds& bounds) override;
  const linalg::Eigenpair& eigenpair(double epsilon);
  void prepare();

  matrix::ReweighedGraph reweighed_;
  GlobalIndex expected_moves_;
  GlobalIndex earlier_iterations_ = 0;
  std::optional<DirectedSpectrum> spectrum_;
};

}  // namespace groundwire::objective
