#include "spectral/grounded_matrix.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace groundwire::spectral {

double dot(const parallel::Comm& comm, std::span<const double> left,
           std::span<const double> right) {
  return comm.sum(std::transform_reduce(left.begin(), left.end(), right.begin(), 0.0));
}

GroundedMatrix::GroundedMatrix(const graph::GroundedGraph& graph)
    : graph_(graph), ground_(graph.graph().owned()), diagonal_(ground_.size()) {
  for (LocalIndex node = 0; node < ground_.size(); ++node) {
    if (!graph.is_follower(node)) continue;
    graph.graph().for_each_edge(node, [&](LocalIndex neighbour, double weight) {
      diagonal_[node] += weight;
      if (graph.grounded_degree(node) > 0 && !graph.is_follower(neighbour)) ground_[node] += weight;
    });
  }
}

NodeVector GroundedMatrix::ones() const {
  NodeVector ones(ground_.size());
  for (LocalIndex node = 0; node < ones.size(); ++node)
    ones[node] = graph_.is_follower(node) ? 1 : 0;
  return ones;
}

double GroundedMatrix::typical_weight() const {
  if (!graph_.graph().is_weighted()) return 1;
  double logarithms = 0;
  double count = 0;
  for (LocalIndex node = 0; node < ground_.size(); ++node) {
    if (!graph_.is_follower(node)) continue;
    count += graph_.graph().degree(node);
    graph_.graph().for_each_edge(
        node, [&](LocalIndex /*neighbour*/, double weight) { logarithms += std::log(weight); });
  }
  return std::exp(comm().sum(logarithms) / comm().sum(count));
}

GroundedMatrix::Product GroundedMatrix::multiply(NodeVector vector, double shift) const {
  const graph::Graph& graph = graph_.graph();
  graph.halo().copy_to_ghosts(vector);
  Product product{NodeVector(graph.owned()), NodeVector(graph.owned())};
  const auto add = [&](LocalIndex node, double term) {
    product.value[node] += term;
    product.error[node] += std::abs(term);
  };

  const auto is_mine = [&](Address node) { return node.rank == comm().rank(); };
  const auto value_if_mine = [&](Address node) { return is_mine(node) ? vector[node.index] : 0; };
  std::vector<double> drops;
  for (const Link& link : links_)
    drops.push_back(value_if_mine(link.first) - value_if_mine(link.second));
  comm().sum_each(drops);
  for (std::size_t i = 0; i < links_.size(); ++i) {
    if (is_mine(links_[i].first)) add(links_[i].first.index, links_[i].weight * drops[i]);
    if (is_mine(links_[i].second)) add(links_[i].second.index, -links_[i].weight * drops[i]);
  }

  // A term has been rounded twice, and ground() once for each grounded node. Each sum rounds again.
  const auto other_roundings = static_cast<double>(graph_.grounded().size() + links_.size() + 4);
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (!graph_.is_follower(node)) continue;
    graph.for_each_edge(node, [&](LocalIndex neighbour, double weight) {
      if (graph_.is_follower(neighbour)) add(node, weight * (vector[node] - vector[neighbour]));
    });
    add(node, ground_[node] * vector[node]);
    add(node, -shift * vector[node]);
    product.error[node] *=
        (graph.degree(node) + other_roundings) * std::numeric_limits<double>::epsilon();
  }
  return product;
}

void GroundedMatrix::add_ground(Address node, double weight) {
  if (node.rank != comm().rank()) return;
  ground_[node.index] += weight;
  diagonal_[node.index] += weight;
}

std::size_t GroundedMatrix::add_link(const Link& addition) {
  for (const Address end : {addition.first, addition.second}) {
    if (end.rank == comm().rank()) diagonal_[end.index] += addition.weight;
  }
  const auto link = std::ranges::find_if(links_, [&](const Link& known) {
    return known.first == addition.first && known.second == addition.second;
  });
  const std::size_t index = link - links_.begin();
  if (link == links_.end()) {
    links_.push_back(addition);
  } else {
    link->weight += addition.weight;
  }
  return index;
}

}  // namespace groundwire::spectral
