#pragma once

#include <span>
#include <vector>

#include "spectral/factor_pattern.hpp"

namespace groundwire::spectral {

/// A change of a matrix by `scale` z zᵀ.
struct RankOneChange {
  struct Entry {
    LocalIndex node = 0;
    double value = 0;
  };
  double scale = 0;
  std::vector<Entry> entries;  ///< The nonzeros of z.
};

/// Sums over one rank's nodes for a vector u that was expanded from the core.
struct ExpandedForms {
  /// Times (λ − shift)², what the eliminated nodes add to uᵀ(A − shift)u.
  double softness = 0;
  double norm_squared = 0;
};

/// One rank's exact elimination of A − shift·I, and masses that stand in for the rest of λ.
///
/// A node f has couplings w, a conductance g to ground and a mass m. Eliminating it with the pivot
/// d = g + Σw gives each neighbour j the share pⱼ = wⱼ/d of g, and each pair the coupling pᵢwⱼ.
/// The neighbour also gains the mass pⱼ(Σp)m / (1 − (ceiling − shift)m/d), which by Jensen's
/// inequality errs on the heavy side. So if S is the core's matrix and M its masses,
///
///     S − (θ − shift)M positive definite  ⇒  λ > θ,     for shift ≤ θ ≤ ceiling,
///
/// and the closer the shift and the ceiling are to λ, the closer this comes to an equivalence.
/// Nothing here communicates. Core nodes count from 0, the owned ones before the ghosts.
class Factor {
 public:
  Factor(const Subdomain& domain, EliminationOrder order);

  [[nodiscard]] const FactorPattern& pattern() const { return pattern_; }
  [[nodiscard]] double shift() const { return shift_; }
  [[nodiscard]] double ceiling() const { return ceiling_; }

  /// Eliminates anew, at the cost of a few passes over the factor. Masses are 0 until weigh.
  void eliminate(double shift);
  /// Computes the masses, in one pass. False if the ceiling is too near an eliminated node's
  /// resonance, which leaves the factor of no use.
  [[nodiscard]] bool weigh(double ceiling);

  /// Adds to a node's conductance to ground, along its path in the elimination forest. Returns the
  /// core's change.
  RankOneChange add_ground(LocalIndex node, double weight);
  /// The same for z ≥ 0 on several nodes that are all coupled, and not all in the core. A later
  /// call of eliminate forgets it.
  RankOneChange add_rank_one(RankOneChange by_node);
  /// Adds to the coupling of two pinned nodes.
  RankOneChange add_coupling(LocalIndex first, LocalIndex second, double weight);

  /// Extends an approximate eigenvector from the core to the owned nodes. Its eigenvalue `lambda`
  /// must not exceed the ceiling.
  ExpandedForms expand(std::span<const double> core, double lambda, std::span<double> by_node);

  // The two halves of a linear solve, by position. In between, the core's part of the right side is
  // to be replaced with the core's solution.
  void substitute_forwards(std::span<double> vector) const;
  void substitute_backwards(std::span<double> vector) const;

  // These two are for eliminated nodes.
  [[nodiscard]] double pivot(LocalIndex position) const { return ground_[position]; }
  [[nodiscard]] std::span<const double> shares(LocalIndex position) const {
    return std::span(values_).subspan(pattern_.starts[position], pattern_.column(position).size());
  }

  [[nodiscard]] LocalIndex core_size() const { return pattern_.size() - pattern_.eliminated; }
  [[nodiscard]] std::span<const double> core_ground() const { return core_part(ground_); }
  [[nodiscard]] std::span<const double> core_masses() const { return core_part(masses_); }

  /// The weight in a slot of the pattern, after eliminate.
  [[nodiscard]] double coupling(LocalIndex slot) const { return values_[slot]; }
  /// Calls `visit(first, second, slot)` for each coupling in the core, always in the same order.
  template <class Visit>
  void for_each_core_coupling(const Visit& visit) const {
    const LocalIndex first = pattern_.eliminated;
    for (LocalIndex column = first; column < pattern_.size(); ++column) {
      for (LocalIndex slot = pattern_.starts[column]; slot < pattern_.starts[column + 1]; ++slot) {
        visit(column - first, pattern_.rows[slot] - first, slot);
      }
    }
  }

  /// This rank's part of S y. It sums differences, and so stays accurate where y is nearly
  /// constant.
  [[nodiscard]] std::vector<double> multiply_core(std::span<const double> core) const;

 private:
  [[nodiscard]] std::span<const double> core_part(const std::vector<double>& by_position) const {
    return std::span(by_position).subspan(pattern_.eliminated);
  }
  [[nodiscard]] std::span<double> column_values(LocalIndex position) {
    return std::span(values_).subspan(pattern_.starts[position], pattern_.column(position).size());
  }
  [[nodiscard]] double weighted_mean(LocalIndex position, const double* vector) const;
  void pass_mass(LocalIndex position, double mass, double sign);
  void apply_to_core(const RankOneChange& change);

  FactorPattern pattern_;
  double shift_ = 0;
  double ceiling_ = 0;
  // By slot.
  std::vector<double> input_weights_;
  std::vector<double> values_;  // Shares p in eliminated columns, couplings w in the core's.
  // By position.
  std::vector<double> input_ground_;
  std::vector<double> ground_;  // Holds the pivot once a node is eliminated.
  std::vector<double> masses_;
  std::vector<double> scratch_;
};

}  // namespace groundwire::spectral
