#pragma once

#include <memory>
#include <span>

#include "spectral/grounded_matrix.hpp"
#include "spectral/settings.hpp"

namespace groundwire::spectral {

class EigenpairTracker;

/// The grounded Laplacian of a graph and its smallest eigenpair, as edges are added. All but the
/// accessors are collective, with the same arguments on all ranks.
class GroundedSystem {
 public:
  /// The graph must outlive this. An edge between two followers that was not `planned` costs a new
  /// condensation when it is added.
  GroundedSystem(const graph::GroundedGraph& graph, Settings settings,
                 std::span<const graph::NewEdge> planned = {});
  GroundedSystem(const GroundedSystem&) = delete;
  GroundedSystem& operator=(const GroundedSystem&) = delete;
  ~GroundedSystem();

  [[nodiscard]] const graph::GroundedGraph& graph() const { return matrix_.graph(); }
  [[nodiscard]] const parallel::Comm& comm() const { return matrix_.comm(); }
  [[nodiscard]] const GroundedMatrix& matrix() const { return matrix_; }
  [[nodiscard]] const Settings& settings() const { return settings_; }
  /// Eigensolver iterations so far.
  [[nodiscard]] GlobalIndex iterations() const;
  /// The order of the matrix that SLEPc works on.
  [[nodiscard]] GlobalIndex core_nodes() const;

  /// The smallest eigenpair. The vector is non-negative and of any norm. `lambda` is its Rayleigh
  /// quotient, proven to be within a factor 1 + ε of the eigenvalue. Throws if that cannot be
  /// reached. It costs nothing if nothing has changed, and is valid until something does.
  const Eigenpair& eigenpair(double epsilon);
  const Eigenpair& eigenpair() { return eigenpair(settings_.epsilon); }

  void add_edge(const graph::NewEdge& edge);

 private:
  Settings settings_;
  GroundedMatrix matrix_;
  std::unique_ptr<EigenpairTracker> tracker_;
};

}  // namespace groundwire::spectral
