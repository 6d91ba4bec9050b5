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

// λ is at most any entry of the diagonal, and k edges leave one of any k + 1 followers alone,
// or of any 2k + 1 if they are links.
void Proofs::by_diagonal() {
  std::vector<double> lowest;
  double fullest = std::numeric_limits<double>::infinity();
  for (LocalIndex node = 0; node < pencil_.diagonal().size(); ++node) {
    if (!pencil_.graph().is_follower(node)) continue;
    const double entry = lowest.emplace_back(pencil_.diagonal()[node]);
    const LocalIndex room = selection_.room(node);
    if (!candidates_.has_lines())
      fullest = std::min(fullest, room == 0 ? entry : entry + candidates_.weight(node) * room);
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

// λ ≤ Σ(xᵀAx + Σw(vᵀx)²)/Σxᵀx.
void Proofs::by_quotient(const std::vector<Values>& vectors) {
  double energy = 0;
  double trace = 0;
  // A huge weight could make much of a square that underflows.
  Values squares(candidates_.size(), std::numeric_limits<double>::min());
  for (Values vector : vectors) {
    energy += pencil_.energy(vector);
    trace += dot(pencil_.comm(), vector, vector);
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

// No row of (A + σ)⁻¹ adds up to more than 1/σ, so no entry errs by more than the residual over σ.
double Proofs::error_of(const Values& solution, const ResolventVectors& vectors, double s,
                        double d) const {
  constexpr double kUlps = 4 * std::numeric_limits<double>::epsilon();
  const double sigma = s + d;
  const auto [product, error] = pencil_.multiply(solution, -sigma);
  double residual = 0;
  for (LocalIndex node = 0; node < product.size(); ++node) {
    const double b = vectors.b[node];
    const double dr = d * vectors.r[node];
    const double entry = std::abs(b + dr - product[node]) + error[node] +
                         kUlps * (b + std::abs(dr) + sigma * std::abs(solution[node]));
    residual =
        std::isnan(entry) ? std::numeric_limits<double>::infinity() : std::max(residual, entry);
  }
  return pencil_.comm().max(residual) * (1 + rounding_) / sigma;
}

// λ ≤ bᵀb/F − s, with F = Σ cⱼ(b + dⱼr)ᵀxⱼ − (Σ cⱼdⱼ)rᵀr − Σ gains, at x = Σ cⱼxⱼ.
void Proofs::by_resolvents(const SplitInverse& split, const ResolventVectors& vectors) {
  const parallel::Comm& comm = pencil_.comm();
  const auto& [b, r, solutions] = vectors;
  // Both are moved to the safe side, term by term.
  double energy = 0;
  Values x(b.size());
  double cancellation = 0;
  for (std::size_t j = 0; j < solutions.size(); ++j) {
    const auto [c, d] = split.terms()[j];
    const double error = error_of(solutions[j], vectors, split.s(), d);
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
  const Values gains = largest_gain_sums(selection_, x, split.diagonal());
  for (GlobalIndex count = 0; count <= most_; ++count) {
    const double left = energy - gains[count] * margin;
    if (left > 0) bounds_.record(count, norm_squared / left - split.s());
  }
}

}  // namespace groundwire::objective
