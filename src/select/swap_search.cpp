#include "select/swap_search.hpp"

#include <cmath>

namespace groundwire::select {
namespace {

// Enough to rank the followers. The design's eigenvalue is found apart from this.
constexpr double kSwapTolerance = 1e-3;
// Where the diagonal is only bounded, so many of the seemingly best are looked at.
constexpr int kMostLooks = 3;
// A rough vector mixes all the lowest modes, and so steers better than an exact one.
constexpr double kSteeringTolerance = 0.1;
constexpr double kJudgingTolerance = 5e-3;
// A swap must gain this part, so that equal nodes do not take turns.
constexpr double kLeastSwapGain = 1e-6;

}  // namespace

SwapSearch::SwapSearch(const Task& task)
    : task_(task),
      candidates_(task.candidates),
      matrix_(task.graph()),
      inverse_(matrix_, task.settings, kSwapTolerance),
      load_(matrix_.ones()),
      eigenvector_(load_.size()) {
  for (double& entry : load_) entry /= std::sqrt(task.graph().followers());
  potential_ = inverse_.solve(load_);
}

double SwapSearch::potential_at(Address node) const {
  return matrix_.comm().broadcast(node.rank == matrix_.comm().rank() ? potential_[node.index] : 0,
                                  node.rank);
}

// The column must be the follower's.
void SwapSearch::change(const graph::Node& follower, int edges) {
  const double weight = edges * candidates_.weight();
  const double current = potential_at(follower.address) / (1 / weight + column_.diagonal);
  for (std::size_t node = 0; node < potential_.size(); ++node)
    potential_[node] -= current * column_.entries[node];
  if (!inverse_.change(column_, weight)) potential_ = inverse_.solve(load_);
  candidates_.change_room(follower, -edges);
}

// Leaves its column behind.
graph::Node SwapSearch::find_best() {
  const double resistance = 1 / candidates_.weight();
  graph::Node best{0, {0, kNoIndex}};
  for (int look = 0; look < (inverse_.is_direct() ? 1 : kMostLooks); ++look) {
    const graph::Node found = candidates_.best([&](LocalIndex node) {
      return potential_[node] * potential_[node] / (resistance + inverse_.diagonal(node));
    });
    if (found.address == best.address) break;
    best = found;
    inverse_.compute(best.address, column_);
  }
  return best;
}

void SwapSearch::join(const graph::Node& follower) {
  inverse_.compute(follower.address, column_);
  change(followers_.emplace_back(follower), 1);
}

void SwapSearch::join_best() { change(followers_.emplace_back(find_best()), 1); }

bool SwapSearch::swap(std::size_t place) {
  graph::Node& follower = followers_[place];
  inverse_.compute(follower.address, column_);
  const double resistance = 1 / candidates_.weight();
  const double slack = resistance - column_.diagonal;
  // Most edges stay, so score the followers as if it were out before anything is changed.
  if (slack > kLeastSwapGain * resistance) {
    const double current = potential_at(follower.address) / slack;
    const auto gain = [&](LocalIndex node) {
      const double response = column_.entries[node];
      const double potential = potential_[node] + current * response;
      return potential * potential /
             (slack * (resistance + inverse_.diagonal(node)) + response * response);
    };
    const double own_gain = current * current * (1 + kLeastSwapGain);
    bool has_rival = false;
    for (LocalIndex node = 0; node < potential_.size() && !has_rival; ++node)
      has_rival = gain(node) > own_gain && candidates_.room(node) > 0;
    if (!matrix_.comm().any(has_rival)) return false;
  }
  change(follower, -1);
  const graph::Key before = follower.key;
  follower = find_best();
  change(follower, 1);
  return follower.key != before;
}

double SwapSearch::estimate(double rival) {
  const auto solve = [&](double tolerance) {
    // The load is positive, so no block is missed.
    spectral::NodeVector start = load_;
    for (std::size_t node = 0; node < load_.size(); ++node)
      start[node] += std::abs(eigenvector_[node]);
    const spectral::KrylovRequest request{
        .basis = 6, .tolerance = tolerance, .options_prefix = task_.settings.options_prefix};
    return std::move(
        spectral::largest_eigenpairs(matrix_.comm(), inverse_.as_operator(), start, request)
            .front());
  };
  spectral::Eigenpair rough = solve(kSteeringTolerance);
  eigenvector_ = std::move(rough.vector);
  return 1 / (rough.lambda * rival >= 1 ? rough : solve(kJudgingTolerance)).lambda;
}

double SwapSearch::load_quotient() const {
  return 1 / spectral::dot(matrix_.comm(), load_, potential_);
}

void SwapSearch::shift_load(double share) {
  for (std::size_t node = 0; node < load_.size(); ++node) {
    load_[node] = std::sqrt((1 - share) * load_[node] * load_[node] +
                            share * eigenvector_[node] * eigenvector_[node]);
  }
  potential_ = inverse_.solve(load_);
}

}  // namespace groundwire::select
