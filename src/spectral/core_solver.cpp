#include "spectral/core_solver.hpp"

#include <algorithm>
#include <utility>

#include "parallel/phase.hpp"
#include "spectral/witness.hpp"

namespace groundwire::spectral {
namespace {

// A core is an expander if so many Jacobi iterations solve a linear system on it.
constexpr int kExpanderIterations = 25;
// Below this size a full AMG is set up in no time anyway.
constexpr GlobalIndex kLeastExpanderNonzeros = 100'000;
constexpr int kGapIterations = 50;
// Temple's bound is cheaper than a witness if the second eigenvalue is so many times the first.
constexpr double kUsefulGap = 1.3;
// Setting up a preconditioner costs as much as applying it so many times.
constexpr double kRenewalEffort = 15;
// Where many eigenvalues lie near the lowest, a preconditioner that is shifted by this part of it
// halves the iterations. A nearer shift would wear out sooner.
constexpr double kShiftPart = 0.95;
constexpr int kFreshEdges = 3;
constexpr int kTempleAttempts = 4;
constexpr int kWitnessIterations = 1000;

std::optional<GapBound> bound_gap_if_expander(const Core& core, const CoreVector& vector) {
  if (core.nonzeros() < kLeastExpanderNonzeros) return std::nullopt;
  const auto jacobi = [&](const CoreVector& residual, CoreVector& correction) {
    std::ranges::transform(residual, core.diagonal(), correction.begin(), std::divides<>());
  };
  GapBound gap(core, jacobi, vector, kExpanderIterations);
  return gap.has_converged() ? std::optional(std::move(gap)) : std::nullopt;
}

// As many vectors as take about the memory and the time of the matrix.
int subspace_capacity(const Core& core) {
  constexpr GlobalIndex kLeastVectors = 12;
  constexpr GlobalIndex kMostVectors = 72;
  return static_cast<int>(std::clamp(core.nonzeros() / core.size(), kLeastVectors, kMostVectors));
}

}  // namespace

CoreSolver::CoreSolver(const Core& core, const Settings& settings, CoreVector start)
    : core_(core),
      vector_(std::move(start)),
      gap_(bound_gap_if_expander(core, vector_)),
      is_expander_(gap_.has_value()),
      eigensolver_(core, settings, is_expander_) {}

ConjugateGradients::Precondition CoreSolver::preconditioner() const {
  return [this](const CoreVector& residual, CoreVector& correction) {
    eigensolver_.precondition(residual, correction);
  };
}

// Each edge that the preconditioner has missed may cost iterations. Renew it once those have added
// up to the cost of doing so. Counting, unlike timing, keeps runs repeatable.
void CoreSolver::renew_preconditioner_if_worn() {
  const auto step = static_cast<double>(effort_ - std::exchange(effort_at_last_edge_, effort_));
  // Before the first edge lies a cold start, which says nothing.
  if (++edges_since_renewal_ == 0) return;
  if (edges_since_renewal_ <= kFreshEdges) {
    fresh_effort_ += (step - fresh_effort_) / edges_since_renewal_;
    return;
  }
  wear_ = std::max(0.0, wear_ + step - fresh_effort_);
  if (wear_ < kRenewalEffort) return;
  eigensolver_.renew_preconditioner(kShiftPart * proven_);
  edges_since_renewal_ = 0;
  wear_ = 0;
}

void CoreSolver::apply(const RankOneChange& change) {
  failed_proofs_ = 0;
  if (!subspace_) return;
  subspace_->apply(change);
  renew_preconditioner_if_worn();
  if (gap_) return;
  // Without a gap, the response to the new edge is what the old vectors lack most.
  CoreVector load(core_.owned());
  CoreVector response(core_.owned());
  for (const auto& [row, z] : change.entries) load[row] += z;
  eigensolver_.precondition(load, response);
  subspace_->add(std::move(response));
}

void CoreSolver::reload() {
  reload_masses();
  if (subspace_) subspace_->reload();
  if (gap_) gap_->reload();
}

int CoreSolver::improve(double tolerance) {
  if (subspace_) vector_ = subspace_->lowest();
  const int iterations = eigensolver_.improve(vector_, tolerance);
  residual_ = core_.residual(vector_, core_.shift());
  if (!subspace_ && !is_expander_) subspace_.emplace(core_, subspace_capacity(core_));
  if (subspace_) subspace_->add(vector_);
  effort_ += iterations;
  return iterations;
}

bool CoreSolver::prove_above(double theta, double quotient) {
  const parallel::LoggedPhase phase("GwProve");
  if (!gap_ && !gap_is_useless_) gap_.emplace(core_, preconditioner(), vector_, kGapIterations);
  if (gap_ && failed_proofs_ < kTempleAttempts) {
    const double second = gap_->second_eigenvalue();
    if (second > kUsefulGap * quotient) {
      const double bound = temple_bound(core_, vector_, residual_, quotient, second);
      failed_proofs_ += bound > theta ? 0 : 1;
      return bound > theta;
    }
    gap_.reset();
    gap_is_useless_ = true;
  }
  if (!subspace_) subspace_.emplace(core_, subspace_capacity(core_)).add(vector_);
  const WitnessSearch search = search_witness(core_, preconditioner(), *subspace_, vector_,
                                              residual_, theta, kWitnessIterations);
  effort_ += search.iterations;
  if (search.is_proven) proven_ = theta;
  return search.is_proven;
}

}  // namespace groundwire::spectral
