#include "spectral/tracked_inverse.hpp"

#include "parallel/argmax.hpp"

namespace groundwire::spectral {
namespace {

// Invert anew when changes may have cancelled so large a factor, and with it five digits.
constexpr double kMostErrorGrowth = 1e5;
// A hub counts as grounded when its entry of the inverse has shrunk so many times.
constexpr double kAnchorStrength = 1e4;

Address heaviest_follower(const GroundedMatrix& matrix) {
  const graph::Graph& graph = matrix.graph().graph();
  parallel::Scored best;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    const parallel::Scored contestant{matrix.diagonal()[node], graph.keys()[node],
                                      graph.halo().address(node)};
    if (contestant.beats(best)) best = contestant;
  }
  return parallel::argmax(matrix.comm(), best).address;
}

}  // namespace

TrackedInverse::TrackedInverse(const GroundedMatrix& matrix, const Settings& settings,
                               double tolerance)
    : resolvent_(matrix, settings, 0, tolerance), anchor_(heaviest_follower(matrix)) {
  invert();
}

void TrackedInverse::invert() {
  error_growth_ = 1;
  if (is_direct()) {
    diagonal_ = resolvent_.diagonal();
    return;
  }
  // The resolvent's bounds are local, and miss the long way to ground that all nodes share. So take
  // them with a hub grounded, and then take its edge back.
  Column column;
  resolvent_.column(anchor_, column.entries);
  column.diagonal = comm().sum(anchor_.rank == comm().rank() ? column.entries[anchor_.index] : 0);
  const double weight = kAnchorStrength / column.diagonal;
  resolvent_.add_ground(anchor_, weight);
  diagonal_ = resolvent_.diagonal();
  resolvent_.add_ground(anchor_, -weight);
  for (std::size_t node = 0; node < diagonal_.size(); ++node) {
    diagonal_[node] += column.entries[node] * column.entries[node] / (1 / weight + column.diagonal);
  }
}

Operator TrackedInverse::as_operator() {
  return [this](std::span<const double> vector) { return solve(vector); };
}

void TrackedInverse::compute(Address node, Column& column) {
  column.node = node;
  resolvent_.column(node, column.entries);
  if (node.rank == comm().rank())
    column.diagonal = diagonal_[node.index] = column.entries[node.index];
  column.diagonal = comm().broadcast(column.diagonal, node.rank);
}

// Sherman and Morrison: G loses g gᵀ/(1/weight + gᵢ).
bool TrackedInverse::change(const Column& column, double weight) {
  resolvent_.add_ground(column.node, weight);
  const double shrinkage = 1 + weight * column.diagonal;
  error_growth_ += std::max(shrinkage, 1 / shrinkage);
  if (const bool is_sound = shrinkage > 0 && error_growth_ < kMostErrorGrowth; !is_sound) {
    resolvent_.set_shift(0);
    invert();
    return false;
  }
  const double scale = weight / shrinkage;
  for (std::size_t node = 0; node < diagonal_.size(); ++node) {
    diagonal_[node] -= scale * column.entries[node] * column.entries[node];
  }
  return true;
}

}  // namespace groundwire::spectral
