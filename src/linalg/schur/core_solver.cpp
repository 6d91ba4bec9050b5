#include "linalg/schur/core_solver.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <utility>

#include "linalg/schur/recycled_basis.hpp"
#include "parallel/phase.hpp"

namespace groundwire::linalg {
namespace {

constexpr int kGapIterations = 50;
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
    if (!factor_) return eigensolver_.precondition(residual, correction);
    const parallel::LoggedPhase phase("GwProveByFactor");
    correction = residual;
    correction.resize(core_.elimination().factor().pattern().core_size());
    factor_->solve(correction);
    correction.resize(core_.owned());
  };
}

// A proof must resolve every mode near the lowest. After hundreds of moves, or sooner with very
// uneven weights, there are more of those than a multigrid's coarse levels can tell apart, and each
// proof takes ten iterations or more. With the factor of a core that is shifted to just below λ, it
// takes two. The factor only preconditions, so no proof rests on its digits.
void CoreSolver::factor_if_proofs_are_slow(int iterations) {
  constexpr int kUsualIterations = 3;
  // Every rank solves with the whole factor, so it must be small beside a rank's part of the core.
  constexpr GlobalIndex kMostFill = 5;
  excess_proof_iterations_ =
      std::max(0.0, excess_proof_iterations_ + iterations - kUsualIterations);
  if (excess_proof_iterations_ < settings_.tuning.most_proof_iterations) return;
  excess_proof_iterations_ = 0;
  // Heavy moves may have cancelled the digits of a factor that has followed them.
  if (factor_) return factor_->refactor();
  const auto is_small = [&](GlobalIndex entries) {
    return entries * core_.comm().size() <= kMostFill * core_.nonzeros();
  };
  // The factor has at least half of the couplings, which spares many ranks its ordering.
  if (!is_small((core_.nonzeros() - core_.size()) / 2)) return;
  const FactorPattern* const whole = core_.elimination().core_pattern(settings_.tuning);
  if (whole != nullptr && is_small(std::ssize(whole->rows)))
    factor_ = make_gathered_inverse(core_.elimination(), *whole);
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
  eigensolver_.renew_preconditioner();
  moves_since_renewal_ = 0;
  wear_ = 0;
}

void CoreSolver::apply(const RankOneChange& whole, const RankOneChange& change) {
  eigensolver_.apply(whole);
  if (factor_) factor_->apply(whole);
  failed_proofs_ = 0;
  if (!basis_) return;
  basis_->apply(change);
  renew_preconditioner_if_worn();
  if (!gap_ && !whole.is_infinite()) add_response(change, preconditioner());
}

void CoreSolver::ground(const RankOneChange& whole) {
  const LocalIndex row = core_.own_row(whole.entries.front().node);
  if (basis_) {
    RankOneChange change;
    if (row != kNoIndex) change.entries.push_back({row, 1});
    // The elimination has the new leader already, which would spoil the factor's answer.
    add_response(change, std::bind_front(&Eigensolver::precondition, &eigensolver_));
    if (!basis_->ground(row)) basis_.reset();
  }
  // The vector may have lain in that row alone.
  const double floor = 0.01 * largest_entry(core_.comm(), vector_);
  for (double& entry : vector_) entry += floor;
}

// Without a gap, the response to the move is what the old vectors lack most.
void CoreSolver::add_response(const RankOneChange& change, const Precondition& precondition) {
  Values change_by_row(core_.owned());
  Values response(core_.owned());
  for (const auto& [row, z] : change.entries) change_by_row[row] += z;
  precondition(change_by_row, response);
  // Most of it is the last eigenvector, which the basis would first have to find out.
  std::array<double, 2> sums{};
  auto& [overlap, norm_squared] = sums;
  for (LocalIndex row = 0; row < core_.owned(); ++row) {
    overlap += vector_[row] * core_.masses()[row] * response[row];
    norm_squared += vector_[row] * core_.masses()[row] * vector_[row];
  }
  core_.comm().sum_each(sums);
  add_scaled(response, -overlap / norm_squared, vector_);
  basis_->add(std::move(response));
}

void CoreSolver::follow_window(bool is_new_shift) {
  if (factor_ && is_new_shift) factor_->refactor();
  if (basis_) is_new_shift ? basis_->reproject() : basis_->apply({});
  if (is_new_shift && gap_) gap_->reproject();
}

int CoreSolver::improve(double tolerance) {
  if (basis_) basis_->find_lowest(vector_);
  vector_ = core_.masked(std::move(vector_));
  const int iterations = eigensolver_.improve(vector_, tolerance);
  residual_ = core_.residual(vector_, core_.shift());
  if (!basis_ && !*settings_.profile.is_expander) basis_ = std::make_unique<RecycledBasis>(core_);
  if (basis_) basis_->add_solution(vector_, residual_);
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
  const auto precondition = [&, apply = preconditioner()](const Values& input, Values& output) {
    settings_.poll("confirming the eigenvalue");
    apply(input, output);
  };
  if (!gap_ && !gap_is_useless_ && settings_.profile.has_hubs)
    gap_.emplace(core_, precondition, vector_, kGapIterations);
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
  if (!basis_) (basis_ = std::make_unique<RecycledBasis>(core_))->add_solution(vector_, residual_);
  if (!test_) test_.emplace(core_, settings_.tuning);
  const ProofAttempt attempt =
      prove_definite(core_, precondition, *basis_, *test_, vector_, residual_, theta);
  effort_ += attempt.iterations;
  factor_if_proofs_are_slow(attempt.iterations);
  if (attempt.iterations > 1 && test_->has_new_leaders()) test_.reset();
  return attempt.is_proven;
}

}  // namespace groundwire::linalg
