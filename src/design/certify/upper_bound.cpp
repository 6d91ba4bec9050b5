// The search for the vectors that give ProvenBounds its best proofs.
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "design/certify/certify.hpp"
#include "design/certify/relaxation.hpp"
#include "design/directed/directed.hpp"

namespace groundwire::design {
namespace {

constexpr double kNoBound = std::numeric_limits<double>::infinity();
constexpr double kSolveTolerance = 1e-5;
// σ over the bound. Where it is lower the moves' gains overlap, and where higher their reach is
// lost.
constexpr double kSigmaOnRoads = 5;
constexpr double kSigmaWithHubs = 40;
constexpr double kSigmaSlack = 1.4;
constexpr double kSigmaLeap = 4;
constexpr int kMostSigmas = 10;
// The first eigenvector is tried with its entries cut off at these parts of their mean.
constexpr std::array kClips = {0.3, 0.6, 0.9};
constexpr int kMostSteps = 20;
// b moves at each rate until so many steps in a row have gained less than this part.
constexpr std::array kRates = {0.6, 0.25};
constexpr int kMostIdleSteps = 3;
constexpr double kLeastGain = 5e-4;
constexpr double kCloseEnough = 2e-3;
// No entry of b falls below this part of the largest, or rounding could make it negative.
constexpr double kLeastEntry = 1e-4;

class UpperBound {
 public:
  UpperBound(System& system, const MoveSet& moves, const Design& design)
      : system_(system),
        matrix_(system.matrix()),
        moves_(moves),
        design_(design),
        proven_(matrix_, moves) {}

  [[nodiscard]] double at(GlobalIndex count) const { return proven_.at(count); }
  /// Ends early at a bound that is hardly above `reached`.
  void search(GlobalIndex count, double reached);
  /// No fewer moves than this reach the target, by what is proven. It is at most `most`.
  [[nodiscard]] GlobalIndex least_moves(double target, GlobalIndex most) const {
    while (most > 0 && at(most - 1) >= target) --most;
    return most;
  }

 private:
  struct Trial {
    Values b;
    Values x;          // (A + σ)⁻¹b.
    double bound = 0;  // If x were exact. Infinite if it says nothing.
  };

  void prove(Trial trial, GlobalIndex count);
  Trial first_trial(GlobalIndex count, double guess);
  [[nodiscard]] double sigma_for(double bound) const;
  void set_sigma(double sigma);
  Trial evaluate(Values b, GlobalIndex count);
  [[nodiscard]] Values clipped_eigenvector(double part) const;
  Values flatten(const Trial& trial, GlobalIndex count, double rate);

  System& system_;
  const spectral::GroundedMatrix& matrix_;
  const MoveSet& moves_;
  const Design& design_;
  ProvenBounds proven_;
  std::optional<spectral::Inverse> resolvent_;
  double sigma_ = 0;
  Values diagonal_;  // Lower bounds on that of (A + σ)⁻¹.
};

// Refines x until the proof gives about what the search saw.
void UpperBound::prove(Trial trial, GlobalIndex count) {
  constexpr int kMostRefinements = 3;
  for (int refinement = 0; refinement <= kMostRefinements; ++refinement) {
    Values missing = proven_.by_resolvent(trial.x, sigma_, diagonal_, count);
    if (proven_.at(count) < trial.bound * (1 + kCloseEnough / 10)) return;
    for (std::size_t node = 0; node < missing.size(); ++node)
      missing[node] = trial.b[node] - missing[node];
    add_scaled(trial.x, 1, resolvent_->solve(missing));
  }
}

double UpperBound::sigma_for(double bound) const {
  return (system_.profile().has_hubs ? kSigmaWithHubs : kSigmaOnRoads) * bound;
}

void UpperBound::set_sigma(double sigma) {
  sigma_ = sigma;
  if (resolvent_) {
    resolvent_->set_shift(-sigma);
  } else {
    resolvent_.emplace(system_.inverse({}, -sigma, kSolveTolerance));
  }
  diagonal_ = resolvent_->diagonal();
}

UpperBound::Trial UpperBound::evaluate(Values b, GlobalIndex count) {
  const parallel::Comm& comm = matrix_.comm();
  const double least = kLeastEntry * spectral::largest_entry(comm, b);
  for (LocalIndex node = 0; node < b.size(); ++node)
    b[node] = system_.graph().is_follower(node) ? std::max(b[node], least) : 0;
  Values x = resolvent_->solve(b);
  const double left = dot(comm, b, x) - largest_gain_sums(moves_, count, x, diagonal_).back();
  const double bound = left > 0 ? dot(comm, b, b) / left - sigma_ : kNoBound;
  return {std::move(b), std::move(x), bound};
}

Values UpperBound::clipped_eigenvector(double part) const {
  const double mean = dot(matrix_.comm(), system_.initial().vector, matrix_.ones()) /
                      static_cast<double>(system_.graph().followers());
  Values clipped = system_.initial().vector;
  for (double& entry : clipped) entry = std::min(entry, part * mean);
  return clipped;
}

// A step of inverse iteration, in which the moves are spread over the nodes that gain nearly the
// most.
Values UpperBound::flatten(const Trial& trial, GlobalIndex count, double rate) {
  const parallel::Comm& comm = matrix_.comm();
  Values shares(trial.x.size());
  for (LocalIndex node = 0; node < shares.size(); ++node) {
    if (moves_.room(node) > 0)
      shares[node] = trial.x[node] * trial.x[node] / (1 / moves_.weight(node) + diagonal_[node]);
  }
  const double largest = spectral::largest_entry(comm, shares);
  double total = 0;
  for (double& share : shares) {
    const double cube = std::pow(share / largest, 2) * (share / largest);
    total += share = cube < 1e-30 ? 0 : (cube * cube) * (cube * cube);
  }
  const double scale = static_cast<double>(count) / comm.sum(total);
  for (LocalIndex node = 0; node < shares.size(); ++node) {
    shares[node] = std::min<double>(scale * shares[node], moves_.room(node)) * trial.x[node] /
                   (1 / moves_.weight(node) + diagonal_[node]);
  }
  Values next = resolvent_->solve(shares);
  for (std::size_t node = 0; node < next.size(); ++node) next[node] = trial.x[node] - next[node];
  const double norm = dot(comm, trial.b, trial.b) / dot(comm, next, trial.b);
  for (std::size_t node = 0; node < next.size(); ++node) {
    const double b = trial.b[node];
    next[node] = b + rate * std::clamp(next[node] * norm - b, -0.3 * b, 0.3 * b);
  }
  return next;
}

// Moves σ towards its multiple of the bound that it gives, from a guess of that bound.
UpperBound::Trial UpperBound::first_trial(GlobalIndex count, double guess) {
  for (int round = 0;; ++round) {
    set_sigma(sigma_for(guess));
    Trial best = evaluate(matrix_.ones(), count);
    for (const double part : kClips) {
      if (Trial trial = evaluate(clipped_eigenvector(part), count); trial.bound < best.bound)
        best = std::move(trial);
    }
    const double next = std::min({best.bound, proven_.at(count), kSigmaLeap * guess});
    if (round == kMostSigmas || next <= 0 || std::max(next / guess, guess / next) < kSigmaSlack)
      return best;
    prove(best, count);
    guess = next;
  }
}

void UpperBound::search(GlobalIndex count, double reached) {
  const parallel::LoggedPhase phase("GwUpperBound");
  const auto is_done = [&](double bound) { return bound <= reached * (1 + kCloseEnough); };
  proven_.by_diagonal(count);
  proven_.by_quotient({matrix_.ones()}, count);
  proven_.by_quotient({system_.initial().vector}, count);
  for (const double part : kClips) proven_.by_quotient({clipped_eigenvector(part)}, count);
  if (count == 0 || moves_.count() == 0 || is_done(proven_.at(count))) return;
  if (moves_.has_lines()) {
    Limits limits = moves_.limits();
    limits.moves = count;
    if (design_.lambda > 0) relax(system_, moves_.within(limits), design_, proven_);
    return;
  }

  // Heavy moves leave the quotients far too high to place σ by.
  const bool is_far = reached > 0 && proven_.at(count) > kSigmaLeap * kSigmaLeap * reached;
  Trial best = first_trial(count, is_far ? kSigmaLeap * reached : proven_.at(count));
  for (const double rate : kRates) {
    Trial trial = best;
    for (int step = 0, idle = 0; step < kMostSteps && idle < kMostIdleSteps && !is_done(best.bound);
         ++step) {
      if (best.bound > 0 && sigma_ > kSigmaSlack * sigma_for(best.bound)) {
        prove(best, count);
        set_sigma(sigma_for(best.bound));
        best = trial = evaluate(std::move(trial.b), count);
      }
      trial = evaluate(flatten(trial, count, rate), count);
      idle = trial.bound < best.bound * (1 - kLeastGain) ? 0 : idle + 1;
      if (trial.bound < best.bound) best = trial;
    }
  }
  prove(best, count);
  proven_.by_quotient({best.x}, count);
}

}  // namespace

double prove_lower_bound(System& system, double lambda) {
  constexpr double kMargin = 1e-3;
  // For weights that were rounded when they were read, inverted or added up.
  constexpr double kWeightRounding = 1e-12;
  if (system.floating() > 0) return 0;
  if (system.proves_above(lambda * (1 - kMargin)))
    return lambda * (1 - kMargin) * (1 - kWeightRounding);
  fail(ErrorKind::no_convergence,
       "the eigenvalue {:.6e} could not be proven: either it is wrong, or rounding errors hide the "
       "proof; use the default solver, or more moderate weights",
       lambda);
}

Ceiling prove_ceiling(System& system, const MoveSet& moves, const Limits& limits,
                      const Design& design) {
  constexpr int kMostRounds = 4;
  if (system.directed() != nullptr) return directed::prove_ceiling(system, moves, limits, design);
  system.assign({});
  const MoveSet affordable = moves.within(limits);
  UpperBound bounds(system, affordable, design);
  const GlobalIndex most = limits.is_reached_by(design.lambda) ? design.size() : limits.moves + 1;
  try {
    bounds.search(limits.moves, design.lambda);
    // Each vector bounds all smaller budgets too, and best those near the one that it was made for.
    GlobalIndex least = -1;
    for (int round = 0; limits.target && round < kMostRounds; ++round) {
      const GlobalIndex before = std::exchange(least, bounds.least_moves(*limits.target, most));
      if (least == before || least == most) break;
      bounds.search(std::min(most - 1, least + least / 4), 0);
    }
  } catch (const Observer::Stop&) {  // What is proven by now stands.
  }
  if (!limits.target) return {bounds.at(limits.moves)};
  return {bounds.at(limits.moves), bounds.least_moves(*limits.target, most)};
}

}  // namespace groundwire::design
