#include "spectral/resolvent.hpp"

#include <algorithm>
#include <limits>

#include "parallel/phase.hpp"
#include "spectral/core_inverse.hpp"

namespace groundwire::spectral {
namespace {

// A resolvent serves so many solves that a deep elimination pays.
constexpr GlobalIndex kExpectedSolves = 200;
// A pass spends as long on a node as on so many nonzeros.
constexpr double kNodeCost = 6;

}  // namespace

Resolvent::Resolvent(const GroundedMatrix& matrix, const Settings& settings, double shift,
                     double tolerance)
    : comm_(matrix.comm()), owned_(matrix.graph().graph().owned()), tolerance_(tolerance) {
  const parallel::LoggedPhase phase("GwFactor");
  const Subdomain domain = make_subdomain(matrix);
  // Linear solves lump no masses, so no node is too heavy.
  constexpr double kAnyInertia = std::numeric_limits<double>::max();
  factor_ = std::make_unique<Factor>(
      domain, settings.condense ? choose_elimination_order(domain, kAnyInertia, kExpectedSolves)
                                : EliminationOrder());
  factor_->eliminate(shift);
  core_ = try_gathered_inverse(comm_, domain, *factor_);
  if (!core_) core_ = make_iterative_inverse(comm_, domain, *factor_, settings);
  const FactorPattern& pattern = factor_->pattern();
  by_position_.resize(pattern.size());
  pass_nonzeros_ = comm_.max(kNodeCost * pattern.size() + pattern.starts[pattern.eliminated]);
}

Resolvent::~Resolvent() = default;

bool Resolvent::is_direct() const { return core_->is_direct(); }

void Resolvent::substitute(NodeVector& solution) {
  const parallel::LoggedPhase phase("GwSubstitute");
  const FactorPattern& pattern = factor_->pattern();
  factor_->substitute_forwards(by_position_);
  effort_ += 1 + core_->solve(std::span(by_position_).subspan(pattern.eliminated), tolerance_) /
                     pass_nonzeros_;
  factor_->substitute_backwards(by_position_);
  solution.resize(owned_);
  for (LocalIndex node = 0; node < owned_; ++node) {
    const LocalIndex position = pattern.position_of[node];
    solution[node] = position == kNoIndex ? 0 : by_position_[position];
  }
}

NodeVector Resolvent::solve(std::span<const double> right_side) {
  const FactorPattern& pattern = factor_->pattern();
  for (LocalIndex position = 0; position < pattern.size(); ++position) {
    by_position_[position] = position < pattern.owned ? right_side[pattern.node_at[position]] : 0;
  }
  NodeVector solution;
  substitute(solution);
  return solution;
}

void Resolvent::column(Address node, NodeVector& solution) {
  std::ranges::fill(by_position_, 0);
  if (node.rank == comm_.rank()) by_position_[factor_->pattern().position_of[node.index]] = 1;
  substitute(solution);
}

NodeVector Resolvent::diagonal() const {
  const parallel::LoggedPhase phase("GwInvert");
  const FactorPattern& pattern = factor_->pattern();
  SelectedInverse inverse(pattern);
  core_->select(inverse);
  invert_eliminated(*factor_, inverse);
  NodeVector diagonal(owned_);
  for (LocalIndex position = 0; position < pattern.owned; ++position)
    diagonal[pattern.node_at[position]] = inverse.diagonal[position];
  return diagonal;
}

void Resolvent::set_shift(double shift) {
  const parallel::LoggedPhase phase("GwFactor");
  factor_->eliminate(shift);
  core_->load();
}

void Resolvent::add_ground(Address node, double weight) {
  RankOneChange change;
  if (node.rank == comm_.rank()) change = factor_->add_ground(node.index, weight);
  core_->apply(change, node.rank);
}

}  // namespace groundwire::spectral
