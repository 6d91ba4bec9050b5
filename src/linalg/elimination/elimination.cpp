#include "linalg/elimination/elimination.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "parallel/phase.hpp"

namespace groundwire::linalg {

Analysis::Analysis(const parallel::Comm& comm, Subdomain domain, std::span<const Update> updates,
                   const std::optional<Depth>& depth, const Tuning& tuning)
    : comm_(comm), owned_nodes_(domain.owned) {
  const parallel::LoggedPhase phase("GwSymbolic");
  // The order is found in single precision.
  constexpr double kMostGround = 1e30;
  std::map<LocalIndex, double> own_ground;
  for (const Update& update : updates) {
    if (update.is_link()) {
      reserve_link(update.oriented(), domain);
    } else if (const LocalIndex node = update.node.index; update.is_at(comm.rank())) {
      own_ground.try_emplace(node, domain.ground[node]);
      domain.ground[node] += std::min(update.weight, kMostGround);
    }
  }
  pattern_.emplace(domain, depth ? order_by_degree(domain, *depth, tuning) : EliminationOrder());
  for (const auto& [node, ground] : own_ground) domain.ground[node] = ground;
  matrix_ = pattern_->lay_out(domain);
  number_core(domain);
}

void Analysis::reweigh(const Subdomain& part, std::span<const LocalIndex> rows) {
  const std::vector<LocalIndex>& position_of = pattern_->position_of;
  for (const LocalIndex node : rows) {
    if (position_of[node] != kNoIndex) matrix_.by_position[position_of[node]] = part.ground[node];
  }
  for (const auto& [first, second, weight] : part.couplings)
    matrix_.by_slot[pattern_->slot(position_of[first], position_of[second])] = weight;
}

// With both ends in the core, the link's weight can change without a new elimination.
void Analysis::reserve_link(const Update& link, Subdomain& domain) {
  const auto [known, is_new] = links_.try_emplace({link.node, link.other}, link.other.index);
  if (link.other.rank == comm_.rank()) domain.kinds[link.other.index] = NodeKind::interface;
  if (!is_new || link.node.rank != comm_.rank()) return;
  domain.kinds[link.node.index] = NodeKind::interface;
  if (link.other.rank != comm_.rank()) {
    known->second = domain.size();
    domain.ghosts.push_back(link.other);
    domain.kinds.push_back(NodeKind::interface);
  }
  domain.couplings.push_back({link.node.index, known->second, 0});
}

void Analysis::number_core(const Subdomain& domain) {
  const FactorPattern& pattern = *pattern_;
  std::vector<Address> ghosts;
  for (const LocalIndex node : std::span(pattern.node_at).subspan(pattern.owned))
    ghosts.push_back(domain.ghosts[node - domain.owned]);
  std::vector<LocalIndex> core_nodes(domain.owned);
  for (LocalIndex position = pattern.eliminated; position < pattern.owned; ++position)
    core_nodes[pattern.node_at[position]] = position - pattern.eliminated;
  parallel::Halo(comm_, domain.owned, ghosts).copy_to_ghosts(core_nodes);
  for (std::size_t i = 0; i < ghosts.size(); ++i) ghosts[i].index = core_nodes[domain.owned + i];
  halo_.emplace(comm_, pattern.owned - pattern.eliminated, std::move(ghosts));

  core_size_ = comm_.sum<GlobalIndex>(halo_->owned());
  rows_.resize(halo_->owned());
  std::iota(rows_.begin(), rows_.end(), comm_.sum_before(halo_->owned()));
  halo_->copy_to_ghosts(rows_);
}

Elimination::Elimination(std::shared_ptr<Analysis> analysis, std::span<const Update> updates,
                         double shift)
    : analysis_(std::move(analysis)), updates_(updates.size()), factor_(analysis_->pattern()) {
  std::ranges::transform(updates, updates_.begin(), &Update::oriented);
  eliminate(shift);
  if (std::ranges::none_of(updates, &Update::grounds)) return;
  const FactorPattern& pattern = factor_.pattern();
  std::vector<GlobalIndex> rows;
  for (const Update& update : updates) {
    if (!update.grounds() || !update.is_at(analysis_->comm().rank())) continue;
    const LocalIndex position = pattern.position_of[update.node.index];
    if (position >= pattern.eliminated)
      rows.push_back(analysis_->rows()[position - pattern.eliminated]);
  }
  rows = analysis_->comm().gather_everywhere(rows);
  leaders_.insert(rows.begin(), rows.end());
}

Subdomain::Coupling Elimination::by_local_nodes(const Update& update) const {
  return {update.node.index,
          update.is_link() ? analysis_->links_.at({update.node, update.other}) : kNoIndex,
          update.weight};
}

void Elimination::eliminate(double shift) {
  const parallel::LoggedPhase phase("GwNumeric");
  std::vector<Subdomain::Coupling> mine;
  for (const Update& update : updates_) {
    if (update.is_at(analysis_->comm().rank())) mine.push_back(by_local_nodes(update));
  }
  factor_.eliminate(analysis_->matrix_, mine, shift);
}

RankOneChange Elimination::apply(const Update& given) {
  const Update update = given.oriented();
  const auto earlier =
      std::ranges::find(updates_, Update{update.node, update.other, -update.weight});
  if (earlier == updates_.end()) {
    updates_.push_back(update);
  } else {
    updates_.erase(earlier);
  }
  // A node that is grounded twice is a leader until both are taken back.
  if (std::isinf(update.weight) &&
      std::ranges::count(updates_, Update{.node = update.node, .weight = kInfinity}) !=
          (update.grounds() ? 1 : 0))
    return {};
  const parallel::Comm& comm = analysis_->comm();
  RankOneChange change;
  if (update.is_at(comm.rank())) {
    const auto [node, other, weight] = by_local_nodes(update);
    change = {weight, {{node, 1}}};
    if (update.is_link()) change.entries.push_back({other, -1});
    change = factor_.update(std::move(change));
    for (RankOneChange::Entry& entry : change.entries) entry.node = analysis_->rows()[entry.node];
  }
  // The scale travels as a last entry.
  change.entries.push_back({0, change.scale});
  comm.broadcast_range(change.entries, update.node.rank);
  change.scale = change.entries.back().value;
  change.entries.pop_back();
  if (change.scale == kInfinity) leaders_.insert(change.entries.front().node);
  if (change.scale == -kInfinity) leaders_.erase(change.entries.front().node);
  return change;
}

Subdomain Elimination::gather_core() const {
  const auto row = [&](LocalIndex node) {
    return static_cast<LocalIndex>(analysis_->rows()[node]);
  };
  Subdomain whole;
  whole.owned = analysis_->core_size();
  whole.kinds.assign(whole.owned, NodeKind::free);
  whole.ground.resize(whole.owned);
  for (LocalIndex node = 0; node < factor_.pattern().core_size(); ++node)
    whole.ground[row(node)] += factor_.core_ground()[node];
  analysis_->comm().sum_each(whole.ground);
  factor_.pattern().for_each_core_coupling(
      [&](LocalIndex first, LocalIndex second, LocalIndex slot) {
        whole.couplings.push_back({row(first), row(second), factor_.coupling(slot)});
      });
  whole.couplings = analysis_->comm().gather_everywhere(whole.couplings);
  return whole;
}

const FactorPattern* Elimination::core_pattern(const Tuning& tuning) const {
  const parallel::Comm& comm = analysis_->comm();
  const FactorPattern& pattern = factor_.pattern();
  if (!std::exchange(analysis_->has_ordered_core_, true) &&
      analysis_->core_size() <= tuning.most_gathered_rows &&
      comm.sum(std::ssize(pattern.rows) - pattern.starts[pattern.eliminated]) <=
          tuning.most_gathered_couplings) {
    const parallel::LoggedPhase phase("GwDissectCore");
    const Subdomain whole = gather_core();
    std::optional<EliminationOrder> order = order_by_dissection(whole, tuning);
    if (comm.all(order.has_value())) analysis_->core_pattern_.emplace(whole, std::move(*order));
  }
  return analysis_->core_pattern_ ? &*analysis_->core_pattern_ : nullptr;
}

}  // namespace groundwire::linalg
