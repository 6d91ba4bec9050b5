#include "linalg/schur/partial_expansion.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "parallel/phase.hpp"

namespace groundwire::linalg {

PartialExpansion::PartialExpansion(const Factor& factor, const Values& weights,
                                   double mass_ratio_limit)
    : factor_(factor), pattern_(factor.pattern()), weights_(weights), vector_(pattern_.size()) {
  const parallel::LoggedPhase phase("GwSubtrees");
  find_subtrees(mass_ratio_limit);
  std::vector<LocalIndex> next(subtrees());
  std::ranges::transform(std::span(subtrees_).first(subtrees()), next.begin(),
                         &Subtree::first_member);
  members_.resize(subtrees_.back().first_member);
  upper_.reserve(pattern_.eliminated - members_.size());
  for (LocalIndex position = 0; position < pattern_.eliminated; ++position) {
    if (subtree_of_[position] != kNoIndex) {
      members_[next[subtree_of_[position]]++] = position;
    } else {
      upper_.push_back(position);
      follow_move(pattern_.node_at[position]);
    }
  }
  shares_.resize(boundaries_.size());
}

void PartialExpansion::find_subtrees(double mass_ratio_limit) {
  // A smaller subtree is expanded as fast as its summary is read.
  constexpr LocalIndex kLeastMembers = 4;
  const LocalIndex eliminated = pattern_.eliminated;
  const auto parent_of = [&](LocalIndex position) { return pattern_.column(position).front(); };
  // First the size of each node's subtree, or kNoIndex if that is not stiff.
  std::vector<LocalIndex>& sizes = subtree_of_;
  sizes.assign(eliminated, 1);
  for (LocalIndex position = 0; position < eliminated; ++position) {
    if (factor_.mass(position) > mass_ratio_limit * factor_.pivot(position))
      sizes[position] = kNoIndex;
    const LocalIndex parent = parent_of(position);
    if (parent >= eliminated || sizes[parent] == kNoIndex) continue;
    sizes[parent] = sizes[position] == kNoIndex ? kNoIndex : sizes[parent] + sizes[position];
  }
  subtrees_.resize(1);
  for (LocalIndex position = eliminated; position-- > 0;) {
    const LocalIndex size = sizes[position];
    const LocalIndex parent = parent_of(position);
    subtree_of_[position] = parent < eliminated ? subtree_of_[parent] : kNoIndex;
    if (subtree_of_[position] != kNoIndex || size == kNoIndex || size < kLeastMembers) continue;
    subtree_of_[position] = subtrees();
    const std::span<const LocalIndex> boundary = pattern_.column(position);
    boundaries_.insert(boundaries_.end(), boundary.begin(), boundary.end());
    subtrees_.push_back({.first_member = subtrees_.back().first_member + size,
                         .first_share = static_cast<LocalIndex>(boundaries_.size())});
  }
}

std::span<const LocalIndex> PartialExpansion::members(LocalIndex subtree) const {
  return {members_.data() + subtrees_[subtree].first_member,
          members_.data() + subtrees_[subtree + 1].first_member};
}

// A leader's neighbours keep their weights, and the ends of a link lie in the core.
void PartialExpansion::follow_move(LocalIndex node) {
  const LocalIndex position = pattern_.position_of[node];
  if (position >= pattern_.eliminated) return;
  if (subtree_of_[position] != kNoIndex) {
    moved_.push_back(subtree_of_[position]);
  } else {
    largest_upper_weight_ = std::max(largest_upper_weight_, weights_[node]);
  }
}

// The forward substitution, which takes vector_ for the masses that each node has received.
void PartialExpansion::summarise(LocalIndex index) {
  Subtree& subtree = subtrees_[index];
  subtree = {subtree.first_member, subtree.first_share};
  const std::span<const LocalIndex> boundary = pattern_.column(members(index).back());
  for (const std::span positions : {members(index), boundary}) {
    for (const LocalIndex position : positions) vector_[position] = chains_[position] = 0;
  }
  for (const LocalIndex position : members(index)) {
    const double mass = vector_[position] + pattern_.mass(position);
    const double ratio = mass / factor_.pivot(position);
    subtree.mass += pattern_.mass(position);
    subtree.compliance += mass * ratio;
    subtree.largest_weight = std::max(subtree.largest_weight, weights_[pattern_.node_at[position]]);
    for (LocalIndex slot = pattern_.starts[position]; slot < pattern_.starts[position + 1]; ++slot)
      vector_[pattern_.rows[slot]] += factor_.coupling(slot) * mass;
    // In units of 1/ceiling, so that it fits a float.
    float& above = chains_[pattern_.column(position).front()];
    above = std::max(above, chains_[position] + static_cast<float>(factor_.ceiling() * ratio));
  }
  subtree.longest_chain = chains_[boundary.front()] / factor_.ceiling();
  for (std::size_t i = 0; i < boundary.size(); ++i)
    shares_[subtree.first_share + i] = vector_[boundary[i]];
}

void PartialExpansion::catch_up() {
  chains_.resize(subtrees() == 0 ? 0 : pattern_.size());
  if (std::exchange(shift_, factor_.shift()) != factor_.shift()) {
    const parallel::LoggedPhase phase("GwSubtrees");
    for (LocalIndex subtree = subtrees(); subtree-- > 0;) summarise(subtree);
  } else {
    for (const LocalIndex subtree : moved_) summarise(subtree);
  }
  moved_.clear();
}

ExpandedForms PartialExpansion::expand(std::span<const double> core, double lambda,
                                       double most_variance, double mean_square) {
  catch_up();
  lambda_ = lambda;
  std::ranges::copy(core, vector_.begin() + pattern_.eliminated);
  ExpandedForms forms;
  for (LocalIndex position = pattern_.eliminated; position < pattern_.owned; ++position)
    forms.norm_squared += pattern_.mass(position) * vector_[position] * vector_[position];
  factor_.extend(upper_, lambda, vector_, forms);
  const double unshifted = lambda - factor_.shift();
  for (LocalIndex index = 0; index < subtrees(); ++index) {
    Subtree& subtree = subtrees_[index];
    double received = 0;
    double moment = 0;
    double squares = 0;
    double top = 0;
    for (LocalIndex at = subtree.first_share; at < subtrees_[index + 1].first_share; ++at) {
      const double entry = vector_[boundaries_[at]];
      received += shares_[at];
      moment += shares_[at] * entry;
      squares += shares_[at] * entry * entry;
      top = std::max(top, entry);
    }
    subtree.top = top;
    const double mass = subtree.mass;
    if (mass == 0) continue;
    // The best load is (λ − shift) times the mean.
    const double mean = moment / std::max(mass - unshifted * subtree.compliance, mass / 2);
    const double variance_bound = squares * std::max(mass, received) - moment * moment;
    if (2 * variance_bound > most_variance * mass * mass * (mean * mean + mean_square)) {
      factor_.extend(members(index), lambda, vector_, forms);
    } else {
      moment += unshifted * mean * subtree.compliance;
      forms.softness += subtree.compliance * mean * mean;
      forms.norm_squared += moment * moment / mass;
    }
  }
  return forms;
}

// From a node's boundary to itself, an entry grows by no more than 1/(1 − ceiling·m/d). The lumped
// mass m exceeds the plain one by the growth below it, which gives a quadratic inequality.
double PartialExpansion::merit_bound(const Subtree& subtree) const {
  const double rise = factor_.ceiling() * subtree.longest_chain;
  if (const bool is_bounded = rise <= 0.25; !is_bounded) return kInfinity;
  const double entry = subtree.top / (1 - 2 * rise);
  return subtree.largest_weight * entry * entry;
}

std::vector<PartialExpansion::Contender> PartialExpansion::contenders(const parallel::Comm& comm,
                                                                      const Merit& merit) {
  constexpr double kMargin = 1e-6;
  const parallel::LoggedPhase phase("GwContenders");
  std::vector<Contender> found;
  double needed = -kInfinity;
  const auto consider = [&](LocalIndex position) {
    const LocalIndex node = pattern_.node_at[position];
    const double entry = vector_[position];
    if (weights_[node] * entry * entry < needed) return;
    const double value = merit(node, entry);
    if (value < needed) return;
    found.emplace_back(node, value);
    needed = std::max(needed, value - kMargin * std::abs(value));
  };
  for (LocalIndex position = pattern_.eliminated; position < pattern_.owned; ++position)
    consider(position);
  needed = comm.max(needed);
  for (const LocalIndex position : upper_) {
    if (largest_upper_weight_ * vector_[position] * vector_[position] >= needed) consider(position);
  }
  ExpandedForms unused;
  for (LocalIndex index = 0; index < subtrees(); ++index) {
    if (merit_bound(subtrees_[index]) < needed) continue;
    factor_.extend(members(index), lambda_, vector_, unused);
    std::ranges::for_each(members(index), consider);
  }
  std::erase_if(found, [&](const Contender& contender) { return contender.second < needed; });
  return found;
}

}  // namespace groundwire::linalg
