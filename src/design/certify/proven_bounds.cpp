#include "design/certify/proven_bounds.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <limits>
#include <numeric>

namespace groundwire::design {
namespace {

// The first `count` of all ranks' values, in that order.
template <class Order>
Values first_of_all(const parallel::Comm& comm, Values values, GlobalIndex count, Order order) {
  const auto keep_first = [&] {
    std::ranges::partial_sort(values, values.begin() + std::min(count, std::ssize(values)), order);
    values.resize(std::min(count, std::ssize(values)));
  };
  keep_first();
  values = comm.gather(values);
  keep_first();
  comm.broadcast_range(values);
  return values;
}

}  // namespace

Values largest_gain_sums(const MoveSet& moves, GlobalIndex most, std::span<const double> x,
                         std::span<const double> h) {
  Values largest(most);  // A heap, with the least on top.
  for (LocalIndex node = 0; node < x.size() && most > 0; ++node) {
    for (LocalIndex earlier = 0; earlier < moves.room(node); ++earlier) {
      const double gain = move_gain(moves.weight(node), x[node], h.empty() ? 0 : h[node], earlier);
      if (gain <= largest.front()) break;
      std::ranges::pop_heap(largest, std::greater<>());
      largest.back() = gain;
      std::ranges::push_heap(largest, std::greater<>());
    }
  }
  largest = first_of_all(moves.comm(), std::move(largest), most, std::greater<>());
  Values sums(most + 1);
  std::partial_sum(largest.begin(), largest.end(), sums.begin() + 1);
  return sums;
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
  if (bound > 0) bounds_[moves] = std::min(bounds_[moves], bound);
}

// λ is at most any entry of the diagonal, and k edges leave one of any k + 1 followers alone.
void ProvenBounds::by_diagonal(GlobalIndex most) {
  std::vector<double> lowest;
  double fullest = std::numeric_limits<double>::infinity();
  for (LocalIndex node = 0; node < matrix_.diagonal().size(); ++node) {
    if (!matrix_.graph().is_follower(node)) continue;
    fullest = std::min(fullest, lowest.emplace_back(matrix_.diagonal()[node]) +
                                    moves_.weight(node) * moves_.room(node));
  }
  lowest = first_of_all(matrix_.comm(), std::move(lowest), most + 1, std::less<>());
  fullest = matrix_.comm().min(fullest);
  for (GlobalIndex count = 0; count <= most; ++count) {
    record(count, (1 + rounding_) *
                      (count < std::ssize(lowest) ? std::min(fullest, lowest[count]) : fullest));
  }
}

// λ ≤ (vᵀAv + ΣWvᵢ²)/vᵀv.
void ProvenBounds::by_quotient(const Values& vector, GlobalIndex most) {
  const double energy = matrix_.energy(vector);
  const double scale = (1 + rounding_) / dot(matrix_.comm(), vector, vector);
  const std::vector<double> sums = largest_gain_sums(moves_, most, vector);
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
