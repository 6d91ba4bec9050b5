#include "io/binary/stored_circuits.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace groundwire::io {
namespace {

// Calls `visit(slot, weights)` for each slot that has several.
template <class Visit>
void for_each_bundle(const StoredCircuits& circuits, const Visit& visit) {
  if (!circuits.weights) return;
  std::span<const double> rest = *circuits.weights;
  for (LocalIndex slot = 0; slot < circuits.counts.size(); ++slot) {
    if (circuits.counts[slot] > 0) visit(slot, rest.first(circuits.counts[slot]));
    rest = rest.subspan(circuits.counts[slot]);
  }
}

double sum_of(std::span<const double> bundle) {
  return std::accumulate(bundle.begin(), bundle.end(), 0.0);
}

}  // namespace

bool StoredCircuits::add_up_to(std::span<const double> sums) const {
  // The file's sums may have been made in another order.
  constexpr double kRounding = 1e-6;
  bool holds = true;
  for_each_bundle(*this, [&](LocalIndex slot, std::span<const double> bundle) {
    holds = holds && std::ranges::min(bundle) > 0 &&
            std::abs(sum_of(bundle) - sums[slot]) <= kRounding * sums[slot];
  });
  return holds;
}

void StoredCircuits::combine(Repeats repeats, std::span<double> sums) const {
  for_each_bundle(*this, [&](LocalIndex slot, std::span<const double> bundle) {
    sums[slot] = repeats == Repeats::merge ? std::ranges::max(bundle) : sum_of(bundle);
  });
}

std::vector<graph::ParallelCircuit> StoredCircuits::by_their_ends(
    const graph::Graph& stored, const ReadOptions& options) const {
  const std::vector<graph::Key> keys = stored.keys_with_ghosts();
  const std::vector<double> opposite =
      options.directed ? std::vector<double>() : stored.opposite_weights();
  std::vector<graph::ParallelCircuit> circuits;
  LocalIndex node = 0;
  for_each_bundle(*this, [&](LocalIndex slot, std::span<const double> bundle) {
    while (slot >= stored.first_slot(node) + stored.degree(node)) ++node;
    graph::KeyPair ends{keys[stored.neighbours(node)[slot - stored.first_slot(node)]], keys[node]};
    // Of an edge's two directions, the heavier counts.
    if (!options.directed &&
        std::pair(stored.weight(slot), ends.second) < std::pair(opposite[slot], ends.first))
      return;
    if (options.reverse) std::swap(ends.first, ends.second);
    for (const double weight : bundle) circuits.push_back({ends, weight});
  });
  return circuits;
}

}  // namespace groundwire::io
