#pragma once

#include <map>
#include <span>
#include <vector>

#include "linalg/elimination/pattern.hpp"

namespace groundwire::linalg {

/// Sums over one rank's nodes for a vector u that was expanded from the core.
struct ExpandedForms {
  /// Times (λ − shift)², what the eliminated nodes add to uᵀ(A − shift)u.
  double softness = 0;
  double norm_squared = 0;
};

/// One rank's exact elimination of A − shift·M, and masses that stand in for the rest of λ.
///
/// A node f has couplings w, a conductance g to ground and a mass m. Eliminating it with the pivot
/// d = g + Σw gives each neighbour j the multiplier pⱼ = wⱼ/d of g, and each pair the coupling
/// pᵢwⱼ. The neighbour also gains the mass pⱼ(Σp)m / (1 − (ceiling − shift)m/d), which by Jensen's
/// inequality errs on the heavy side. So if S is the core's matrix and M its masses,
///
///     S − (θ − shift)M positive definite  ⇒  λ > θ,     for shift ≤ θ ≤ ceiling,
///
/// and the closer the shift and the ceiling are to λ, the closer this comes to an equivalence.
///
/// An eliminated leader has multipliers of 0 and a pivot that stands for infinity. A leader in the
/// core is left to whoever solves there. Nothing here communicates.
class Factor {
 public:
  /// What an eliminated leader's column would be if it were freed.
  struct Column {
    double pivot = 0;
    Values couplings{};
  };
  static constexpr double kLeaderPivot = 1e200;

  /// The pattern must outlive this.
  explicit Factor(const FactorPattern& pattern) : pattern_(pattern), scratch_(pattern.size()) {}

  [[nodiscard]] const FactorPattern& pattern() const { return pattern_; }
  [[nodiscard]] double shift() const { return shift_; }
  [[nodiscard]] double ceiling() const { return ceiling_; }
  [[nodiscard]] bool has_masses() const { return !masses_.empty(); }

  /// Eliminates anew, at the cost of a few passes over the factor. An update without a second node
  /// adds to the ground of its first.
  void eliminate(const Entries& matrix, std::span<const Subdomain::Coupling> updates, double shift);
  /// Computes the masses, in one pass. False if the ceiling is too near an eliminated node's
  /// resonance, which leaves the factor of no use.
  [[nodiscard]] bool lump(double ceiling);

  /// Follows a change along its path in the elimination forest, and returns the core's change. Its
  /// nodes must all be coupled, and it must leave no positive entry off the diagonal.
  RankOneChange update(RankOneChange by_node);

  /// Extends an approximate eigenvector from the core to the owned nodes. Its eigenvalue `lambda`
  /// must not exceed the ceiling.
  ExpandedForms expand(std::span<const double> core, double lambda, std::span<double> by_node);

  /// The same for some eliminated nodes, given by ascending positions, in a vector by position that
  /// has the other rows of their columns already. It adds these nodes' terms to the sums.
  void extend(std::span<const LocalIndex> positions, double lambda, std::span<double> by_position,
              ExpandedForms& forms) const;

  // The two halves of a linear solve, by position. In between, the core's part of the right side is
  // to be replaced with the core's solution.
  void substitute_forwards(std::span<double> vector) const;
  void substitute_backwards(std::span<double> vector) const;

  /// Fills in the eliminated nodes' entries of the inverse from the core's, at about the cost of
  /// eliminating. Nothing is subtracted, so lower bounds for the core give lower bounds for all.
  void invert_eliminated(Entries& inverse) const;
  /// Turns the entries of M into the rates at which the factor changes with the shift. The core's
  /// part is then the whole matrix of its masses, where `lump` gives a diagonal one.
  void differentiate(Entries& masses) const;
  /// As invert_eliminated, for G and GMG together. In the eliminated nodes' columns `square` must
  /// hold what `differentiate` has left there.
  void invert_eliminated(Entries& inverse, Entries& square) const;

  [[nodiscard]] std::span<const double> core_ground() const { return core_part(ground_); }
  [[nodiscard]] std::span<const double> core_masses() const { return core_part(masses_); }

  /// Of an eliminated node.
  [[nodiscard]] double pivot(LocalIndex position) const { return ground_[position]; }
  /// The weight in a slot of the pattern, after eliminate.
  [[nodiscard]] double coupling(LocalIndex slot) const { return values_[slot]; }

  /// With what has been lumped into it.
  [[nodiscard]] double mass(LocalIndex position) const { return masses_[position]; }

 private:
  [[nodiscard]] std::span<const double> core_part(const std::vector<double>& by_position) const {
    return std::span(by_position).subspan(pattern_.eliminated);
  }
  [[nodiscard]] std::span<double> column_values(LocalIndex position) {
    return std::span(values_).subspan(pattern_.starts[position], pattern_.column(position).size());
  }
  void prefetch_ahead(LocalIndex slot, int direction) const;
  [[nodiscard]] double weighted_mean(LocalIndex position, const double* vector) const;
  void extend_to(LocalIndex position, double unshifted, double* vector, ExpandedForms& forms) const;
  void pass_mass(LocalIndex position, double mass, double sign);
  // These three carry a change past one column of its path, and return its new scale.
  double update_column(LocalIndex position, double scale);
  double ground_column(LocalIndex position);
  double free_column(LocalIndex position);
  void apply_to_core(const RankOneChange& change);

  const FactorPattern& pattern_;
  double shift_ = 0;
  double ceiling_ = 0;
  std::vector<double>
      values_;  // By slot: multipliers p in eliminated columns, couplings w in the core's.
  // By position.
  std::vector<double> ground_;  // Holds the pivot once a node is eliminated.
  std::vector<double> masses_;  // Empty until lump.
  std::vector<double> scratch_;
  std::map<LocalIndex, Column> leaders_;
};

}  // namespace groundwire::linalg
