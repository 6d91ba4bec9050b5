#pragma once

#include <optional>

#include "certify/proven_bounds.hpp"
#include "select/task.hpp"
#include "spectral/resolvent.hpp"

namespace groundwire::certify {

/// Searches for the vectors that give ProvenBounds its best proofs. All is collective.
class UpperBound {
 public:
  /// The task must outlive this. `initial` is the eigenpair without new edges.
  UpperBound(const select::Task& task, spectral::Eigenpair initial);

  /// A bound for so many edges. The search ends early at one that is hardly above `reached`.
  double for_edges(GlobalIndex edges, double reached);
  /// No fewer edges than this reach the target. It is at most `most`.
  GlobalIndex least_edges(double target, GlobalIndex most);

 private:
  struct Load {
    spectral::NodeVector b;
    spectral::NodeVector x;  // (A + σ)⁻¹b.
    double bound = 0;        // If x were exact. Infinite if it says nothing.
  };

  void prove(Load load, GlobalIndex edges);
  Load first_load(GlobalIndex edges, double guess);
  [[nodiscard]] double sigma_for(double bound) const;
  void set_sigma(double sigma);
  Load weigh(spectral::NodeVector b, GlobalIndex edges);
  [[nodiscard]] spectral::NodeVector clipped_eigenvector(double part) const;
  spectral::NodeVector flatten(const Load& load, GlobalIndex edges, double rate);

  const select::Task& task_;
  spectral::GroundedMatrix matrix_;
  spectral::Eigenpair initial_;
  std::optional<spectral::Resolvent> resolvent_;
  double sigma_ = 0;
  spectral::NodeVector diagonal_;  // Lower bounds on that of (A + σ)⁻¹.
  ProvenBounds proven_;
};

}  // namespace groundwire::certify
