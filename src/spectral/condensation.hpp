#pragma once

#include <span>
#include <vector>

#include "spectral/core.hpp"

namespace groundwire::spectral {

/// What a vector on the core says about λ.
struct Estimate {
  double core_quotient = 0;  ///< μ, its Rayleigh quotient in the core.
  double quotient = 0;       ///< ρ ≥ λ, that of the expanded vector in the whole matrix.
  /// Masses that are weighed for a ceiling σ lower μ by about softness·(μ − shift)(σ − μ).
  double softness = 0;
};

/// All ranks' factors and the core that they leave, kept in step. All but the accessors are
/// collective.
class Condensation {
 public:
  Condensation(const parallel::Comm& comm, const Subdomain& domain, EliminationOrder order);
  Condensation(const Condensation&) = delete;
  Condensation& operator=(const Condensation&) = delete;
  ~Condensation() = default;

  [[nodiscard]] const Core& core() const { return core_; }
  [[nodiscard]] double shift() const { return factor_.shift(); }
  [[nodiscard]] double ceiling() const { return factor_.ceiling(); }

  /// Makes the core's eigenvalue a lower bound on λ between the two values; see Factor. A new shift
  /// costs ten times as much as a new ceiling. False if nodes were eliminated that are too heavy
  /// for this ceiling: then the condensation is of no further use.
  [[nodiscard]] bool focus(double shift, double ceiling);

  // These two return this rank's rows of the core's change.
  RankOneChange add_ground(Address node, double weight);
  RankOneChange add_to_link(std::size_t index, const Link& link, double weight);

  /// `residual` is Core::residual at the shift. Writes the expanded vector to `by_node`.
  Estimate expand(const CoreVector& vector, const CoreVector& residual, std::span<double> by_node);
  /// The core's entries of a vector by owned node.
  [[nodiscard]] CoreVector restrict_to_core(std::span<const double> by_node) const;

 private:
  Factor factor_;
  Core core_;
  std::vector<Subdomain::Coupling> links_;
};

}  // namespace groundwire::spectral
