#include "design/certify/proven_bounds.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>

namespace groundwire::design {
namespace {

Values least_of_all(const parallel::Comm& comm, Values values, GlobalIndex count) {
  const auto keep_least = [&] {
    std::ranges::partial_sort(values, values.begin() + std::min(count, std::ssize(values)));
    values.resize(std::min(count, std::ssize(values)));
  };
  keep_least();
  values = comm.gather_everywhere(values);
  keep_least();
  return values;
}

bool has_moderate_diagonal(const spectral::GroundedMatrix& matrix) {
  constexpr double kRange = 1e60;
  return matrix.comm().all(std::ranges::all_of(matrix.diagonal(), [](double entry) {
    return entry == 0 || (1 / kRange < entry && entry < kRange);
  }));
}

}  // namespace

Values largest_gain_sums(const MoveSet& moves, GlobalIndex most, const Worth& gain) {
  const Packing largest = pack_count(moves, most, gain);
  const double affordable = moves.limits().money ? pack(moves, gain).value : largest.value;
  Values sums(most + 1);
  for (GlobalIndex count = 0; count < most; ++count) {
    const double next = count < std::ssize(largest.items) ? largest.items[count].value : 0;
    sums[count + 1] = std::min(affordable, sums[count] + next);
  }
  return sums;
}

Values largest_gain_sums(const MoveSet& moves, GlobalIndex most, std::span<const double> x,
                         std::span<const double> h) {
  return largest_gain_sums(moves, most, [&](LocalIndex node, LocalIndex earlier) {
    return move_gain(moves.weight(node), x[node], h[node], earlier);
  });
}

ProvenBounds::ProvenBounds(const spectral::GroundedMatrix& matrix, const MoveSet& moves,
                           std::function<void(double)> hear)
    : matrix_(matrix),
      moves_(moves),
      hear_(std::move(hear)),
      takes_vectors_(has_moderate_diagonal(matrix)),
      rounding_(1e-12 + 8 * std::numeric_limits<double>::epsilon() *
                            static_cast<double>(matrix.graph().nodes() + matrix.graph().edges())) {}

double ProvenBounds::at(GlobalIndex moves) const {
  return moves < std::ssize(bounds_) ? bounds_[moves] : std::numeric_limits<double>::infinity();
}

void ProvenBounds::record(GlobalIndex moves, double bound) {
  while (std::ssize(bounds_) <= moves) bounds_.push_back(std::numeric_limits<double>::infinity());
  if (const bool is_better = bound >= 0 && bound < bounds_[moves]; !is_better) return;
  bounds_[moves] = bound;
  if (hear_ && moves == moves_.limits().moves) hear_(bound);
}

// λ is at most any entry of the diagonal, and k edges leave one of any k + 1 followers alone,
// or of any 2k + 1 if they are links.
void ProvenBounds::by_diagonal(GlobalIndex most) {
  std::vector<double> lowest;
  double fullest = std::numeric_limits<double>::infinity();
  for (LocalIndex node = 0; node < matrix_.diagonal().size(); ++node) {
    if (!matrix_.graph().is_follower(node)) continue;
    const double entry = lowest.emplace_back(matrix_.diagonal()[node]);
    const LocalIndex room = moves_.room(node);
    if (!moves_.has_lines())
      fullest = std::min(fullest, room == 0 ? entry : entry + moves_.weight(node) * room);
  }
  const GlobalIndex ends = moves_.has_links() ? 2 : 1;
  lowest = least_of_all(matrix_.comm(), std::move(lowest), ends * most + 1);
  fullest = matrix_.comm().min(fullest);
  for (GlobalIndex count = 0; count <= most; ++count) {
    record(count, (1 + rounding_) * (ends * count < std::ssize(lowest)
                                         ? std::min(fullest, lowest[ends * count])
                                         : fullest));
  }
}

// λ ≤ Σ(xᵀAx + Σw(vᵀx)²)/Σxᵀx.
void ProvenBounds::by_quotient(const std::vector<Values>& vectors, GlobalIndex most) {
  if (!takes_vectors_) return;
  if (moves_.grounds()) most = 0;
  double energy = 0;
  double trace = 0;
  // A huge weight could make much of a square that underflows.
  Values squares(moves_.size(), std::numeric_limits<double>::min());
  for (Values vector : vectors) {
    energy += matrix_.energy(vector);
    trace += dot(matrix_.comm(), vector, vector);
    moves_.project(vector);
    for (LocalIndex candidate = 0; candidate < moves_.size(); ++candidate)
      squares[candidate] += vector[candidate] * vector[candidate];
  }
  const double scale = (1 + rounding_) / trace;
  const Values sums =
      largest_gain_sums(moves_, most, [&](LocalIndex candidate, LocalIndex /*earlier*/) {
        return moves_.grounds() ? 0 : moves_.weight(candidate) * squares[candidate];
      });
  for (GlobalIndex count = 0; count <= most; ++count) record(count, (energy + sums[count]) * scale);
}

// No row of (A + σ)⁻¹ adds up to more than 1/σ, so no entry errs by more than the residual over σ.
double ProvenBounds::error_of(const Values& solution, const Witness& witness, double s,
                              double d) const {
  constexpr double kUlps = 4 * std::numeric_limits<double>::epsilon();
  const double sigma = s + d;
  const auto [product, error] = matrix_.multiply(solution, -sigma);
  double residual = 0;
  for (LocalIndex node = 0; node < product.size(); ++node) {
    const double b = witness.b[node];
    const double dr = d * witness.r[node];
    const double entry = std::abs(b + dr - product[node]) + error[node] +
                         kUlps * (b + std::abs(dr) + sigma * std::abs(solution[node]));
    residual =
        std::isnan(entry) ? std::numeric_limits<double>::infinity() : std::max(residual, entry);
  }
  return matrix_.comm().max(residual) * (1 + rounding_) / sigma;
}

// λ ≤ bᵀb/F − s, with F = Σ cⱼ(b + dⱼr)ᵀxⱼ − (Σ cⱼdⱼ)rᵀr − Σ gains, at x = Σ cⱼxⱼ.
void ProvenBounds::by_resolvents(const SplitInverse& split, const Witness& witness,
                                 GlobalIndex most) {
  if (!takes_vectors_) return;
  const parallel::Comm& comm = matrix_.comm();
  const auto& [b, r, solutions] = witness;
  // Both are moved to the safe side, term by term.
  double energy = 0;
  Values x(b.size());
  double cancellation = 0;
  for (std::size_t j = 0; j < solutions.size(); ++j) {
    const auto [c, d] = split.terms()[j];
    const double error = error_of(solutions[j], witness, split.s(), d);
    if (std::isinf(error)) return;
    cancellation += std::abs(c);
    for (LocalIndex node = 0; node < x.size(); ++node) {
      const double entry = solutions[j][node];
      const double doubt = std::abs(c) * (error + rounding_ * std::abs(entry));
      x[node] += c * entry + doubt;
      energy += c * (b[node] + d * r[node]) * entry - (b[node] + d * std::abs(r[node])) * doubt;
    }
  }
  energy = comm.sum(energy) - (1 + rounding_) * split.moment() * dot(comm, r, r);
  for (double& entry : x) entry = std::max(entry, 0.0);
  const double norm_squared = dot(comm, b, b) * (1 + rounding_);
  // N's diagonal is no less than any of its terms' inverses'.
  const double margin = 1 + 4 * rounding_ * cancellation;
  const Values gains = largest_gain_sums(moves_, most, x, split.diagonal());
  for (GlobalIndex count = 0; count <= most; ++count) {
    const double left = energy - gains[count] * margin;
    if (left > 0) record(count, norm_squared / left - split.s());
  }
}

}  // namespace groundwire::design
