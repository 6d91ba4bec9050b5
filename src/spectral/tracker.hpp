#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "linalg/schur/core_solver.hpp"
#include "spectral/system.hpp"

namespace groundwire::spectral {

/// Keeps the smallest eigenvalue bracketed as moves are made. SLEPc's vector, expanded from the
/// core, bounds it from above, and a proof on the core from below. Where the two do not meet, the
/// window between the core's shift and its ceiling is moved, or a finer core is made. All but the
/// accessors are collective.
class Tracker {
 public:
  /// Orders the nodes anew, for about that eigenvalue.
  using Prepare = std::function<Prepared(double design_lambda)>;

  /// It starts from the bracket's vector. What it is given by reference must outlive it.
  Tracker(linalg::Settings& settings, const GroundedMatrix& matrix, Prepared prepared,
          Prepare prepare, Bracket& bracket);

  [[nodiscard]] const Prepared& prepared() const { return prepared_; }

  /// Whether the bracket could be closed to a factor 1 + ε.
  [[nodiscard]] bool close_bracket(double epsilon);
  /// Follows the moves. The analysis must cover this one. False if it leaves only leaders in the
  /// core, and the tracker of no use.
  [[nodiscard]] bool apply(const Move& move);

 private:
  void condense(std::optional<double> design_lambda = {});
  void solve(double tolerance);
  [[nodiscard]] bool leaves_room_for_proof(double epsilon) const;
  [[nodiscard]] bool is_worth_more(GlobalIndex effort, double epsilon) const;
  [[nodiscard]] double look_ahead(double epsilon) const;
  [[nodiscard]] double choose_ceiling(double shift, double lambda, double epsilon) const;
  [[nodiscard]] double first_tolerance(double needed) const;
  void note_rise(double previous);
  void narrow_window(double epsilon);
  void anticipate_rise(double epsilon);
  void move_window(double shift, double ceiling);

  linalg::Settings& settings_;
  const GroundedMatrix& matrix_;
  const std::vector<Move>& moves_;
  Prepared prepared_;
  Prepare prepare_;
  Bracket& bracket_;
  Eigenpair& pair_;
  std::optional<linalg::Elimination> elimination_;
  std::optional<linalg::Core> core_;
  std::optional<linalg::CoreSolver> solver_;
  linalg::Estimate estimate_;  // Of the bracket's vector.
  double last_rise_ = 0;       // Of the eigenvalue, for each of the last moves.
  int unsolved_moves_ = 0;     // A resumed run makes many at once.
};

}  // namespace groundwire::spectral
