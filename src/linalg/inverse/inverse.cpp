#include "linalg/inverse/inverse.hpp"

#include <algorithm>

#include "linalg/inverse/core_inverse.hpp"
#include "parallel/phase.hpp"

namespace groundwire::linalg {
namespace {

// Of rows in one eliminated column.
double count_pairs(const FactorPattern& pattern) {
  double pairs = 0;
  for (LocalIndex position = 0; position < pattern.eliminated; ++position) {
    const auto rows = static_cast<double>(pattern.column(position).size());
    pairs += rows * rows / 2;
  }
  return pairs;
}

}  // namespace

Inverse::Inverse(std::shared_ptr<Analysis> analysis, const Settings& settings,
                 std::span<const Update> updates, double shift, double tolerance)
    : settings_(settings),
      elimination_(std::make_unique<Elimination>(std::move(analysis), updates, shift)) {
  // A pass spends as long on a node as on so many nonzeros.
  constexpr double kNodeCost = 6;
  settings_.poll(kSolvingPhase);
  const FactorPattern* const whole = elimination_->core_pattern(settings.tuning);
  settings_.poll(kSolvingPhase);
  is_direct_ = whole != nullptr;
  core_ = is_direct_ ? make_gathered_inverse(*elimination_, *whole)
                     : make_iterative_inverse(*elimination_, settings, tolerance);
  const FactorPattern& pattern = elimination_->factor().pattern();
  by_position_.resize(pattern.size());
  pass_nonzeros_ = elimination_->analysis().comm().max(kNodeCost * pattern.size() +
                                                       pattern.starts[pattern.eliminated]);
}

Inverse::Inverse(Inverse&& other) noexcept = default;

Inverse::~Inverse() = default;

bool Inverse::covers(const Update& update) const { return elimination_->analysis().covers(update); }

void Inverse::substitute(Values& solution) {
  settings_.poll(kSolvingPhase);
  const parallel::LoggedPhase phase("GwSubstitute");
  const Factor& factor = elimination_->factor();
  const FactorPattern& pattern = factor.pattern();
  factor.substitute_forwards(by_position_);
  effort_ += 1 + core_->solve(std::span(by_position_).subspan(pattern.eliminated)) / pass_nonzeros_;
  substitute_backwards(solution);
}

void Inverse::substitute_backwards(Values& solution) {
  const FactorPattern& pattern = elimination_->factor().pattern();
  elimination_->factor().substitute_backwards(by_position_);
  solution.resize(elimination_->analysis().owned_nodes());
  for (std::size_t node = 0; node < solution.size(); ++node) {
    const LocalIndex position = pattern.position_of[node];
    solution[node] = position == kNoIndex ? 0 : by_position_[position];
  }
}

Values Inverse::solve(std::span<const double> right_side) {
  const FactorPattern& pattern = elimination_->factor().pattern();
  for (LocalIndex position = 0; position < pattern.size(); ++position)
    by_position_[position] = position < pattern.owned ? right_side[pattern.node_at[position]] : 0;
  Values solution;
  substitute(solution);
  return solution;
}

void Inverse::solve(const Update& update, Values& solution) {
  const int rank = elimination_->analysis().comm().rank();
  const std::vector<LocalIndex>& position_of = elimination_->factor().pattern().position_of;
  std::ranges::fill(by_position_, 0);
  if (update.node.rank == rank) by_position_[position_of[update.node.index]] = 1;
  if (update.is_link() && update.other.rank == rank)
    by_position_[position_of[update.other.index]] = -1;
  substitute(solution);
}

std::span<const LocalIndex> Inverse::core_nodes() const {
  const FactorPattern& pattern = elimination_->factor().pattern();
  return std::span(pattern.node_at).first(pattern.owned).subspan(pattern.eliminated);
}

Values Inverse::core_masses() const {
  const FactorPattern& pattern = elimination_->factor().pattern();
  Values masses(pattern.size());
  for (LocalIndex position = 0; position < pattern.owned; ++position)
    masses[position] = pattern.mass(position);
  elimination_->factor().substitute_forwards(masses);
  return elimination_->analysis().halo().sum_at_owners(
      std::span<const double>(masses).subspan(pattern.eliminated));
}

Values Inverse::solve_on_core(Values right_side) {
  settings_.poll(kSolvingPhase);
  right_side.resize(elimination_->factor().pattern().core_size());
  effort_ += core_->solve(right_side) / pass_nonzeros_;
  right_side.resize(core_nodes().size());
  return right_side;
}

Values Inverse::interpolate(Values on_core) {
  elimination_->analysis().halo().copy_to_ghosts(on_core);
  std::ranges::copy(
      on_core, std::fill_n(by_position_.begin(), elimination_->factor().pattern().eliminated, 0));
  Values extension;
  substitute_backwards(extension);
  return extension;
}

Entries Inverse::selected_entries() const {
  settings_.poll(kSolvingPhase);
  const parallel::LoggedPhase phase("GwInvert");
  const FactorPattern& pattern = elimination_->factor().pattern();
  Entries inverse{Values(pattern.size()), Values(pattern.rows.size())};
  core_->select(inverse);
  elimination_->factor().invert_eliminated(inverse);
  return inverse;
}

Values Inverse::diagonal() const {
  const FactorPattern& pattern = elimination_->factor().pattern();
  const Entries inverse = selected_entries();
  Values diagonal(elimination_->analysis().owned_nodes());
  for (LocalIndex position = 0; position < pattern.owned; ++position)
    diagonal[pattern.node_at[position]] = inverse.by_position[position];
  return diagonal;
}

Values Inverse::resistances(std::span<const std::array<LocalIndex, 2>> pairs,
                            std::span<const Update> updates) const {
  // The entries of G have small relative errors, but a resistance is a difference of three.
  constexpr double kRounding = 64 * std::numeric_limits<double>::epsilon();
  const FactorPattern& pattern = elimination_->factor().pattern();
  const Entries inverse = selected_entries();
  const auto between = [&](LocalIndex node, LocalIndex other) {
    const LocalIndex position = pattern.position_of[node];
    if (position == kNoIndex) return 0.0;
    if (other == kNoIndex) return inverse.by_position[position] * (1 + kRounding);
    const auto [first, second] = std::minmax({position, pattern.position_of[other]});
    if (second == kNoIndex || !std::ranges::binary_search(pattern.column(first), second))
      return 0.0;
    return (inverse.by_position[first] + inverse.by_position[second]) * (1 + kRounding) -
           2 * inverse.by_slot[pattern.slot(first, second)];
  };
  const parallel::Comm& comm = elimination_->analysis().comm();
  Values of_updates(updates.size());
  for (std::size_t place = 0; place < updates.size(); ++place) {
    const Update update = updates[place].oriented();
    if (!update.is_at(comm.rank())) continue;
    const Subdomain::Coupling ends = elimination_->by_local_nodes(update);
    of_updates[place] = between(ends.first, ends.second);
  }
  comm.sum_each(of_updates);
  Values resistances;
  resistances.reserve(pairs.size() + updates.size());
  for (const auto& [node, other] : pairs) resistances.push_back(between(node, other));
  resistances.insert(resistances.end(), of_updates.begin(), of_updates.end());
  return resistances;
}

Inverse::Moments Inverse::moments(std::span<const Update> links) const {
  settings_.poll(kSolvingPhase);
  const parallel::LoggedPhase phase("GwMoments");
  const parallel::Comm& comm = elimination_->analysis().comm();
  const Factor& factor = elimination_->factor();
  const FactorPattern& pattern = factor.pattern();
  Entries inverse{Values(pattern.size()), Values(pattern.rows.size())};
  Entries square = inverse;
  for (LocalIndex position = 0; position < pattern.owned; ++position)
    square.by_position[position] = pattern.mass(position);
  factor.differentiate(square);
  core_->select_with_square(inverse, square);
  factor.invert_eliminated(inverse, square);

  const auto forms_of = [&](const Entries& matrix) {
    Values across(links.size());
    for (std::size_t place = 0; place < links.size(); ++place) {
      const Update link = links[place].oriented();
      if (!link.is_at(comm.rank())) continue;
      const Subdomain::Coupling ends = elimination_->by_local_nodes(link);
      const LocalIndex first = pattern.position_of[ends.first];
      const LocalIndex second = pattern.position_of[ends.second];
      across[place] = matrix.by_position[first] + matrix.by_position[second] -
                      2 * matrix.by_slot[pattern.slot(first, second)];
    }
    comm.sum_each(across);
    Values forms(elimination_->analysis().owned_nodes());
    for (LocalIndex position = 0; position < pattern.owned; ++position)
      forms[pattern.node_at[position]] = matrix.by_position[position];
    forms.insert(forms.end(), across.begin(), across.end());
    return forms;
  };
  // The passes over all nodes take about as long as so many solves.
  constexpr double kFixedCost = 20;
  const FactorPattern& whole = *elimination_->core_pattern(settings_.tuning);
  return {forms_of(inverse), forms_of(square),
          kFixedCost + (comm.max(count_pairs(pattern)) + count_pairs(whole)) /
                           (pass_nonzeros_ + static_cast<double>(whole.rows.size()))};
}

void Inverse::set_shift(double shift) {
  elimination_->eliminate(shift);
  core_->refactor();
}

void Inverse::apply(const Update& update) { core_->apply(elimination_->apply(update)); }

}  // namespace groundwire::linalg
