#include "matrix/pencil.hpp"

#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "graph/hash.hpp"

namespace groundwire::matrix {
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

// Of owned nodes, with those of the twins that they stand for. Empty if all are 1.
Values merged_masses(const graph::GroundedGraph& grounded, std::span<const LocalIndex> copies) {
  if (!grounded.has_masses() && copies.empty()) return {};
  Values masses(grounded.graph().owned());
  for (LocalIndex node = 0; node < masses.size(); ++node)
    masses[node] = copies_of(node, copies) * grounded.mass(node);
  return masses;
}

}  // namespace

double Pencil::own_ground(LocalIndex node) const {
  double ground = graph().is_pinned(node) ? graph().gain() : 0;
  if (graph().grounded_degree(node) == 0) return ground;
  graph().graph().for_each_edge(node, [&](LocalIndex neighbour, double weight) {
    if (!graph().is_follower(neighbour)) ground += weight;
  });
  return ground;
}

Pencil::Pencil(const graph::GroundedGraph& graph) : graph_(graph), floating_(graph) {
  sum_weights();
}

std::optional<std::span<const Update>> Pencil::assign(std::span<const Change> changes) {
  const std::vector<Update> wanted = updates_of(changes);
  const bool goes_on =
      !graph_.follow(changes) && std::ranges::mismatch(updates_, wanted).in1 == updates_.end();
  if (!goes_on) sum_weights();
  const std::size_t kept = updates_.size();
  for (const Update& update : std::span(wanted).subspan(kept)) apply(update);
  if (!goes_on) return std::nullopt;
  return std::span(updates_).subspan(kept);
}

void Pencil::sum_weights() {
  ground_.assign(graph().graph().owned(), 0);
  diagonal_ = ground_;
  for (LocalIndex node = 0; node < ground_.size(); ++node) {
    if (!graph().is_follower(node)) continue;
    ground_[node] = own_ground(node);
    if (graph().is_pinned(node)) diagonal_[node] = graph().gain();
    graph().graph().for_each_edge(node,
                                  [&](LocalIndex, double weight) { diagonal_[node] += weight; });
  }
  is_follower_.resize(graph().graph().known());
  for (LocalIndex node = 0; node < is_follower_.size(); ++node)
    is_follower_[node] = graph().is_follower(node) ? 1 : 0;
  followers_ = graph().followers();
  updates_.clear();
  floating_ = Floating(graph());
}

void Pencil::apply(const Update& update) {
  updates_.push_back(update);
  floating_.apply(update);
  if (update.grounds()) return make_leader(update.node);
  for (const Address end : {update.node, update.other}) {
    if (end.rank != comm().rank() || end.index == kNoIndex || !is_follower(end.index)) continue;
    diagonal_[end.index] += update.weight;
    if (!update.is_link()) ground_[end.index] += update.weight;
  }
}

void Pencil::make_leader(Address leader) {
  struct Neighbour {
    Address node;
    double weight;
  };
  const graph::Graph& graph = this->graph().graph();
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

Values Pencil::ones() const {
  Values ones(ground_.size());
  for (LocalIndex node = 0; node < ones.size(); ++node) ones[node] = is_follower(node) ? 1 : 0;
  return ones;
}

Values Pencil::random_vector() const {
  Values vector = ones();
  for (LocalIndex node = 0; node < vector.size(); ++node)
    vector[node] *= graph::random_entry(1, graph().graph().keys()[node]);
  return vector;
}

Values Pencil::times_masses(Values vector) const {
  for (LocalIndex node = 0; has_masses() && node < ground_.size(); ++node)
    vector[node] *= mass(node);
  return vector;
}

Values Pencil::times_root_masses(Values vector) const {
  for (LocalIndex node = 0; has_masses() && node < ground_.size(); ++node)
    vector[node] *= std::sqrt(mass(node));
  return vector;
}

GlobalIndex Pencil::eigenvalues() const {
  if (!has_masses()) return followers_;
  GlobalIndex count = 0;
  for (LocalIndex node = 0; node < ground_.size(); ++node)
    count += is_follower(node) && mass(node) > 0 ? 1 : 0;
  return comm().sum(count);
}

double Pencil::norm_squared(const Values& vector) const {
  double sum = 0;
  for (LocalIndex node = 0; node < vector.size(); ++node)
    sum += mass(node) * vector[node] * vector[node];
  return comm().sum(sum);
}

double Pencil::rounding() const {
  return 1e-12 + 8 * std::numeric_limits<double>::epsilon() *
                     static_cast<double>(graph().nodes() + graph().edges());
}

// For each update, the vector's drop along it if it is a link.
Values Pencil::across_links(const Values& vector) const {
  const auto if_mine = [&](Address node) {
    return node.rank == comm().rank() && is_follower(node.index) ? vector[node.index] : 0;
  };
  Values drops;
  for (const Update& update : updates_)
    drops.push_back(update.is_link() ? if_mine(update.node) - if_mine(update.other) : 0);
  comm().sum_each(drops);
  return drops;
}

Pencil::Product Pencil::multiply(Values vector, double shift) const {
  const graph::Graph& graph = this->graph().graph();
  graph.halo().copy_to_ghosts(vector);
  Product product{Values(graph.owned()), Values(graph.owned())};
  const auto add = [&](LocalIndex node, double term) {
    if (!is_follower(node)) return;
    product.value[node] += term;
    product.error[node] += std::abs(term);
  };
  const Values drops = across_links(vector);
  for (std::size_t i = 0; i < updates_.size(); ++i) {
    const auto& [node, other, weight] = updates_[i];
    if (drops[i] != 0 && node.rank == comm().rank()) add(node.index, weight * drops[i]);
    if (drops[i] != 0 && other.rank == comm().rank()) add(other.index, -weight * drops[i]);
  }
  // A term has been rounded twice, and each sum rounds again, that of ground() too.
  const auto other_roundings = static_cast<double>(updates_.size() + 4);
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (!is_follower(node)) continue;
    graph.for_each_edge(node, [&](LocalIndex neighbour, double weight) {
      if (is_follower(neighbour)) add(node, weight * (vector[node] - vector[neighbour]));
    });
    add(node, ground_[node] * vector[node]);
    add(node, -shift * mass(node) * vector[node]);
    product.error[node] *=
        (graph.degree(node) + other_roundings) * std::numeric_limits<double>::epsilon();
  }
  return product;
}

double Pencil::energy(Values vector) const {
  const graph::Graph& graph = this->graph().graph();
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
  const Values drops = across_links(vector);
  for (std::size_t i = 0; i < updates_.size(); ++i) {
    if (updates_[i].is_link()) energy += updates_[i].weight * drops[i] * drops[i];
  }
  return energy;
}

linalg::Subdomain Pencil::subdomain(const Tuning& tuning, std::span<const LocalIndex> copies,
                                    std::optional<std::span<const LocalIndex>> rows) const {
  using linalg::NodeKind;
  const graph::Graph& graph = this->graph().graph();
  linalg::Subdomain domain{
      graph.owned(), {}, std::vector(graph.known(), NodeKind::absent), Values(graph.owned()), {}};
  for (LocalIndex ghost = graph.owned(); ghost < graph.known(); ++ghost)
    domain.ghosts.push_back(graph.halo().address(ghost));
  const auto count = [&](LocalIndex node) { return copies_of(node, copies); };
  const auto is_row = [&](LocalIndex node) {
    return graph_.get().is_follower(node) && count(node) > 0;
  };
  const std::vector<LocalIndex> degrees = merged_degrees(graph, copies);
  const auto seniority = [&](LocalIndex node) {
    return std::pair(degrees[node], graph.halo().address(node));
  };

  if (!rows) {
    domain.couplings.reserve(
        std::reduce(degrees.begin(), degrees.begin() + graph.owned(), std::size_t{0}) * 2 / 3);
  }
  domain.masses = merged_masses(this->graph(), copies);
  const std::size_t turns = rows ? rows->size() : graph.owned();
  for (LocalIndex turn = 0; turn < turns; ++turn) {
    const LocalIndex node = rows ? (*rows)[turn] : turn;
    if (!is_row(node)) continue;
    const double twins = count(node);
    domain.ground[node] = twins * own_ground(node);
    domain.kinds[node] = NodeKind::free;
    if (degrees[node] > tuning.most_eliminated_degree) domain.kinds[node] = NodeKind::interface;
    graph.for_each_edge(node, [&](LocalIndex neighbour, double weight) {
      if (neighbour < node || !is_row(neighbour)) return;
      const bool is_ghost = neighbour >= graph.owned();
      if (is_ghost) {
        const LocalIndex senior = std::ranges::max(node, neighbour, {}, seniority);
        domain.kinds[senior] = NodeKind::interface;
        if (senior == node) return;
      }
      domain.couplings.push_back({node, neighbour, twins * count(neighbour) * weight});
    });
  }
  return domain;
}

}  // namespace groundwire::matrix
