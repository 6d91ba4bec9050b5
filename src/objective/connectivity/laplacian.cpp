#include "objective/connectivity/laplacian.hpp"

#include <algorithm>

namespace groundwire::objective {

WholeLaplacian::WholeLaplacian(const graph::GroundedGraph& graph)
    : pencil_(graph),
      parts_(graph, {}),
      masses_(pencil_.times_masses(pencil_.ones())),
      total_mass_(comm().sum(std::reduce(masses_.begin(), masses_.end()))) {}

std::optional<std::size_t> WholeLaplacian::assign(std::span<const matrix::Change> changes) {
  std::vector<matrix::Change> weights;
  std::ranges::copy_if(changes, std::back_inserter(weights), [](const matrix::Change& change) {
    return change.kind == matrix::Change::Kind::set;
  });
  const bool has_same_weights = pencil_.assign(weights).has_value();
  std::vector<matrix::Update> wanted = matrix::updates_of(changes);
  const std::size_t kept = std::ranges::mismatch(links_, wanted).in1 - links_.begin();
  if (!has_same_weights || links_ != wanted) parts_ = matrix::Parts(pencil_.graph(), wanted);
  links_ = std::move(wanted);
  return has_same_weights ? std::optional(kept) : std::nullopt;
}

Values WholeLaplacian::diagonal() const {
  Values diagonal = pencil_.diagonal();
  for (const matrix::Update& link : links_) {
    for (const Address end : {link.node, link.other}) {
      if (end.rank == comm().rank()) diagonal[end.index] += link.weight;
    }
  }
  return diagonal;
}

double WholeLaplacian::centre(Values& vector) const {
  const double mean = linalg::dot(comm(), masses_, vector) / total_mass_;
  double squares = 0;
  for (std::size_t node = 0; node < vector.size(); ++node) {
    vector[node] -= mean;
    squares += masses_[node] * vector[node] * vector[node];
  }
  return comm().sum(squares);
}

double WholeLaplacian::energy(const Values& vector) const {
  const auto if_mine = [&](Address node) {
    return node.rank == comm().rank() ? vector[node.index] : 0;
  };
  Values drops;
  drops.reserve(links_.size());
  for (const matrix::Update& link : links_)
    drops.push_back(if_mine(link.node) - if_mine(link.other));
  comm().sum_each(drops);
  double energy = pencil_.energy(vector);
  for (std::size_t link = 0; link < links_.size(); ++link)
    energy += links_[link].weight * drops[link] * drops[link];
  return energy;
}

}  // namespace groundwire::objective
