#include "spectral/subdomain.hpp"

#include <utility>

namespace groundwire::spectral {
namespace {

// A hub is never worth eliminating, and pinning it spares the upkeep of its neighbour list.
constexpr LocalIndex kHubDegree = 300;

void add_graph_edges(const graph::GroundedGraph& grounded, Subdomain& domain) {
  const graph::Graph& graph = grounded.graph();
  std::vector<LocalIndex> degrees(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node) degrees[node] = graph.degree(node);
  graph.halo().copy_to_ghosts(degrees);
  const auto seniority = [&](LocalIndex node) {
    return std::pair(degrees[node], graph.halo().address(node));
  };

  domain.couplings.reserve(graph.local_arcs() * 2 / 3);
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (!grounded.is_follower(node)) continue;
    domain.standing[node] = degrees[node] > kHubDegree ? Standing::pinned : Standing::free;
    graph.for_each_edge(node, [&](LocalIndex neighbour, double weight) {
      if (neighbour < node || !grounded.is_follower(neighbour)) return;
      if (neighbour >= graph.owned()) {
        const bool is_ours = seniority(node) < seniority(neighbour);
        domain.standing[is_ours ? neighbour : node] = Standing::pinned;
        if (!is_ours) return;
      }
      domain.couplings.push_back({node, neighbour, weight});
    });
  }
}

// Both ends stay in the core, where the link's weight can change without a new elimination.
void add_link(const Link& link, int rank, Subdomain& domain) {
  if (link.second.rank == rank) domain.standing[link.second.index] = Standing::pinned;
  if (link.first.rank != rank) {
    domain.links.push_back({kNoIndex, kNoIndex, 0});
    return;
  }
  domain.standing[link.first.index] = Standing::pinned;
  LocalIndex second = link.second.index;
  if (link.second.rank != rank) {
    second = domain.size();
    domain.ghosts.push_back(link.second);
    domain.standing.push_back(Standing::pinned);
  }
  domain.links.push_back({link.first.index, second, link.weight});
  domain.couplings.push_back(domain.links.back());
}

}  // namespace

Subdomain make_subdomain(const GroundedMatrix& matrix) {
  const graph::Graph& graph = matrix.graph().graph();
  Subdomain domain;
  domain.owned = graph.owned();
  domain.ghosts.reserve(graph.known() - graph.owned());
  for (LocalIndex ghost = graph.owned(); ghost < graph.known(); ++ghost) {
    domain.ghosts.push_back(graph.halo().address(ghost));
  }
  domain.standing.assign(graph.known(), Standing::absent);
  domain.ground = matrix.ground();
  add_graph_edges(matrix.graph(), domain);
  for (const Link& link : matrix.links()) add_link(link, graph.comm().rank(), domain);
  return domain;
}

}  // namespace groundwire::spectral
