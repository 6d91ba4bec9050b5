#pragma once

#include <optional>
#include <vector>

#include "select/task.hpp"
#include "spectral/resolvent.hpp"

namespace groundwire::certify {

/// Proves what no choice of a task's candidates can exceed. docs/proofs.md has the argument. Any
/// vector gives a valid bound, so the search for a good one need not be exact. All is collective.
class UpperBound {
 public:
  /// The task must outlive this. `initial` is the eigenpair without new edges.
  UpperBound(const select::Task& task, spectral::Eigenpair initial);

  /// A bound for so many edges. The search ends early at one that is hardly above `enough`.
  double for_edges(GlobalIndex edges, double enough);
  /// No fewer edges than this reach the target. It is at most `most`.
  GlobalIndex least_edges(double target, GlobalIndex most);

 private:
  struct Load {
    spectral::NodeVector b;
    spectral::NodeVector x;  // (A + σ)⁻¹b.
    double bound = 0;        // If x were exact. Infinite if it says nothing.
  };

  void record(GlobalIndex edges, double bound);
  void prove_by_quotient(const spectral::NodeVector& vector, GlobalIndex edges);
  void prove_by_load(Load load, GlobalIndex edges);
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
  std::vector<double> proven_;     // By the number of edges.
};

}  // namespace groundwire::certify
