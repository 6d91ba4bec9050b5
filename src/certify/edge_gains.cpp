#include "certify/edge_gains.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <queue>

namespace groundwire::certify {

std::vector<double> largest_gain_sums(const select::Candidates& candidates, GlobalIndex edges,
                                      std::span<const double> x, std::span<const double> h) {
  const double weight = candidates.weight();
  std::priority_queue<double, std::vector<double>, std::greater<>> largest(
      {}, std::vector<double>(edges, 0));
  for (LocalIndex node = 0; node < x.size() && edges > 0; ++node) {
    const double stiffness = h.empty() ? 0 : weight * h[node];
    for (LocalIndex earlier = 0; earlier < candidates.room(node); ++earlier) {
      const double gain = weight * x[node] * x[node] /
                          ((1 + earlier * stiffness) * (1 + (earlier + 1) * stiffness));
      if (gain <= largest.top()) break;
      largest.pop();
      largest.push(gain);
    }
  }
  std::vector<double> gains;
  for (; !largest.empty(); largest.pop()) gains.push_back(largest.top());

  const parallel::Comm& comm = candidates.graph().comm();
  gains = comm.gather(gains);
  std::vector<double> sums(edges + 1);
  if (comm.is_root()) {
    std::ranges::partial_sort(gains, gains.begin() + edges, std::greater<>());
    std::partial_sum(gains.begin(), gains.begin() + edges, sums.begin() + 1);
  }
  comm.broadcast_range(sums);
  return sums;
}

}  // namespace groundwire::certify
