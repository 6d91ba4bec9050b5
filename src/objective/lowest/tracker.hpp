#pragma once

#include <optional>
#include <vector>

#include "linalg/schur/core_solver.hpp"
#include "linalg/schur/partial_expansion.hpp"
#include "objective/lowest/eigenpair_solver.hpp"

namespace groundwire::objective {

/// Keeps the smallest eigenvalue bracketed as moves are made. SLEPc's vector, expanded from the
/// core, bounds it from above, and a proof on the core from below. Where the two do not meet, the
/// window between the core's shift and its ceiling is moved, or a finer core is made. All but the
/// accessors are collective.
class Tracker {
 public:
  /// It starts from the known vector. Its arguments must outlive it.
  Tracker(linalg::Settings& settings, const matrix::Pencil& pencil, matrix::Orderings& orderings,
          Enclosure& known);

  [[nodiscard]] GlobalIndex core_nodes() const { return ordering_.analysis->core_size(); }

  /// Whether the bracket could be closed to a factor 1 + ε. The known vector may be left partial,
  /// unless it is needed.
  [[nodiscard]] bool close_bracket(double epsilon, bool needs_vector);
  /// Expands a partial vector to all nodes.
  void complete_vector();
  /// For a partial vector; see EigenpairSolver::contenders.
  [[nodiscard]] Contenders contenders(const Merit& merit) {
    return part_->contenders(pencil_.comm(), merit);
  }
  /// Follows an update of the pencil. False if the ordering has no room for it, or if it leaves
  /// only leaders in the core: then the tracker is of no more use.
  [[nodiscard]] bool apply(const matrix::Update& update);

 private:
  void condense(std::optional<double> largest_lambda = {});
  void solve(double tolerance, std::optional<double> loss);
  void expand();
  [[nodiscard]] bool can_skip_nodes(double epsilon) const;
  [[nodiscard]] bool leaves_room_for_proof(double epsilon) const;
  [[nodiscard]] bool is_worth_more(GlobalIndex effort, double epsilon) const;
  [[nodiscard]] double look_ahead(double epsilon) const;
  [[nodiscard]] double choose_ceiling(double shift, double lambda, double epsilon) const;
  [[nodiscard]] double roughest_part() const;
  void adapt_tolerance(bool was_too_rough, bool needed_corrections);
  [[nodiscard]] double first_tolerance(double epsilon, bool follows_a_move) const;
  void narrow_window(double epsilon);
  void move_window(double shift, double ceiling);

  linalg::Settings& settings_;
  const matrix::Pencil& pencil_;
  matrix::Orderings& orderings_;
  matrix::Ordering ordering_;
  Enclosure& known_;
  Eigenpair& pair_;
  std::optional<linalg::Elimination> elimination_;
  std::optional<linalg::Core> core_;
  std::optional<linalg::CoreSolver> solver_;
  std::optional<linalg::PartialExpansion> part_;
  linalg::Estimate estimate_;  // Of the known vector.
  double tolerance_part_ = 1;  // Of ε, as recent steps have suggested.
  bool has_moved_ = false;     // Since the last solve.
};

}  // namespace groundwire::objective
