#include "linalg/schur/core_solver.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "linalg/schur/recycled_basis.hpp"
#include "parallel/phase.hpp"

namespace groundwire::linalg {
namespace {

constexpr int kGapIterations = 50;
// Where many eigenvalues lie near the lowest, a preconditioner that is shifted by this part of it
// halves the iterations. A nearer shift would wear out sooner.
constexpr double kShiftPart = 0.95;
// An iteration of SLEPc costs about so many applications of the preconditioner.
constexpr double kIterationEffort = 2;
constexpr int kFreshMoves = 3;
constexpr int kTempleAttempts = 4;

// The test for an expander is that Jacobi alone finds a bound on the gap, which is then kept.
std::optional<GapBound> measure_core(const Core& core, const Values& vector, Settings& settings) {
  const Tuning& tuning = settings.tuning;
  Profile& profile = settings.profile;
  std::optional<GapBound> gap;
  if (profile.is_expander.value_or(core.nonzeros() >= tuning.least_expander_nonzeros)) {
    const auto jacobi = [&](const Values& residual, Values& correction) {
      std::ranges::transform(residual, core.diagonal(), correction.begin(), std::divides<>());
    };
    if (!gap.emplace(core, jacobi, vector, tuning.expander_iterations).has_converged()) gap.reset();
  }
  if (!profile.is_expander) profile.is_expander = gap.has_value();
  return gap;
}

}  // namespace

CoreSolver::CoreSolver(const Core& core, Settings& settings, Values start)
    : core_(core),
      settings_(settings),
      vector_(core.masked(std::move(start))),
      gap_(measure_core(core, vector_, settings)),
      eigensolver_(core, settings) {}

CoreSolver::~CoreSolver() = default;

Precondition CoreSolver::preconditioner() const {
  return [this](const Values& residual, Values& correction) {
    settings_.poll("confirming the eigenvalue");
    eigensolver_.precondition(residual, correction);
  };
}

// Each move that the preconditioner has missed may cost iterations. Renew it once those have added
// up to the cost of doing so. Counting, unlike timing, keeps runs repeatable.
void CoreSolver::renew_preconditioner_if_worn() {
  const auto step = static_cast<double>(std::exchange(step_iterations_, 0));
  // Before the first move lies a cold start, which says nothing.
  if (++moves_since_renewal_ == 0) return;
  if (moves_since_renewal_ <= kFreshMoves) {
    fresh_effort_ += (step - fresh_effort_) / moves_since_renewal_;
    return;
  }
  wear_ = std::max(0.0, wear_ + kIterationEffort * (step - fresh_effort_));
  if (wear_ < settings_.tuning.renewal_effort) return;
  eigensolver_.renew_preconditioner(kShiftPart * proven_);
  moves_since_renewal_ = 0;
  wear_ = 0;
}

void CoreSolver::apply(const RankOneChange& whole, const RankOneChange& change) {
  eigensolver_.apply(whole);
  failed_proofs_ = 0;
  if (!basis_) return;
  basis_->apply(change);
  renew_preconditioner_if_worn();
  if (!gap_ && !whole.is_infinite()) add_response(change);
}

void CoreSolver::ground(const RankOneChange& whole) {
  const LocalIndex row = core_.own_row(whole.entries.front().node);
  if (basis_) {
    RankOneChange change;
    if (row != kNoIndex) change.entries.push_back({row, 1});
    add_response(change);
    if (!basis_->ground(row)) basis_.reset();
  }
  // The vector may have lain in that row alone.
  const double floor = 0.01 * largest_entry(core_.comm(), vector_);
  for (double& entry : vector_) entry += floor;
}

// Without a gap, the response to the move is what the old vectors lack most.
void CoreSolver::add_response(const RankOneChange& change) {
  Values change_by_row(core_.owned());
  Values response(core_.owned());
  for (const auto& [row, z] : change.entries) change_by_row[row] += z;
  eigensolver_.precondition(change_by_row, response);
  basis_->add(std::move(response));
}

void CoreSolver::follow_window(bool is_new_shift) {
  proven_ = 0;
  if (basis_) is_new_shift ? basis_->reproject() : basis_->apply({});
  if (is_new_shift && gap_) gap_->reproject();
}

int CoreSolver::improve(double tolerance) {
  if (basis_) basis_->find_lowest(vector_);
  vector_ = core_.masked(std::move(vector_));
  const int iterations = eigensolver_.improve(vector_, tolerance);
  residual_ = core_.residual(vector_, core_.shift());
  if (!basis_ && !*settings_.profile.is_expander) basis_ = std::make_unique<RecycledBasis>(core_);
  if (basis_) basis_->add_solution(vector_);
  effort_ += iterations;
  step_iterations_ += iterations;
  return iterations;
}

// Temple's lower bound on the lowest eigenvalue.
double CoreSolver::temple_bound(double quotient, double second_eigenvalue) const {
  const parallel::LoggedPhase phase("GwTemple");
  std::array<double, 2> sums{};
  auto& [residual_squared, norm_squared] = sums;
  const double unshifted = quotient - core_.shift();
  for (LocalIndex row = 0; row < core_.owned(); ++row) {
    const double mass = core_.masses()[row];
    const double entry = residual_[row] - unshifted * mass * vector_[row];
    residual_squared += entry * entry / mass;
    norm_squared += mass * vector_[row] * vector_[row];
  }
  core_.comm().sum_each(sums);
  return quotient - residual_squared / norm_squared / (second_eigenvalue - quotient);
}

bool CoreSolver::prove_above(double theta, double quotient) {
  const parallel::LoggedPhase phase("GwProve");
  if (!gap_ && !gap_is_useless_ && settings_.profile.has_hubs)
    gap_.emplace(core_, preconditioner(), vector_, kGapIterations);
  if (gap_ && failed_proofs_ < kTempleAttempts) {
    const double second = gap_->second_eigenvalue();
    if (second > settings_.tuning.useful_gap * quotient) {
      const double bound = temple_bound(quotient, second);
      failed_proofs_ += bound > theta ? 0 : 1;
      return bound > theta;
    }
    gap_.reset();
    gap_is_useless_ = true;
  }
  if (!basis_) (basis_ = std::make_unique<RecycledBasis>(core_))->add_solution(vector_);
  if (!test_) test_.emplace(core_, settings_.tuning);
  const ProofAttempt attempt =
      prove_definite(core_, preconditioner(), *basis_, *test_, vector_, residual_, theta);
  effort_ += attempt.iterations;
  if (attempt.iterations > 1 && test_->has_new_leaders()) test_.reset();
  if (attempt.is_proven) proven_ = theta;
  return attempt.is_proven;
}

}  // namespace groundwire::linalg
