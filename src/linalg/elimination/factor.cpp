#include "linalg/elimination/factor.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace groundwire::linalg {
namespace {

// The most that ceiling·m/d may be. Towards 1 the masses grow without bound.
constexpr double kMostResonance = 0.5;

}  // namespace

// The processor's own prefetching stops at each page. Before the first slot, the sum wraps around.
inline void Factor::prefetch_ahead(LocalIndex slot, int direction) const {
  constexpr int kSlotsAhead = 256;
  const std::size_t ahead = std::min<std::size_t>(slot + direction * kSlotsAhead, values_.size());
  __builtin_prefetch(values_.data() + ahead);
  __builtin_prefetch(pattern_.rows.data() + ahead);
}

inline void Factor::pass_mass(LocalIndex position, double mass, double sign) {
  const std::span<const LocalIndex> rows = pattern_.column(position);
  const std::span<const double> multipliers = column_values(position);
  const double pivot = ground_[position];
  const double passed = sign * std::accumulate(multipliers.begin(), multipliers.end(), 0.0) * mass *
                        pivot / (pivot - (ceiling_ - shift_) * mass);
  for (std::size_t i = 0; i < rows.size(); ++i) masses_[rows[i]] += multipliers[i] * passed;
}

bool Factor::lump(double ceiling) {
  ceiling_ = ceiling;
  masses_.assign(pattern_.size(), 0);
  for (LocalIndex position = 0; position < pattern_.owned; ++position)
    masses_[position] = pattern_.mass(position);
  for (LocalIndex position = 0; position < pattern_.eliminated; ++position) {
    const bool is_light = ceiling * masses_[position] <= kMostResonance * ground_[position];
    if (!is_light) return false;
    prefetch_ahead(pattern_.starts[position], 1);
    pass_mass(position, masses_[position], 1);
  }
  return true;
}

// Method C1 of Gill, Golub, Murray and Saunders (1974), with z in scratch_.
double Factor::update_column(LocalIndex position, double scale) {
  const std::span<const LocalIndex> rows = pattern_.column(position);
  const double z = scratch_[position];
  const double old_pivot = ground_[position];
  if (old_pivot == kLeaderPivot) {
    auto& [pivot, couplings] = leaders_.at(position);
    pivot += scale * z * z;
    for (std::size_t i = 0; i < rows.size(); ++i)
      couplings[i] = std::max(0.0, couplings[i] - scale * z * scratch_[rows[i]]);
    return scale;
  }
  const std::span<double> multipliers = column_values(position);
  const double pivot = old_pivot + scale * z * z;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const double old_z = std::exchange(scratch_[rows[i]], scratch_[rows[i]] + z * multipliers[i]);
    multipliers[i] = std::max(0.0, (multipliers[i] * old_pivot - scale * z * old_z) / pivot);
  }
  ground_[position] = pivot;
  return scale * (old_pivot / pivot);
}

// The limit of an infinite scale: the later rows get back the d ppᵀ that this one took from them.
double Factor::ground_column(LocalIndex position) {
  const std::span<const LocalIndex> rows = pattern_.column(position);
  const std::span<double> multipliers = column_values(position);
  auto& [pivot, couplings] = leaders_[position];
  pivot = std::exchange(ground_[position], kLeaderPivot);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    couplings.push_back(multipliers[i] * pivot);
    scratch_[rows[i]] = std::exchange(multipliers[i], 0);
  }
  return pivot;
}

double Factor::free_column(LocalIndex position) {
  const std::span<const LocalIndex> rows = pattern_.column(position);
  const std::span<double> multipliers = column_values(position);
  const auto [pivot, couplings] = std::move(leaders_.at(position));
  leaders_.erase(position);
  ground_[position] = pivot;
  for (std::size_t i = 0; i < rows.size(); ++i)
    scratch_[rows[i]] = multipliers[i] = couplings[i] / pivot;
  return -pivot;
}

RankOneChange Factor::update(RankOneChange by_node) {
  LocalIndex start = kNoIndex;
  for (RankOneChange::Entry& entry : by_node.entries) {
    entry.node = pattern_.position_of[entry.node];
    start = std::min(start, static_cast<LocalIndex>(entry.node));
  }
  std::vector<LocalIndex> path;
  for (LocalIndex at = start; at < pattern_.eliminated; at = pattern_.column(at).front()) {
    path.push_back(at);
  }
  // Take back the mass that the path passed on, from the top so that each node still has its own.
  for (auto at = path.rbegin(); at != path.rend(); ++at) {
    if (has_masses()) pass_mass(*at, masses_[*at], -1);
    for (const LocalIndex row : pattern_.column(*at)) scratch_[row] = 0;
  }

  for (const auto& [position, z] : by_node.entries) scratch_[position] = z;
  double scale = by_node.scale;
  for (const LocalIndex at : path) {
    if (std::isinf(scale)) {
      scale = scale > 0 ? ground_column(at) : free_column(at);
    } else {
      scale = update_column(at, scale);
    }
    if (has_masses()) pass_mass(at, masses_[at], 1);
  }

  RankOneChange change{scale, std::move(by_node.entries)};
  if (!path.empty()) {
    change.entries.clear();
    for (const LocalIndex row : pattern_.column(path.back()))
      change.entries.push_back({row, scratch_[row]});
  }
  for (RankOneChange::Entry& entry : change.entries) entry.node -= pattern_.eliminated;
  if (!change.is_infinite()) apply_to_core(change);
  return change;
}

void Factor::apply_to_core(const RankOneChange& change) {
  double sum = 0;
  for (const RankOneChange::Entry& entry : change.entries) sum += entry.value;
  for (auto entry = change.entries.begin(); entry != change.entries.end(); ++entry) {
    const LocalIndex position = pattern_.eliminated + entry->node;
    ground_[position] += change.scale * entry->value * sum;
    for (auto other = entry + 1; other != change.entries.end(); ++other) {
      double& coupling = values_[pattern_.slot(position, pattern_.eliminated + other->node)];
      coupling = std::max(0.0, coupling - change.scale * entry->value * other->value);
    }
  }
}

// Backwards, like the sweeps that call it, so that the processor sees one stream to prefetch.
inline double Factor::weighted_mean(LocalIndex position, const double* vector) const {
  const auto term = [&](LocalIndex slot) { return values_[slot] * vector[pattern_.rows[slot]]; };
  const LocalIndex begin = pattern_.starts[position];
  LocalIndex end = pattern_.starts[position + 1];
  double sum = 0;
  for (; end >= begin + 4; end -= 4) {
    prefetch_ahead(end, -1);
    sum += (term(end - 1) + term(end - 2)) + (term(end - 3) + term(end - 4));
  }
  prefetch_ahead(end, -1);
  while (end > begin) sum += term(--end);
  return sum;
}

inline void Factor::extend_to(LocalIndex position, double unshifted, double* vector,
                              ExpandedForms& forms) const {
  const double mean = weighted_mean(position, vector);
  const double pivot = ground_[position];
  const double rise = mean * (masses_[position] / (pivot - unshifted * masses_[position]));
  vector[position] = mean + unshifted * rise;
  forms.softness += pivot * rise * rise;
  forms.norm_squared += pattern_.mass(position) * vector[position] * vector[position];
}

void Factor::extend(std::span<const LocalIndex> positions, double lambda,
                    std::span<double> by_position, ExpandedForms& forms) const {
  ExpandedForms sums = forms;  // A copy can stay in registers.
  for (std::size_t i = positions.size(); i-- > 0;)
    extend_to(positions[i], lambda - shift_, by_position.data(), sums);
  forms = sums;
}

ExpandedForms Factor::expand(std::span<const double> core, double lambda,
                             std::span<double> by_node) {
  std::ranges::copy(core, scratch_.begin() + pattern_.eliminated);
  ExpandedForms forms;
  for (LocalIndex position = pattern_.eliminated; position < pattern_.owned; ++position)
    forms.norm_squared += pattern_.mass(position) * scratch_[position] * scratch_[position];
  for (LocalIndex position = pattern_.eliminated; position-- > 0;)
    extend_to(position, lambda - shift_, scratch_.data(), forms);
  for (LocalIndex position = 0; position < pattern_.owned; ++position)
    by_node[pattern_.node_at[position]] = scratch_[position];
  return forms;
}

void Factor::substitute_forwards(std::span<double> vector) const {
  for (LocalIndex position = 0; position < pattern_.eliminated; ++position) {
    const double value = vector[position];
    if (value == 0) continue;
    for (LocalIndex slot = pattern_.starts[position]; slot < pattern_.starts[position + 1];
         ++slot) {
      vector[pattern_.rows[slot]] += values_[slot] * value;
    }
    vector[position] = value / ground_[position];
  }
  for (const auto& [position, column] : leaders_) vector[position] = 0;
}

void Factor::substitute_backwards(std::span<double> vector) const {
  for (LocalIndex position = pattern_.eliminated; position-- > 0;) {
    vector[position] += weighted_mean(position, vector.data());
  }
}

}  // namespace groundwire::linalg
