#include "spectral/grounded_system.hpp"

#include "parallel/phase.hpp"
#include "spectral/eigenpair_tracker.hpp"

namespace groundwire::spectral {

GroundedSystem::GroundedSystem(const graph::GroundedGraph& graph, Settings settings,
                               std::span<const graph::NewEdge> planned)
    : settings_(std::move(settings)), matrix_(graph) {
  for (const graph::NewEdge& edge : planned) {
    if (!graph.is_grounded(edge.source.key))
      matrix_.add_link({edge.source.address, edge.target.address});
  }
  tracker_ = std::make_unique<EigenpairTracker>(matrix_, settings_);
}

GroundedSystem::~GroundedSystem() = default;

GlobalIndex GroundedSystem::iterations() const { return tracker_->iterations(); }

GlobalIndex GroundedSystem::core_nodes() const { return tracker_->core_nodes(); }

const Eigenpair& GroundedSystem::eigenpair(double epsilon) { return tracker_->find(epsilon); }

void GroundedSystem::add_edge(const graph::NewEdge& edge) {
  const parallel::LoggedPhase phase("GwAddEdge");
  // An edge between two grounded nodes is outside the matrix.
  if (graph().is_grounded(edge.target.key)) return;
  if (graph().is_grounded(edge.source.key)) {
    matrix_.add_ground(edge.target.address, edge.weight);
    tracker_->add_ground(edge.target.address, edge.weight);
  } else {
    const Link link{edge.source.address, edge.target.address, edge.weight};
    tracker_->add_to_link(matrix_.add_link(link), edge.weight);
  }
}

}  // namespace groundwire::spectral
