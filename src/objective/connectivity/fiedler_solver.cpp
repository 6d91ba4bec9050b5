#include "objective/connectivity/fiedler_solver.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "graph/hash.hpp"
#include "parallel/phase.hpp"

namespace groundwire::objective {
namespace {

// A pivot that is so many times smaller than its couplings leaves relative errors of about 1e-16
// times that. One that cancels by 1/ε is usual, as the shift is so near to an eigenvalue.
double most_cancellation(double epsilon) { return std::max(1e8, 100 / epsilon); }

// A proof aims a little inside the bracket, so that rounding cannot leave it open.
constexpr double kPartOfEpsilon = 0.9;

}  // namespace

FiedlerSolver::FiedlerSolver(const graph::GroundedGraph& graph, linalg::Settings& settings,
                             GlobalIndex expected_moves)
    : settings_(settings),
      laplacian_(graph),
      shifted_(laplacian_, settings, expected_moves),
      orderings_(laplacian_.pencil(), settings, expected_moves),
      root_masses_(laplacian_.pencil().times_root_masses(laplacian_.pencil().ones())) {}

void FiedlerSolver::assign(std::span<const matrix::Change> changes) {
  const std::size_t before = laplacian_.links().size();
  const std::optional<std::size_t> kept = laplacian_.assign(changes);
  if (!kept) {
    shifted_.forget_ordering();
    lowers_ = {0};
  }
  is_current_ = is_current_ && kept == before && kept == laplacian_.links().size();
  const double lower = lowers_[kept.value_or(0)];
  lowers_.resize(kept.value_or(0) + 1);
  lowers_.resize(laplacian_.links().size() + 1, lower);
}

void FiedlerSolver::make_room_for(std::span<const matrix::Update> links) {
  shifted_.make_room_for(links);
  if (!has_proofs()) orderings_.make_room_for({links.begin(), links.end()});
}

Values FiedlerSolver::random_vector(std::uint64_t seed) const {
  const std::span<const graph::Key> keys = laplacian_.pencil().graph().graph().keys();
  Values vector(keys.size());
  std::ranges::transform(keys, vector.begin(),
                         [&](graph::Key key) { return graph::random_entry(seed, key); });
  return vector;
}

// Any centred vector's quotient is at least λ₂.
Eigenpair FiedlerSolver::pair_of(Values vector) const {
  const double scale = 1 / std::sqrt(laplacian_.centre(vector));
  for (double& entry : vector) entry *= scale;
  const double quotient = laplacian_.energy(vector);
  if (!std::isfinite(quotient) || scale == 0) return {linalg::kInfinity, std::move(vector)};
  return {quotient, std::move(vector)};
}

void FiedlerSolver::keep_if_lower(Eigenpair pair) {
  if (!is_current_ || pair.lambda <= pair_.lambda) pair_ = std::move(pair);
  is_current_ = true;
}

Values FiedlerSolver::scaled(Values vector) const {
  for (std::size_t node = 0; node < vector.size(); ++node) vector[node] *= root_masses_[node];
  return vector;
}

// The solution for the currents M^½s, less their mean. It is not centred.
Values FiedlerSolver::respond(const Solve& solve, std::span<const double> scaled) {
  const double mean =
      linalg::dot(laplacian_.comm(), root_masses_, scaled) / laplacian_.total_mass();
  Values vector(scaled.size());
  for (std::size_t node = 0; node < vector.size(); ++node)
    vector[node] = root_masses_[node] * (scaled[node] - root_masses_[node] * mean);
  ++iterations_;
  solve(vector);
  return vector;
}

// M^½(L − σM)⁻¹M^½ without the constant mode. Its largest eigenvalue is 1/(λ₂ − σ).
linalg::Operator FiedlerSolver::symmetric_form(const Solve& solve) {
  return [this, &solve](std::span<const double> input) {
    Values vector = respond(solve, input);
    const double mean =
        linalg::dot(laplacian_.comm(), laplacian_.masses(), vector) / laplacian_.total_mass();
    for (std::size_t node = 0; node < vector.size(); ++node)
      vector[node] = root_masses_[node] * (vector[node] - mean);
    return vector;
  };
}

// The inertia judges the vector, so it does not matter whether SLEPc calls it converged. A last
// solve smooths it, and gives the nodes without a mass their entries.
void FiedlerSolver::improve_by_factor(Values start) {
  constexpr linalg::KrylovRequest kRequest{.basis = 6, .tolerance = 1e-2, .most_restarts = 50};
  const Solve solve = [&](Values& vector) { shifted_.factored().solve(vector); };
  // A solver that an exception has passed through is not kept.
  std::unique_ptr<linalg::KrylovSolver> solver = std::move(krylov_);
  if (!solver)
    solver = std::make_unique<linalg::KrylovSolver>(laplacian_.comm(), settings_, start.size());
  start = scaled(std::move(start));
  if (std::optional<Eigenpair> found = solver->find(symmetric_form(solve), start, kRequest)) {
    krylov_ = std::move(solver);
    start = std::move(found->vector);
  }
  keep_if_lower(pair_of(respond(solve, start)));
}

// The shift is exact in the core's matrix, so its lumped masses stand only for the little that λ₂
// has risen since. The iterations then pass over the core alone, and one solve over the whole
// graph. The constant mode lies below the shift, and so does not compete. Returns whether there is
// an estimate.
bool FiedlerSolver::estimate_on_core() {
  const parallel::LoggedPhase phase("GwFiedlerCore");
  linalg::WholeFactor& factor = shifted_.factored();
  const std::span<const LocalIndex> nodes = factor.core_nodes();
  Values roots = factor.core_masses();
  for (double& mass : roots) mass = std::sqrt(std::max(0.0, mass));
  const auto apply = [&](std::span<const double> input) {
    Values vector(input.size());
    std::ranges::transform(input, roots, vector.begin(), std::multiplies());
    factor.solve_on_core(vector);
    std::ranges::transform(vector, roots, vector.begin(), std::multiplies());
    return vector;
  };
  Values start(nodes.size());
  std::ranges::transform(nodes, start.begin(), [&](LocalIndex node) {
    return graph::random_entry(1, laplacian_.pencil().graph().graph().keys()[node]);
  });
  const std::optional<Eigenpair> found =
      linalg::KrylovSolver(laplacian_.comm(), settings_, nodes.size())
          .find(apply, start, {.basis = 12, .tolerance = 1e-3, .most_restarts = 20});
  if (!found) return false;
  Values vector(root_masses_.size());
  for (std::size_t row = 0; row < nodes.size(); ++row)
    vector[nodes[row]] = roots[row] * found->vector[row];
  ++iterations_;
  factor.solve(vector);
  keep_if_lower(pair_of(std::move(vector)));
  return true;
}

// A miss costs a factorisation, so the core is given up where it keeps missing.
bool FiedlerSolver::close_on_core(double epsilon) {
  constexpr int kHitsForAMiss = 2;
  if (is_current_ || epsilon < settings_.options.epsilon || lowers_.back() == 0 ||
      core_credit_ <= 0 || !shifted_.has_coarse_core() ||
      !shifted_.factor(lowers_.back(), linalg::kInfinity))
    return false;
  const bool is_closed = estimate_on_core() && std::isfinite(pair_.lambda) &&
                         proves_above(pair_.lambda / (1 + kPartOfEpsilon * epsilon), epsilon);
  core_credit_ += is_closed ? 1 : -kHitsForAMiss;
  return is_closed;
}

bool FiedlerSolver::proves_above(double floor, double epsilon) {
  if (!has_proofs()) return false;
  if (floor <= lowers_.back()) return true;
  if (shifted_.factor(floor, most_cancellation(epsilon)) != 1) return false;
  lowers_.back() = floor;
  return true;
}

// Each round moves the shift up, to within a small part of its distance from the quotient. If the
// quotient is too high for that, the next round starts afresh, as a mode may have been missed.
bool FiedlerSolver::close_by_factor(double epsilon) {
  constexpr int kMostRounds = 16;
  constexpr double kPartOfGap = 5e-4;
  constexpr double kWidening = 30;
  constexpr double kFinalEpsilon = 1e-6;
  const parallel::LoggedPhase phase("GwFiedler");
  bool trusts_vector = is_current_ && lowers_.back() > 0;
  const auto gap = [&] { return std::min(pair_.lambda / lowers_.back() - 1, 1.0); };
  for (int round = 0; round < kMostRounds; ++round) {
    if (!shifted_.factor(lowers_.back(), linalg::kInfinity)) {
      if (!has_proofs() || std::exchange(lowers_.back(), 0) == 0) return false;
      continue;
    }
    core_nodes_ = shifted_.core_size();
    improve_by_factor(trusts_vector ? pair_.vector : random_vector(round + 1));
    if (!std::isfinite(pair_.lambda)) return false;
    trusts_vector = true;
    for (double margin = std::max(kPartOfEpsilon * epsilon, kPartOfGap * gap());
         margin < gap() && !proves_above(pair_.lambda / (1 + margin), epsilon); margin *= kWidening)
      trusts_vector = false;
    if (!is_within(epsilon)) continue;
    // The factor is now shifted so near to λ₂ that one more solve gives the vector all its digits.
    if (trusts_vector && epsilon <= kFinalEpsilon) {
      keep_if_lower(pair_of(respond([&](Values& vector) { shifted_.factored().solve(vector); },
                                    scaled(pair_.vector))));
    }
    return true;
  }
  return false;
}

// The residual puts an eigenvalue within ε/2 of each start's estimate. That it is the lowest, only
// the other starts can make likely.
bool FiedlerSolver::close_by_independent_starts(double epsilon) {
  constexpr int kMostStarts = 5;
  const parallel::LoggedPhase phase("GwFiedlerStarts");
  const parallel::Comm& comm = laplacian_.comm();
  // A right side that adds up to 0 sends no current through one edge to ground.
  const Values diagonal = laplacian_.diagonal();
  parallel::Scored heaviest;
  for (LocalIndex node = 0; node < diagonal.size(); ++node) {
    const parallel::Scored rival{
        diagonal[node], laplacian_.pencil().graph().graph().keys()[node], {comm.rank(), node}};
    if (rival.beats(heaviest)) heaviest = rival;
  }
  heaviest = parallel::argmax(comm, heaviest);
  std::vector<matrix::Update> updates = laplacian_.links();
  updates.push_back({.node = heaviest.address, .weight = heaviest.score});
  linalg::Inverse inverse = orderings_.inverse(updates, 0, epsilon / 50);
  core_nodes_ = comm.sum(std::ssize(inverse.core_nodes()));
  const Solve solve = [&](Values& vector) { vector = inverse.solve(vector); };

  Values estimates;
  for (int start = 1; start <= kMostStarts; ++start) {
    const Eigenpair found = linalg::largest_eigenpair(
        comm, settings_, symmetric_form(solve), scaled(random_vector(start)),
        {.basis = 16, .tolerance = epsilon / 2, .most_restarts = 1000});
    Eigenpair pair = pair_of(respond(solve, found.vector));
    estimates.push_back(pair.lambda);
    keep_if_lower(std::move(pair));
    std::ranges::sort(estimates);
    if (start == 1 || !std::isfinite(estimates[1]) ||
        estimates[1] > pair_.lambda * (1 + epsilon / 2))
      continue;
    lowers_.back() = pair_.lambda / (1 + epsilon);
    return true;
  }
  return false;
}

const Eigenpair& FiedlerSolver::find(double epsilon) {
  if (laplacian_.parts().count() > 1) {
    Values vector = laplacian_.parts().labels();
    const double chosen = linalg::largest_entry(laplacian_.comm(), vector);
    for (double& entry : vector) entry = entry == chosen ? 1 : 0;
    // If that part has all of the mass or none, no vector of this kind has the norm 1.
    const Eigenpair pair = pair_of(vector);
    is_current_ = false;
    return pair_ = {0, std::isfinite(pair.lambda) ? pair.vector : Values(vector.size())};
  }
  if (std::isinf(epsilon)) {
    if (!is_current_ && pair_.lambda > 0) keep_if_lower(pair_of(pair_.vector));
    if (!is_current_ || std::isinf(pair_.lambda)) keep_if_lower(pair_of(random_vector(1)));
    return pair_;
  }
  if (is_within(epsilon)) return pair_;
  settings_.poll("finding the eigenvalue");
  // Within a few units of the last place, a bracket closes by rounding alone.
  const bool is_provable = epsilon > 64 * std::numeric_limits<double>::epsilon();
  if (is_provable && (close_on_core(epsilon) || (has_proofs() && close_by_factor(epsilon)) ||
                      (!has_proofs() && close_by_independent_starts(epsilon))))
    return pair_;
  fail(ErrorKind::no_convergence,
       "λ₂ could not be confirmed to a relative {:g}; use {}more moderate weights", epsilon,
       epsilon == settings_.options.epsilon ? "a larger epsilon or " : "");
}

}  // namespace groundwire::objective
