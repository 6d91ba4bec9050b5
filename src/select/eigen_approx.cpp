// Eigen-approx, a baseline of Zhou, Sun, Li and Zhang: again and again, join the follower with the
// largest entry in the eigenvector.
#include "select/methods.hpp"

namespace groundwire::select {

void select_eigen_approx(Selection& selection) {
  while (selection.wants_more()) {
    const spectral::Eigenpair& pair = selection.system().eigenpair();
    selection.join(selection.candidates().best([&](LocalIndex node) { return pair.vector[node]; }));
  }
}

}  // namespace groundwire::select
