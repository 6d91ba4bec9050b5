#include "objective/lowest/eigenpair_solver.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "objective/lowest/supersolution.hpp"
#include "objective/lowest/tracker.hpp"
#include "objective/objective.hpp"
#include "parallel/phase.hpp"

namespace groundwire::objective {

using linalg::Values;

EigenpairSolver::EigenpairSolver(const matrix::Pencil& pencil, matrix::Orderings& orderings,
                                 linalg::Settings& settings)
    : pencil_(pencil), orderings_(orderings), settings_(settings), known_{{0, pencil.ones()}} {}

EigenpairSolver::~EigenpairSolver() = default;

void EigenpairSolver::complete_vector() {
  if (tracker_) tracker_->complete_vector();
}

// The next tracker starts from the vector.
void EigenpairSolver::drop_tracker() {
  complete_vector();
  tracker_.reset();
}

void EigenpairSolver::follow(std::span<const matrix::Update> further) {
  for (const matrix::Update& update : further) {
    known_.is_current = false;
    if (tracker_ && !tracker_->apply(update)) drop_tracker();
  }
}

// Taking an update back would cancel digits where its weight is huge, so nothing is kept but the
// vector. The graph itself is always solved from the same start, so that runs can be repeated.
void EigenpairSolver::start_over() {
  drop_tracker();
  if (pencil_.updates().empty() && pencil_.weights_set().empty())
    known_.pair.vector = pencil_.ones();
  known_.lower = known_.pair.lambda = 0;
  known_.is_current = false;
}

// Any vector that is 0 at the leaders gives an upper bound.
void EigenpairSolver::take_vector(Values vector) {
  for (LocalIndex node = 0; node < vector.size(); ++node)
    vector[node] = pencil_.is_follower(node) ? std::abs(vector[node]) : 0;
  const double largest = linalg::largest_entry(pencil_.comm(), vector);
  for (double& entry : vector) entry /= largest;
  if (!std::isnormal(largest) || pencil_.norm_squared(vector) == 0) vector = pencil_.ones();
  known_.pair = {pencil_.quotient(vector), std::move(vector)};
}

bool EigenpairSolver::close_on_core(double epsilon, bool needs_vector) {
  if (!tracker_) tracker_ = std::make_unique<Tracker>(settings_, pencil_, orderings_, known_);
  bool is_closed = false;
  const auto close = [&] { is_closed = tracker_->close_bracket(epsilon, needs_vector); };
  // Where only a few nodes have nearly all of the mass, LOBPCG can break down. The inverse then has
  // as few eigenvalues that matter, and is all the faster.
  pencil_.has_masses() ? static_cast<void>(converges(close)) : close();
  has_core_failed_ = has_core_failed_ || (!is_closed && pencil_.has_masses());
  core_nodes_ = tracker_->core_nodes();
  if (!is_closed) drop_tracker();
  return is_closed;
}

// M^½ G M^½, whose largest eigenvalue is 1/λ.
linalg::Operator EigenpairSolver::symmetric_form(linalg::Inverse& inverse) const {
  return [this, &inverse](std::span<const double> vector) {
    return pencil_.times_root_masses(
        inverse.solve(pencil_.times_root_masses({vector.begin(), vector.end()})));
  };
}

// Where weights are very uneven, rounding errors on the core's matrix can exceed ε·λ. The inverse
// comes from an elimination that subtracts nothing, so its largest eigenpair has all its digits.
bool EigenpairSolver::close_by_inverse(double epsilon) {
  constexpr double kTolerance = 1e-12;
  const parallel::LoggedPhase phase("GwByInverse");
  known_.is_current = false;
  {
    linalg::Inverse inverse = orderings_.inverse(pencil_.updates(), 0, kTolerance);
    Values vector =
        linalg::largest_eigenpair(pencil_.comm(), settings_, symmetric_form(inverse),
                                  pencil_.times_root_masses(pencil_.ones()),
                                  {.basis = 24, .tolerance = std::max(kTolerance, epsilon / 100)})
            .vector;
    // One more solve makes even the tiny entries right, which heavy weights multiply.
    for (double& entry : vector) entry = std::abs(entry);
    take_vector(inverse.solve(pencil_.times_root_masses(std::move(vector))));
  }
  const double lower = known_.pair.lambda / (1 + epsilon);
  if (!has_supersolution(pencil_, orderings_, lower)) return false;
  known_.lower = lower;
  return known_.is_current = true;
}

// Estimates λ from above, and stores its vector in `known_`. The estimate is 0 if SLEPc gives up,
// as it does where eigenvalues crowd, or if there is no whole factor.
double EigenpairSolver::estimate_by_factor(double epsilon) {
  linalg::Inverse inverse = orderings_.inverse(pencil_.updates(), 0, epsilon);
  if (!inverse.is_direct()) return 0;
  // The old vector may vanish where the new one lies.
  Values start = pencil_.ones();
  Values& vector = known_.pair.vector;
  const double floor = 1e-3 * linalg::largest_entry(pencil_.comm(), vector);
  for (std::size_t node = 0; node < start.size(); ++node)
    start[node] *= std::abs(vector[node]) + floor;
  // A solver that an exception has passed through is not kept.
  std::unique_ptr<linalg::KrylovSolver> solver = std::move(krylov_);
  if (!solver)
    solver = std::make_unique<linalg::KrylovSolver>(pencil_.comm(), settings_, start.size());
  std::optional<Eigenpair> found =
      solver->find(symmetric_form(inverse), pencil_.times_root_masses(std::move(start)),
                   {.basis = 5, .tolerance = std::sqrt(epsilon) / 20, .most_restarts = 25});
  if (!found) return 0;
  krylov_ = std::move(solver);
  vector = std::move(found->vector);
  // That is M^½u, which says nothing of a node without a mass. But u is in proportion to G M u.
  if (pencil_.has_masses()) vector = inverse.solve(pencil_.times_root_masses(std::move(vector)));
  for (double& entry : vector) entry = std::abs(entry);
  return 1 / found->lambda;
}

// After a change of weights the core's masses, its preconditioner and all that was proven are of no
// use, and a weaker edge may call for a finer core. A whole factor needs none of these. The one
// that proves the estimate is shifted so near to λ that one more solve gives the vector all its
// digits.
bool EigenpairSolver::close_by_factor(double epsilon) {
  known_.is_current = false;
  const double sigma = estimate_by_factor(epsilon) / (1 + epsilon / 2);
  if (!std::isnormal(sigma)) return false;
  const parallel::LoggedPhase phase("GwByFactor");
  linalg::Inverse shifted = orderings_.inverse(pencil_.updates(), sigma, epsilon);
  if (!finds_supersolution(pencil_, shifted, sigma)) return false;
  take_vector(shifted.solve(pencil_.times_masses(known_.pair.vector)));
  known_.lower = sigma;
  known_.is_current = true;
  return known_.is_within(epsilon);
}

const Eigenpair& EigenpairSolver::find(double epsilon) {
  if (known_.is_current && known_.is_partial) {
    expects_whole_vectors_ = true;
    complete_vector();
  }
  return enclose(epsilon, /*needs_vector=*/true);
}

double EigenpairSolver::find_value(double epsilon) {
  return enclose(epsilon, expects_whole_vectors_).lambda;
}

std::optional<Contenders> EigenpairSolver::contenders(const Merit& merit) {
  expects_whole_vectors_ = false;
  if (!known_.is_current || !known_.is_partial) return std::nullopt;
  return tracker_->contenders(merit);
}

const Eigenpair& EigenpairSolver::enclose(double epsilon, bool needs_vector) {
  if (pencil_.followers() == 0) fail(ErrorKind::usage, "no follower is left; choose fewer leaders");
  if (pencil_.followers() < pencil_.graph().followers() && !known_.is_current &&
      pencil_.eigenvalues() == 0)
    fail(ErrorKind::usage, "no follower with a mass is left; choose fewer leaders");
  if (pencil_.floating().count() > 0) return floating_ = {0, pencil_.floating().indicator()};
  floating_ = {};
  if (std::isinf(epsilon)) {
    if (known_.is_current) return known_.pair;
    complete_vector();
    take_vector(known_.pair.vector);
    return known_.pair;
  }
  // Within a few units of the last place, a bracket closes by rounding alone.
  const bool is_provable = epsilon > 4 * std::numeric_limits<double>::epsilon();
  if (is_provable && known_.is_within(epsilon)) return known_.pair;
  settings_.poll("finding the eigenvalue");
  const bool tries_factor =
      (!pencil_.weights_set().empty() || has_core_failed_) && !tracker_ && orderings_.can_factor();
  if (((tries_factor && close_by_factor(epsilon)) || close_on_core(epsilon, needs_vector) ||
       close_by_inverse(epsilon)) &&
      is_provable)
    return known_.pair;
  known_.is_current = known_.is_partial = false;
  const double lambda = std::exchange(known_.pair, {0, pencil_.ones()}).lambda;
  fail(ErrorKind::no_convergence,
       "the eigenvalue is at most {:.6e}, but could not be confirmed to a relative {:g}; use "
       "{}more moderate weights",
       lambda, epsilon, epsilon == settings_.options.epsilon ? "a larger epsilon or " : "");
}

}  // namespace groundwire::objective
