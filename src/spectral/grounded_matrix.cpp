#include "spectral/grounded_matrix.hpp"

#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "graph/hash.hpp"

namespace groundwire::spectral {
namespace {

LocalIndex copies_of(LocalIndex node, std::span<const LocalIndex> copies) {
  return copies.empty() ? 1 : copies[node];
}

// Of owned nodes and ghosts, without the twins that others stand for.
std::vector<LocalIndex> merged_degrees(const graph::Graph& graph,
                                       std::span<const LocalIndex> copies) {
  const auto stays = [&](LocalIndex node) { return copies[node] > 0; };
  std::vector<LocalIndex> degrees(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (copies.empty()) {
      degrees[node] = graph.degree(node);
    } else if (stays(node)) {
      degrees[node] = std::ranges::count_if(graph.neighbours(node), stays);
    }
  }
  graph.halo().copy_to_ghosts(degrees);
  return degrees;
}

}  // namespace

double GroundedMatrix::own_ground(LocalIndex node) const {
  double ground = graph_.is_pinned(node) ? graph_.gain() : 0;
  if (graph_.grounded_degree(node) == 0) return ground;
  graph_.graph().for_each_edge(node, [&](LocalIndex neighbour, double weight) {
    if (!graph_.is_follower(neighbour)) ground += weight;
  });
  return ground;
}

void GroundedMatrix::assign(std::span<const Move> moves) {
  ground_.assign(graph_.graph().owned(), 0);
  diagonal_ = ground_;
  for (LocalIndex node = 0; node < ground_.size(); ++node) {
    if (!graph_.is_follower(node)) continue;
    ground_[node] = own_ground(node);
    if (graph_.is_pinned(node)) diagonal_[node] = graph_.gain();
    graph_.graph().for_each_edge(node,
                                 [&](LocalIndex, double weight) { diagonal_[node] += weight; });
  }
  is_follower_.resize(graph_.graph().known());
  for (LocalIndex node = 0; node < is_follower_.size(); ++node)
    is_follower_[node] = graph_.is_follower(node) ? 1 : 0;
  followers_ = graph_.followers();
  moves_.clear();
  floating_ = Floating(graph_);
  for (const Move& move : moves) apply(move);
}

void GroundedMatrix::apply(const Move& move) {
  moves_.push_back(move);
  floating_.apply(move);
  if (move.grounds()) return make_leader(move.node);
  for (const Address end : {move.node, move.other}) {
    if (end.rank != comm().rank() || end.index == kNoIndex || !is_follower(end.index)) continue;
    diagonal_[end.index] += move.weight;
    if (!move.is_link()) ground_[end.index] += move.weight;
  }
}

void GroundedMatrix::make_leader(Address leader) {
  struct Neighbour {
    Address node;
    double weight;
  };
  const graph::Graph& graph = graph_.graph();
  const bool is_mine = leader.rank == comm().rank();
  if (!comm().any(is_mine && is_follower(leader.index))) return;
  --followers_;
  std::vector<Neighbour> neighbours;
  if (is_mine) {
    is_follower_[leader.index] = 0;
    ground_[leader.index] = diagonal_[leader.index] = 0;
    graph.for_each_edge(leader.index, [&](LocalIndex other, double weight) {
      neighbours.push_back({graph.halo().address(other), weight});
    });
  }
  comm().broadcast_range(neighbours, leader.rank);
  for (const auto& [node, weight] : neighbours) {
    if (node.rank == comm().rank() && is_follower(node.index)) ground_[node.index] += weight;
  }
  graph.halo().copy_to_ghosts(is_follower_);
}

Values GroundedMatrix::ones() const {
  Values ones(ground_.size());
  for (LocalIndex node = 0; node < ones.size(); ++node) ones[node] = is_follower(node) ? 1 : 0;
  return ones;
}

Values GroundedMatrix::random_vector() const {
  Values vector = ones();
  for (LocalIndex node = 0; node < vector.size(); ++node)
    vector[node] *=
        0x1p-63 *
        static_cast<double>(static_cast<std::int64_t>(graph::mix(1, graph_.graph().keys()[node])));
  return vector;
}

// For each move, the vector's drop along it if it is a link.
Values GroundedMatrix::across_moves(const Values& vector) const {
  const auto if_mine = [&](Address node) {
    return node.rank == comm().rank() && is_follower(node.index) ? vector[node.index] : 0;
  };
  Values drops;
  for (const Move& move : moves_)
    drops.push_back(move.is_link() ? if_mine(move.node) - if_mine(move.other) : 0);
  comm().sum_each(drops);
  return drops;
}

GroundedMatrix::Product GroundedMatrix::multiply(Values vector, double shift) const {
  const graph::Graph& graph = graph_.graph();
  graph.halo().copy_to_ghosts(vector);
  Product product{Values(graph.owned()), Values(graph.owned())};
  const auto add = [&](LocalIndex node, double term) {
    if (!is_follower(node)) return;
    product.value[node] += term;
    product.error[node] += std::abs(term);
  };
  const Values drops = across_moves(vector);
  for (std::size_t i = 0; i < moves_.size(); ++i) {
    const auto& [node, other, weight] = moves_[i];
    if (drops[i] != 0 && node.rank == comm().rank()) add(node.index, weight * drops[i]);
    if (drops[i] != 0 && other.rank == comm().rank()) add(other.index, -weight * drops[i]);
  }
  // A term has been rounded twice, and each sum rounds again, that of ground() too.
  const auto other_roundings = static_cast<double>(moves_.size() + 4);
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (!is_follower(node)) continue;
    graph.for_each_edge(node, [&](LocalIndex neighbour, double weight) {
      if (is_follower(neighbour)) add(node, weight * (vector[node] - vector[neighbour]));
    });
    add(node, ground_[node] * vector[node]);
    add(node, -shift * vector[node]);
    product.error[node] *=
        (graph.degree(node) + other_roundings) * std::numeric_limits<double>::epsilon();
  }
  return product;
}

double GroundedMatrix::energy(Values vector) const {
  const graph::Graph& graph = graph_.graph();
  graph.halo().copy_to_ghosts(vector);
  double energy = 0;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (!is_follower(node)) continue;
    energy += ground_[node] * vector[node] * vector[node];
    graph.for_each_edge(node, [&](LocalIndex other, double weight) {
      const double drop = vector[node] - vector[other];
      if (is_follower(other)) energy += weight * drop * drop / 2;
    });
  }
  energy = comm().sum(energy);
  const Values drops = across_moves(vector);
  for (std::size_t i = 0; i < moves_.size(); ++i) {
    if (moves_[i].is_link()) energy += moves_[i].weight * drops[i] * drops[i];
  }
  return energy;
}

// Gaussian belief propagation. Each round sums more of the walks that backtrack to their start, and
// the inverse sums all walks (Malioutov, Johnson and Willsky, 2006).
Values GroundedMatrix::local_resistances(double sigma) const {
  constexpr int kRounds = 16;
  // Below this part of the diagonal, too many of a pivot's digits have cancelled.
  constexpr double kLeastPivot = 1e-6;
  struct Messages {
    double inwards = 0;  // What the neighbour takes off this node's pivot.
    double outwards = 0;
  };
  const graph::Graph& graph = graph_.graph();
  std::vector<Messages> by_arc(graph.local_arcs());
  Values pivots = diagonal_;
  for (double& pivot : pivots) pivot += sigma;
  for (int round = 0; round < kRounds; ++round) {
    Values before = pivots;
    graph.halo().copy_to_ghosts(before);
    auto arc = by_arc.begin();
    for (LocalIndex node = 0; node < graph.owned(); ++node) {
      if (!is_follower(node)) continue;
      double pivot = diagonal_[node] + sigma;
      graph.for_each_edge(node, [&](LocalIndex other, double weight) {
        if (!is_follower(other)) return;
        *arc = {weight * weight / (before[other] + arc->outwards),
                weight * weight / (before[node] + arc->inwards)};
        pivot -= arc++->inwards;
      });
      pivots[node] = std::max(pivot, kLeastPivot * diagonal_[node]);
    }
  }
  for (double& pivot : pivots) pivot = 1 / pivot;
  return pivots;
}

linalg::Subdomain GroundedMatrix::subdomain(const Tuning& tuning,
                                            std::span<const LocalIndex> copies,
                                            std::optional<std::span<const LocalIndex>> rows) const {
  using linalg::Standing;
  const graph::Graph& graph = graph_.graph();
  linalg::Subdomain domain{
      graph.owned(), {}, std::vector(graph.known(), Standing::absent), Values(graph.owned()), {}};
  for (LocalIndex ghost = graph.owned(); ghost < graph.known(); ++ghost)
    domain.ghosts.push_back(graph.halo().address(ghost));
  const auto count = [&](LocalIndex node) { return copies_of(node, copies); };
  const auto is_row = [&](LocalIndex node) { return graph_.is_follower(node) && count(node) > 0; };
  const std::vector<LocalIndex> degrees = merged_degrees(graph, copies);
  const auto seniority = [&](LocalIndex node) {
    return std::pair(degrees[node], graph.halo().address(node));
  };

  if (!rows) {
    domain.couplings.reserve(
        std::reduce(degrees.begin(), degrees.begin() + graph.owned(), std::size_t{0}) * 2 / 3);
  }
  const std::size_t turns = rows ? rows->size() : graph.owned();
  for (LocalIndex turn = 0; turn < turns; ++turn) {
    const LocalIndex node = rows ? (*rows)[turn] : turn;
    if (!is_row(node)) continue;
    const double mass = count(node);
    if (mass > 1) domain.extra_masses.emplace_back(node, mass - 1);
    domain.ground[node] = mass * own_ground(node);
    domain.standing[node] = Standing::free;
    if (degrees[node] > tuning.most_eliminated_degree) domain.standing[node] = Standing::interface;
    graph.for_each_edge(node, [&](LocalIndex neighbour, double weight) {
      if (neighbour < node || !is_row(neighbour)) return;
      const bool is_ghost = neighbour >= graph.owned();
      if (is_ghost) {
        const LocalIndex senior = std::ranges::max(node, neighbour, {}, seniority);
        domain.standing[senior] = Standing::interface;
        if (senior == node) return;
      }
      domain.couplings.push_back({node, neighbour, mass * count(neighbour) * weight});
    });
  }
  return domain;
}

}  // namespace groundwire::spectral
