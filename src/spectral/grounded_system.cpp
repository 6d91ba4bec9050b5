#include "spectral/grounded_system.hpp"

#include "parallel/phase.hpp"
#include "spectral/eigenpair_tracker.hpp"

namespace groundwire::spectral {

GroundedSystem::GroundedSystem(const graph::GroundedGraph& graph, Settings settings,
                               std::span<const graph::NewEdge> planned)
    : graph_(graph), epsilon_(settings.epsilon), diagonal_(graph.graph().owned()) {
  for (LocalIndex node = 0; node < diagonal_.size(); ++node) {
    if (graph.is_follower(node)) diagonal_[node] = graph.graph().degree(node);
  }
  std::vector<Link> links;
  for (const graph::NewEdge& edge : planned) {
    if (!graph.is_grounded(edge.source.key))
      links.push_back({edge.source.address, edge.target.address});
  }
  tracker_ = std::make_unique<EigenpairTracker>(graph, std::move(settings), std::move(links));
}

GroundedSystem::~GroundedSystem() = default;

GlobalIndex GroundedSystem::iterations() const { return tracker_->iterations(); }

GlobalIndex GroundedSystem::core_nodes() const { return tracker_->core_nodes(); }

const Eigenpair& GroundedSystem::eigenpair(double epsilon) { return tracker_->find(epsilon); }

void GroundedSystem::add_edge(const graph::NewEdge& edge) {
  const parallel::LoggedPhase phase("GwAddEdge");
  // An edge between two grounded nodes is outside the matrix.
  if (graph_.is_grounded(edge.target.key)) return;
  const auto add_to_diagonal = [&](Address node) {
    if (node.rank == graph_.comm().rank()) diagonal_[node.index] += edge.weight;
  };
  add_to_diagonal(edge.target.address);
  if (graph_.is_grounded(edge.source.key)) {
    tracker_->add_ground(edge.target.address, edge.weight);
  } else {
    add_to_diagonal(edge.source.address);
    tracker_->add_link({edge.source.address, edge.target.address, edge.weight});
  }
}

}  // namespace groundwire::spectral
