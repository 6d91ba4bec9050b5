#include "certify/upper_bound.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "certify/edge_gains.hpp"

namespace groundwire::certify {
namespace {

using spectral::NodeVector;

constexpr double kNoBound = std::numeric_limits<double>::infinity();
constexpr double kLoadTolerance = 1e-5;
// σ over the bound. Where it is lower the edges' gains overlap, and where higher their reach is
// lost.
constexpr double kSigmaOnRoads = 5;
constexpr double kSigmaWithHubs = 40;
constexpr double kSigmaSlack = 1.4;
constexpr double kSigmaLeap = 4;
constexpr int kMostSigmas = 10;
// The first eigenvector is tried with its entries cut off at these parts of their mean.
constexpr std::array kClips = {0.3, 0.6, 0.9};
constexpr int kMostLoadSteps = 20;
// The load moves at each rate until so many steps in a row have gained less than this part.
constexpr std::array kLoadRates = {0.6, 0.25};
constexpr int kMostIdleSteps = 3;
constexpr double kLeastLoadGain = 5e-4;
constexpr double kCloseEnough = 2e-3;
// No entry of the load falls below this part of the largest, or rounding could make it negative.
constexpr double kLeastLoad = 1e-4;

}  // namespace

UpperBound::UpperBound(const select::Task& task, spectral::Eigenpair initial)
    : task_(task),
      matrix_(task.graph()),
      initial_(std::move(initial)),
      proven_(matrix_, task.candidates) {}

// Refines x until the proof gives about what the search saw.
void UpperBound::prove(Load load, GlobalIndex edges) {
  constexpr int kMostRefinements = 3;
  for (int refinement = 0; refinement <= kMostRefinements; ++refinement) {
    NodeVector missing = proven_.by_load(load.x, sigma_, diagonal_, edges);
    if (proven_.at(edges) < load.bound * (1 + kCloseEnough / 10)) return;
    for (std::size_t node = 0; node < missing.size(); ++node)
      missing[node] = load.b[node] - missing[node];
    const NodeVector correction = resolvent_->solve(missing);
    for (std::size_t node = 0; node < missing.size(); ++node) load.x[node] += correction[node];
  }
}

double UpperBound::sigma_for(double bound) const {
  return (task_.graph().has_hubs() ? kSigmaWithHubs : kSigmaOnRoads) * bound;
}

void UpperBound::set_sigma(double sigma) {
  sigma_ = sigma;
  if (resolvent_) {
    resolvent_->set_shift(-sigma);
  } else {
    resolvent_.emplace(matrix_, task_.settings, -sigma, kLoadTolerance);
  }
  diagonal_ = resolvent_->diagonal();
}

UpperBound::Load UpperBound::weigh(NodeVector b, GlobalIndex edges) {
  const parallel::Comm& comm = matrix_.comm();
  const double least = kLeastLoad * comm.max(b.empty() ? 0 : std::ranges::max(b));
  for (LocalIndex node = 0; node < b.size(); ++node)
    b[node] = task_.graph().is_follower(node) ? std::max(b[node], least) : 0;
  NodeVector x = resolvent_->solve(b);
  const double left =
      spectral::dot(comm, b, x) - largest_gain_sums(task_.candidates, edges, x, diagonal_).back();
  const double bound = left > 0 ? spectral::dot(comm, b, b) / left - sigma_ : kNoBound;
  return {std::move(b), std::move(x), bound};
}

NodeVector UpperBound::clipped_eigenvector(double part) const {
  const double mean = spectral::dot(matrix_.comm(), initial_.vector, matrix_.ones()) /
                      static_cast<double>(task_.graph().followers());
  NodeVector clipped = initial_.vector;
  for (double& entry : clipped) entry = std::min(entry, part * mean);
  return clipped;
}

// A step of inverse iteration, in which the edges are spread over the nodes that gain nearly the
// most.
NodeVector UpperBound::flatten(const Load& load, GlobalIndex edges, double rate) {
  const parallel::Comm& comm = matrix_.comm();
  const double resistance = 1 / task_.candidates.weight();
  NodeVector shares(load.x.size());
  for (LocalIndex node = 0; node < shares.size(); ++node) {
    if (task_.candidates.room(node) > 0)
      shares[node] = load.x[node] * load.x[node] / (resistance + diagonal_[node]);
  }
  const double largest = comm.max(shares.empty() ? 0 : std::ranges::max(shares));
  double total = 0;
  for (double& share : shares) {
    const double cube = std::pow(share / largest, 2) * (share / largest);
    total += share = cube < 1e-30 ? 0 : (cube * cube) * (cube * cube);
  }
  const double scale = static_cast<double>(edges) / comm.sum(total);
  for (LocalIndex node = 0; node < shares.size(); ++node) {
    shares[node] = std::min<double>(scale * shares[node], task_.candidates.room(node)) *
                   load.x[node] / (resistance + diagonal_[node]);
  }
  NodeVector next = resolvent_->solve(shares);
  for (std::size_t node = 0; node < next.size(); ++node) next[node] = load.x[node] - next[node];
  const double norm = spectral::dot(comm, load.b, load.b) / spectral::dot(comm, next, load.b);
  for (std::size_t node = 0; node < next.size(); ++node) {
    const double b = load.b[node];
    next[node] = b + rate * std::clamp(next[node] * norm - b, -0.3 * b, 0.3 * b);
  }
  return next;
}

// Moves σ towards its multiple of the bound that it gives, from a guess of that bound.
UpperBound::Load UpperBound::first_load(GlobalIndex edges, double guess) {
  for (int round = 0;; ++round) {
    set_sigma(sigma_for(guess));
    Load best = weigh(matrix_.ones(), edges);
    for (const double part : kClips) {
      if (Load load = weigh(clipped_eigenvector(part), edges); load.bound < best.bound)
        best = std::move(load);
    }
    const double next = std::min({best.bound, proven_.at(edges), kSigmaLeap * guess});
    if (round == kMostSigmas || next <= 0 || std::max(next / guess, guess / next) < kSigmaSlack)
      return best;
    prove(best, edges);
    guess = next;
  }
}

double UpperBound::for_edges(GlobalIndex edges, double reached) {
  const parallel::LoggedPhase phase("GwUpperBound");
  const auto is_done = [&](double bound) { return bound <= reached * (1 + kCloseEnough); };
  proven_.by_diagonal(edges);
  proven_.by_quotient(matrix_.ones(), edges);
  proven_.by_quotient(initial_.vector, edges);
  for (const double part : kClips) proven_.by_quotient(clipped_eigenvector(part), edges);
  if (edges == 0 || task_.candidates.count() == 0 || is_done(proven_.at(edges)))
    return proven_.at(edges);

  // Heavy edges leave the quotients far too high to place σ by.
  const bool is_far = reached > 0 && proven_.at(edges) > kSigmaLeap * kSigmaLeap * reached;
  Load best = first_load(edges, is_far ? kSigmaLeap * reached : proven_.at(edges));
  for (const double rate : kLoadRates) {
    Load load = best;
    for (int step = 0, idle = 0;
         step < kMostLoadSteps && idle < kMostIdleSteps && !is_done(best.bound); ++step) {
      if (best.bound > 0 && sigma_ > kSigmaSlack * sigma_for(best.bound)) {
        prove(best, edges);
        set_sigma(sigma_for(best.bound));
        best = load = weigh(std::move(load.b), edges);
      }
      load = weigh(flatten(load, edges, rate), edges);
      idle = load.bound < best.bound * (1 - kLeastLoadGain) ? 0 : idle + 1;
      if (load.bound < best.bound) best = load;
    }
  }
  prove(best, edges);
  proven_.by_quotient(best.x, edges);
  return proven_.at(edges);
}

// Each vector bounds all smaller budgets too, and best those near the one that it was made for.
GlobalIndex UpperBound::least_edges(double target, GlobalIndex most) {
  constexpr int kMostRounds = 4;
  GlobalIndex least = 0;
  const auto count_misses = [&] {
    for (GlobalIndex edges = least; edges < most; ++edges) {
      if (proven_.at(edges) < target) least = edges + 1;
    }
  };
  count_misses();
  for (int round = 0; round < kMostRounds && least < most; ++round) {
    const GlobalIndex before = least;
    for_edges(std::min(most - 1, least + least / 4), 0);
    count_misses();
    if (least == before) break;
  }
  return least;
}

}  // namespace groundwire::certify
