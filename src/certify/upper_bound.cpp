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
// Covers the rounding of a sum of positive terms, and of an elimination that subtracts nothing.
double rounding_of(const graph::GroundedGraph& graph) {
  return 1e-12 + 8 * std::numeric_limits<double>::epsilon() *
                     static_cast<double>(graph.nodes() + graph.edges());
}

// σ over the bound. Where it is lower the edges' gains overlap, and where higher their reach is
// lost.
constexpr double kSigmaOnRoads = 5;
constexpr double kSigmaWithHubs = 40;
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
    : task_(task), matrix_(task.graph()), initial_(std::move(initial)) {}

void UpperBound::record(GlobalIndex edges, double bound) {
  if (std::ssize(proven_) <= edges) proven_.resize(edges + 1, kNoBound);
  if (bound > 0) proven_[edges] = std::min(proven_[edges], bound);
}

// λ ≤ (vᵀAv + ΣWvᵢ²)/vᵀv.
void UpperBound::prove_by_quotient(const NodeVector& vector, GlobalIndex edges) {
  const graph::Graph& graph = task_.graph().graph();
  NodeVector known = vector;
  graph.halo().copy_to_ghosts(known);
  double energy = 0;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (!task_.graph().is_follower(node)) continue;
    graph.for_each_edge(node, [&](LocalIndex other, double weight) {
      const bool is_shared = task_.graph().is_follower(other);
      const double drop = known[node] - (is_shared ? known[other] : 0);
      energy += (is_shared ? 0.5 : 1) * weight * drop * drop;
    });
  }
  energy = graph.comm().sum(energy);
  const double scale =
      (1 + rounding_of(task_.graph())) / spectral::dot(graph.comm(), vector, vector);
  const std::vector<double> sums = largest_gain_sums(task_.candidates, edges, vector);
  for (GlobalIndex count = edges; count >= 0; --count)
    record(count, (energy + sums[count]) * scale);
}

// Takes x as exact and b = (A + σ)x as known to within the product's error.
void UpperBound::prove_by_load(Load load, GlobalIndex edges) {
  constexpr int kMostRefinements = 3;
  const double rounding = rounding_of(task_.graph());
  for (int refinement = 0; refinement <= kMostRefinements; ++refinement) {
    auto [b, error] = matrix_.multiply(load.x, -sigma_);
    std::array<double, 3> sums{};
    auto& [norm_squared, energy, negatives] = sums;
    for (std::size_t node = 0; node < b.size(); ++node) {
      norm_squared += (b[node] + error[node]) * (b[node] + error[node]);
      energy += (b[node] - error[node]) * load.x[node];
      negatives += b[node] >= error[node] && load.x[node] >= 0 ? 0 : 1;
    }
    matrix_.comm().sum_each(sums);
    if (negatives == 0) {
      const std::vector<double> gains =
          largest_gain_sums(task_.candidates, edges, load.x, diagonal_);
      for (GlobalIndex count = edges; count >= 0; --count) {
        const double left = energy * (1 - rounding) - gains[count] * (1 + 3 * rounding);
        if (left > 0) record(count, norm_squared * (1 + rounding) / left - sigma_);
      }
      if (proven_[edges] < load.bound * (1 + kCloseEnough / 10)) return;
    }
    for (std::size_t node = 0; node < b.size(); ++node) b[node] = load.b[node] - b[node];
    const NodeVector correction = resolvent_->solve(b);
    for (std::size_t node = 0; node < b.size(); ++node) load.x[node] += correction[node];
  }
}

void UpperBound::set_sigma(double sigma) {
  sigma_ = sigma;
  resolvent_
      ? resolvent_->set_shift(-sigma)
      : static_cast<void>(resolvent_.emplace(matrix_, task_.settings, -sigma, kLoadTolerance));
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

// With its entries cut off at that part of their mean.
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

double UpperBound::for_edges(GlobalIndex edges, double enough) {
  const parallel::LoggedPhase phase("GwUpperBound");
  const auto is_done = [&](double bound) { return bound <= enough * (1 + kCloseEnough); };
  prove_by_quotient(matrix_.ones(), edges);
  prove_by_quotient(initial_.vector, edges);
  constexpr std::array kClips = {0.3, 0.6, 0.9};
  for (const double part : kClips) prove_by_quotient(clipped_eigenvector(part), edges);
  if (edges == 0 || task_.candidates.count() == 0 || is_done(proven_[edges])) return proven_[edges];

  const double sigma_ratio = task_.graph().has_hubs() ? kSigmaWithHubs : kSigmaOnRoads;
  set_sigma(sigma_ratio * proven_[edges]);
  Load best = weigh(matrix_.ones(), edges);
  for (const double part : kClips) {
    if (Load load = weigh(clipped_eigenvector(part), edges); load.bound < best.bound)
      best = std::move(load);
  }
  for (const double rate : kLoadRates) {
    Load load = best;
    for (int step = 0, idle = 0;
         step < kMostLoadSteps && idle < kMostIdleSteps && !is_done(best.bound); ++step) {
      if (sigma_ > 1.5 * sigma_ratio * best.bound) {
        prove_by_load(best, edges);
        set_sigma(sigma_ratio * best.bound);
        best = load = weigh(std::move(load.b), edges);
      }
      load = weigh(flatten(load, edges, rate), edges);
      idle = load.bound < best.bound * (1 - kLeastLoadGain) ? 0 : idle + 1;
      if (load.bound < best.bound) best = load;
    }
  }
  prove_by_load(best, edges);
  prove_by_quotient(best.x, edges);
  return proven_[edges];
}

// Each vector bounds all smaller budgets too, and best those near the one that it was made for.
GlobalIndex UpperBound::least_edges(double target, GlobalIndex most) {
  constexpr int kMostRounds = 4;
  GlobalIndex least = 0;
  const auto count_misses = [&] {
    for (GlobalIndex edges = least; edges < std::min(most, std::ssize(proven_)); ++edges) {
      if (proven_[edges] < target) least = edges + 1;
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
