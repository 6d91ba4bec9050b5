#pragma once

#include <optional>
#include <vector>

#include "spectral/condensation.hpp"
#include "spectral/core_solver.hpp"
#include "spectral/grounded_matrix.hpp"

namespace groundwire::spectral {

/// Keeps the smallest eigenvalue bracketed as edges are added. SLEPc's vector, expanded from the
/// core, bounds it from above, and a proof on the core from below. Where the condensation is too
/// coarse for the two to meet, it is focused or made anew. All but the accessors are collective.
class EigenpairTracker {
 public:
  /// The matrix and the settings must outlive this.
  EigenpairTracker(const GroundedMatrix& matrix, const Settings& settings);

  [[nodiscard]] GlobalIndex iterations() const { return iterations_; }
  [[nodiscard]] GlobalIndex core_nodes() const { return condensation_->core().size(); }

  /// See GroundedSystem::eigenpair.
  const Eigenpair& find(double epsilon);

  // These two follow the matrix.
  void add_ground(Address node, double weight);
  void add_to_link(std::size_t index, double weight);

 private:
  void condense(double design_lambda);
  void solve(double tolerance);
  [[nodiscard]] bool leaves_room_for_proof(double epsilon) const;
  [[nodiscard]] bool is_proven(double epsilon) const {
    return pair_.lambda / (1 + epsilon) <= lower_bound_;
  }
  [[nodiscard]] double look_ahead(double epsilon) const;
  [[noreturn]] void give_up(double epsilon) const;
  void focus(double epsilon);
  void note_rise(double rise);
  void anticipate_rise(double epsilon);
  [[nodiscard]] double choose_ceiling(double shift, double lambda, double epsilon) const;
  void move_focus(double shift, double ceiling);

  const GroundedMatrix& matrix_;
  const Settings& settings_;
  std::size_t condensed_links_ = 0;
  double design_lambda_ = 0;  // About the largest eigenvalue that the condensation is fit for.
  std::optional<Condensation> condensation_;
  std::optional<CoreSolver> solver_;

  Eigenpair pair_;
  Estimate estimate_;
  bool is_current_ = false;  // Whether the two above are of the present matrix.
  double lower_bound_ = 0;
  double last_rise_ = 0;  // Of the eigenvalue, for each of the last edges.
  GlobalIndex edges_ = 0;
  GlobalIndex solved_edges_ = 0;  // A resumed run adds many at once.
  GlobalIndex iterations_ = 0;
};

}  // namespace groundwire::spectral
