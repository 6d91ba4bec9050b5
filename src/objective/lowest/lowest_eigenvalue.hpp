#pragma once

#include "linalg/krylov.hpp"
#include "objective/lowest/eigenpair_solver.hpp"
#include "objective/objective.hpp"

namespace groundwire::objective {

using linalg::add_scaled;
using linalg::dot;

/// The smallest eigenvalue λ of an undirected graph's pencil.
class LowestEigenvalue final : public Objective {
 public:
  /// It is tuned for so many moves.
  LowestEigenvalue(const graph::GroundedGraph& graph, linalg::SolverOptions options,
                   const Tuning& tuning, GlobalIndex expected_moves = 0);

  void assign(std::span<const Change> changes) override;
  double value(double epsilon) override;
  Values scores(const Candidates& candidates) override;
  Tangent tangent(const Candidates& candidates) override;

  [[nodiscard]] GlobalIndex floating() const override { return pencil_.floating().count(); }
  Values floating_nodes() override { return pencil_.floating().indicator(); }
  [[nodiscard]] bool has_room_for(const matrix::Update& move) const override {
    return orderings_.has_room_for(move);
  }
  void make_room_for(std::span<const matrix::Update> moves) override {
    orderings_.make_room_for({moves.begin(), moves.end()});
  }
  std::optional<Move> highest_scored(const Selection& selection) override;
  bool proves_above(double floor) override;
  std::vector<FollowerValue> follower_values(double epsilon) override;
  GreedyGuarantee guarantee(const Candidates& candidates) override;
  [[nodiscard]] SolverWork work() const override {
    return {solver_.iterations(), solver_.core_nodes()};
  }
  Accelerators& accelerators() override { return *accelerators_; }

  // What the accelerators work with.

  [[nodiscard]] const matrix::Pencil& pencil() const { return pencil_; }
  /// See EigenpairSolver::find.
  const Eigenpair& eigenpair(double epsilon);
  const Eigenpair& eigenpair() { return eigenpair(step_epsilon()); }
  /// The eigenvector without changes. That must have been solved at some time.
  [[nodiscard]] const Values& initial_vector() const { return initial_vector_; }
  /// See Orderings::inverse.
  [[nodiscard]] linalg::Inverse inverse(std::span<const matrix::Update> updates, double shift,
                                        double tolerance) {
    return orderings_.inverse(updates, shift, tolerance);
  }
  /// Of any symmetric operator on the nodes.
  [[nodiscard]] Eigenpair largest_eigenpair(const linalg::Operator& apply, Values start,
                                            const linalg::KrylovRequest& request) const {
    return linalg::largest_eigenpair(comm(), settings_, apply, std::move(start), request);
  }

 private:
  [[nodiscard]] double half_score(LocalIndex node, double entry, double lambda) const;
  [[nodiscard]] Values node_scores(const Eigenpair& pair) const;

  matrix::Pencil pencil_;
  matrix::Orderings orderings_;
  EigenpairSolver solver_;
  Values initial_vector_;
  std::unique_ptr<Accelerators> accelerators_;
};

}  // namespace groundwire::objective
