#include "objective/lowest/bounds/proofs.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace groundwire::objective {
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

}  // namespace

Values largest_gain_sums(const Selection& selection, std::span<const double> x,
                         std::span<const double> h) {
  return moves::largest_sums(selection, [&](LocalIndex node, LocalIndex earlier) {
    return move_gain(selection.candidates().weight(node), x[node], h[node], earlier);
  });
}

Proofs::Proofs(const matrix::Pencil& pencil, const Selection& selection, moves::UpperBounds& bounds)
    : pencil_(pencil),
      selection_(selection),
      candidates_(selection.candidates()),
      bounds_(bounds),
      most_(selection.limits().moves),
      rounding_(pencil.rounding()) {}

bool Proofs::take_vectors() const {
  constexpr double kRange = 1e60;
  return pencil_.comm().all(std::ranges::all_of(pencil_.diagonal(), [](double entry) {
    return entry == 0 || (1 / kRange < entry && entry < kRange);
  }));
}

// λ is at most any entry of the diagonal over its mass, and k edges leave one of any k + 1
// followers alone, or of any 2k + 1 if they are links.
void Proofs::by_diagonal() {
  std::vector<double> lowest;
  double fullest = std::numeric_limits<double>::infinity();
  for (LocalIndex node = 0; node < pencil_.diagonal().size(); ++node) {
    const double mass = pencil_.mass(node);
    if (!pencil_.graph().is_follower(node) || mass == 0) continue;
    const double entry = lowest.emplace_back(pencil_.diagonal()[node] / mass);
    const LocalIndex room = selection_.room(node);
    if (!candidates_.has_lines())
      fullest =
          std::min(fullest, room == 0 ? entry : entry + candidates_.weight(node) * room / mass);
  }
  const GlobalIndex ends = candidates_.has_links() ? 2 : 1;
  lowest = least_of_all(pencil_.comm(), std::move(lowest), ends * most_ + 1);
  fullest = pencil_.comm().min(fullest);
  for (GlobalIndex count = 0; count <= most_; ++count) {
    bounds_.record(count, (1 + rounding_) * (ends * count < std::ssize(lowest)
                                                 ? std::min(fullest, lowest[ends * count])
                                                 : fullest));
  }
}

// λ ≤ Σ(xᵀAx + Σw(vᵀx)²)/ΣxᵀMx.
void Proofs::by_quotient(const std::vector<Values>& vectors) {
  double energy = 0;
  double trace = 0;
  // A huge weight could make much of a square that underflows.
  Values squares(candidates_.size(), std::numeric_limits<double>::min());
  for (Values vector : vectors) {
    energy += pencil_.energy(vector);
    trace += pencil_.norm_squared(vector);
    candidates_.project(vector);
    for (LocalIndex candidate = 0; candidate < candidates_.size(); ++candidate)
      squares[candidate] += vector[candidate] * vector[candidate];
  }
  const double scale = (1 + rounding_) / trace;
  // A leader's infinite weight leaves a bound only for no move.
  if (candidates_.ground_nodes()) return bounds_.record(0, energy * scale);
  const Values sums =
      moves::largest_sums(selection_, [&](LocalIndex candidate, LocalIndex /*earlier*/) {
        return candidates_.weight(candidate) * squares[candidate];
      });
  for (GlobalIndex count = 0; count <= most_; ++count)
    bounds_.record(count, (energy + sums[count]) * scale);
}

// The inverse of B = A + σM has no negative entry. So if no entry of the residual exceeds t times
// that of Bp > 0, no entry of the solution errs by more than t times that of p. Returns t.
double Proofs::error_of(const SplitInverse& split, const ResolventVectors& vectors,
                        std::size_t term) const {
  constexpr double kUlps = 4 * std::numeric_limits<double>::epsilon();
  const double d = split.terms()[term].d;
  const double sigma = split.s() + d;
  const Values& solution = vectors.solutions[term];
  const auto [product, error] = pencil_.multiply(solution, -sigma);
  const auto [measure, measure_error] = pencil_.multiply(vectors.yardsticks[term], -sigma);
  double most = 0;
  for (LocalIndex node = 0; node < product.size(); ++node) {
    if (!pencil_.is_follower(node)) continue;
    const double mass = pencil_.mass(node);
    const double b = mass * vectors.b[node];
    const double dr = mass * d * vectors.r[node];
    const double residual = std::abs(b + dr - product[node]) + error[node] +
                            kUlps * (b + std::abs(dr) + sigma * mass * std::abs(solution[node]));
    const double least = measure[node] - measure_error[node] -
                         kUlps * sigma * mass * std::abs(vectors.yardsticks[term][node]);
    if (least > 0 && residual >= 0) {
      most = std::max(most, residual / least);
    } else {
      most = linalg::kInfinity;
    }
  }
  return pencil_.comm().max(most) * (1 + rounding_);
}

// λ ≤ bᵀMb/F − s, with F = Σ cⱼ(b + dⱼr)ᵀMxⱼ − (Σ cⱼdⱼ)rᵀMr − Σ gains, at x = Σ cⱼxⱼ.
void Proofs::by_resolvents(const SplitInverse& split, const ResolventVectors& vectors) {
  const parallel::Comm& comm = pencil_.comm();
  const auto& [b, r, solutions, yardsticks] = vectors;
  // Both are moved to the safe side, term by term.
  double energy = 0;
  Values x(b.size());
  double cancellation = 0;
  for (std::size_t j = 0; j < solutions.size(); ++j) {
    const auto [c, d] = split.terms()[j];
    const double error = error_of(split, vectors, j);
    if (std::isinf(error)) return;
    cancellation += std::abs(c);
    for (LocalIndex node = 0; node < x.size(); ++node) {
      const double entry = solutions[j][node];
      const double doubt =
          std::abs(c) * (error * yardsticks[j][node] + rounding_ * std::abs(entry));
      x[node] += c * entry + doubt;
      energy += pencil_.mass(node) *
                (c * (b[node] + d * r[node]) * entry - (b[node] + d * std::abs(r[node])) * doubt);
    }
  }
  energy = comm.sum(energy) - (1 + rounding_) * split.moment() * pencil_.norm_squared(r);
  for (double& entry : x) entry = std::max(entry, 0.0);
  const double norm_squared = pencil_.norm_squared(b) * (1 + rounding_);
  // N's diagonal is no less than any of its terms' inverses'.
  const double margin = 1 + 4 * rounding_ * cancellation;
  const Values gains = largest_gain_sums(selection_, x, split.diagonal());
  for (GlobalIndex count = 0; count <= most_; ++count) {
    const double left = energy - gains[count] * margin;
    if (left > 0) bounds_.record(count, norm_squared / left - split.s());
  }
}

}  // namespace groundwire::objective
