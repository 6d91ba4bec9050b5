#include "spectral/condensation.hpp"

#include <algorithm>
#include <array>

#include "parallel/phase.hpp"

namespace groundwire::spectral {

Condensation::Condensation(const parallel::Comm& comm, const Subdomain& domain,
                           EliminationOrder order)
    : factor_(domain, std::move(order)), core_(comm, domain, factor_), links_(domain.links) {
  factor_.eliminate(0);
  if (!comm.all(factor_.weigh(0)))
    fail(ErrorKind::internal, "the elimination met a negative pivot");
  core_.load();
}

bool Condensation::focus(double shift, double ceiling) {
  const bool is_new_shift = shift != factor_.shift();
  const parallel::LoggedPhase phase(is_new_shift ? "GwShift" : "GwWeigh");
  if (is_new_shift) factor_.eliminate(shift);
  if (!core_.comm().all(factor_.weigh(ceiling))) return false;
  is_new_shift ? core_.load() : core_.load_masses();
  return true;
}

RankOneChange Condensation::add_ground(Address node, double weight) {
  RankOneChange change;
  if (node.rank == core_.comm().rank()) change = factor_.add_ground(node.index, weight);
  return core_.apply(change, node.rank);
}

RankOneChange Condensation::add_to_link(std::size_t index, const Link& link, double weight) {
  RankOneChange change;
  if (link.first.rank == core_.comm().rank()) {
    change = factor_.add_coupling(links_[index].first, links_[index].second, weight);
  }
  return core_.apply(change, link.first.rank);
}

Estimate Condensation::expand(const CoreVector& vector, const CoreVector& residual,
                              std::span<double> by_node) {
  const parallel::LoggedPhase phase("GwExpand");
  const double energy = core_.dot(vector, residual);
  const double core_quotient = shift() + energy / core_.mass_of(vector);
  const double lambda = std::min(core_quotient, ceiling());
  const ExpandedForms forms = factor_.expand(core_.with_ghosts(vector), lambda, by_node);
  std::array sums = {forms.softness, forms.norm_squared};
  core_.comm().sum_each(sums);
  const auto [softness, norm_squared] = sums;
  const double rise_energy = softness * (lambda - shift()) * (lambda - shift());
  return {core_quotient, shift() + (energy + rise_energy) / norm_squared, softness / norm_squared};
}

CoreVector Condensation::restrict_to_core(std::span<const double> by_node) const {
  const FactorPattern& pattern = factor_.pattern();
  CoreVector vector(core_.owned());
  for (LocalIndex row = 0; row < core_.owned(); ++row) {
    vector[row] = by_node[pattern.node_at[pattern.eliminated + row]];
  }
  return vector;
}

}  // namespace groundwire::spectral
