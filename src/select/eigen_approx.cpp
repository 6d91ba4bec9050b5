// Eigen-approx, a baseline of Zhou, Sun, Li and Zhang: again and again, join the follower with the
// largest entry in the eigenvector.
#include "select/methods.hpp"

namespace groundwire::select {

void select_eigen_approx(spectral::GroundedSystem& system, Candidates& candidates,
                         Selection& selection) {
  while (selection.wants_more()) {
    const spectral::Eigenpair& pair = system.eigenpair();
    const graph::Node best = candidates.best([&](LocalIndex node) { return pair.vector[node]; });
    selection.add(candidates.take(best));
  }
}

}  // namespace groundwire::select
