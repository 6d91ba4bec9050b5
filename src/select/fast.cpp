// Fast (Algorithm 2 of Zhou, Sun, Li and Zhang): again and again, join the follower whose grounding
// would raise λ most, to first order. The paper's score is 2uᵢΣuⱼ, summed over the followers next
// to i. At an eigenpair that equals 2(Aᵢᵢ − λ)uᵢ², which needs no neighbour and so no message.
#include "select/methods.hpp"

namespace groundwire::select {

graph::Node best_by_fast_score(spectral::GroundedSystem& system, const Candidates& candidates) {
  const spectral::Eigenpair& pair = system.eigenpair();
  const std::span<const double> diagonal = system.matrix().diagonal();
  return candidates.best([&](LocalIndex node) {
    return 2 * (diagonal[node] - pair.lambda) * pair.vector[node] * pair.vector[node];
  });
}

void select_fast(spectral::GroundedSystem& system, Candidates& candidates, Selection& selection) {
  while (selection.wants_more()) {
    selection.add(candidates.take(best_by_fast_score(system, candidates)));
  }
}

}  // namespace groundwire::select
