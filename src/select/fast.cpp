// Fast (Algorithm 2 of Zhou, Sun, Li and Zhang): again and again, join the follower whose grounding
// would raise λ most, to first order. The paper's score is 2uᵢΣuⱼ, summed over the followers next
// to i. At an eigenpair that equals 2(Aᵢᵢ − λ)uᵢ², which needs no neighbour and so no message.
#include "select/methods.hpp"

namespace groundwire::select {

graph::Node best_by_fast_score(spectral::GroundedSystem& system, const Candidates& candidates) {
  const spectral::Eigenpair& pair = system.eigenpair();
  return candidates.best([&](LocalIndex node) { return fast_score(system.matrix(), pair, node); });
}

void select_fast(Selection& selection) {
  while (selection.wants_more()) {
    selection.join(best_by_fast_score(selection.system(), selection.candidates()));
  }
}

}  // namespace groundwire::select
