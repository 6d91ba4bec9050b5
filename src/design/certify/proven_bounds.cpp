#include "design/certify/proven_bounds.hpp"

#include <algorithm>
#include <array>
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

ProvenBounds::ProvenBounds(const spectral::GroundedMatrix& matrix, const MoveSet& moves)
    : matrix_(matrix),
      moves_(moves),
      rounding_(1e-12 + 8 * std::numeric_limits<double>::epsilon() *
                            static_cast<double>(matrix.graph().nodes() + matrix.graph().edges())) {}

double ProvenBounds::at(GlobalIndex moves) const {
  return moves < std::ssize(bounds_) ? bounds_[moves] : std::numeric_limits<double>::infinity();
}

void ProvenBounds::record(GlobalIndex moves, double bound) {
  while (std::ssize(bounds_) <= moves) bounds_.push_back(std::numeric_limits<double>::infinity());
  if (bound >= 0) bounds_[moves] = std::min(bounds_[moves], bound);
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
  if (moves_.grounds()) most = 0;
  double energy = 0;
  double trace = 0;
  Values squares(moves_.size());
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

// λ ≤ bᵀb/(bᵀx − Σ gains) − σ. It takes x as exact, and b as known to within the product's error.
Values ProvenBounds::by_resolvent(const Values& x, double sigma, const Values& diagonal,
                                  GlobalIndex most) {
  auto [b, error] = matrix_.multiply(x, -sigma);
  std::array<double, 3> sums{};
  auto& [norm_squared, energy, negatives] = sums;
  for (std::size_t node = 0; node < b.size(); ++node) {
    norm_squared += (b[node] + error[node]) * (b[node] + error[node]);
    energy += (b[node] - error[node]) * x[node];
    negatives += b[node] >= error[node] && x[node] >= 0 ? 0 : 1;
  }
  matrix_.comm().sum_each(sums);
  if (negatives > 0) return b;
  const std::vector<double> gains = largest_gain_sums(moves_, most, x, diagonal);
  for (GlobalIndex count = 0; count <= most; ++count) {
    const double left = energy * (1 - rounding_) - gains[count] * (1 + 3 * rounding_);
    if (left > 0) record(count, norm_squared * (1 + rounding_) / left - sigma);
  }
  return b;
}

}  // namespace groundwire::design
