#pragma once

#include <memory>
#include <span>
#include <vector>

#include "graph/grounded_graph.hpp"
#include "spectral/settings.hpp"

namespace groundwire::spectral {

class EigenpairTracker;

struct Eigenpair {
  /// The Rayleigh quotient of `vector`, and so an upper bound on the eigenvalue.
  double lambda = 0;
  /// Non-negative, of any norm, by owned node; 0 where a node is no follower.
  std::vector<double> vector;
};

/// The grounded Laplacian of a graph, to which edges are added: all that a method sees of the
/// numerics. All but the accessors are collective, with the same arguments on all ranks.
class GroundedSystem {
 public:
  /// The graph must outlive this. Of the edges between two followers, only `planned` ones can be
  /// added later.
  GroundedSystem(const graph::GroundedGraph& graph, Settings settings,
                 std::span<const graph::NewEdge> planned = {});
  ~GroundedSystem();

  [[nodiscard]] const graph::GroundedGraph& graph() const { return graph_; }
  [[nodiscard]] double epsilon() const { return epsilon_; }
  /// The matrix's diagonal, by owned node.
  [[nodiscard]] std::span<const double> diagonal() const { return diagonal_; }
  /// Eigensolver iterations so far.
  [[nodiscard]] GlobalIndex iterations() const;
  /// The order of the matrix that SLEPc works on.
  [[nodiscard]] GlobalIndex core_nodes() const;

  /// The smallest eigenpair, with `lambda` proven to be within a factor 1 + ε of the eigenvalue.
  /// Throws if that cannot be reached. It costs nothing if nothing has changed, and is valid until
  /// something does.
  const Eigenpair& eigenpair(double epsilon);
  const Eigenpair& eigenpair() { return eigenpair(epsilon_); }

  void add_edge(const graph::NewEdge& edge);

 private:
  const graph::GroundedGraph& graph_;
  double epsilon_;
  std::vector<double> diagonal_;
  std::unique_ptr<EigenpairTracker> tracker_;
};

}  // namespace groundwire::spectral
