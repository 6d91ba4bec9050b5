// The paths from a node that never step straight back form a tree. Cut off after some steps and
// grounded there, that tree is eliminated from its leaves, for all nodes at once: Gaussian belief
// propagation (Malioutov, Johnson and Willsky, 2006). Let z be its potentials for a unit current at
// the root i, added up by node. Then s = eᵢ − (A + σM)z is the current that leaves the tree, and
// neither z nor s is negative. So Gᵢᵢ = zᵢ + sᵀz + sᵀGs, where zᵢ is at least the tree's
// resistance. Galerkin's method bounds the last term, by sᵀGMx = (GMx)ᵢ − zᵀMx.
#include "objective/lowest/inverse/local_resistances.hpp"

#include <algorithm>
#include <numeric>

namespace groundwire::objective {
namespace {

// What eliminating a branch of the tree does to the node that it hangs on.
struct Message {
  double off_pivot = 0;
  double mass = 0;
};

class Trees {
 public:
  Trees(const matrix::Pencil& pencil, double sigma)
      : pencil_(pencil), sigma_(sigma), by_arc_(graph_.local_arcs()), roots_(graph_.owned()) {
    for (LocalIndex node = 0; node < graph_.owned(); ++node) roots_[node] = alone(node);
  }

  // One step further.
  void grow() {
    // Below this part of the diagonal, too many of a pivot's digits have cancelled.
    constexpr double kLeastPivot = 1e-6;
    std::vector<Root> before = roots_;
    graph_.halo().copy_to_ghosts(before);
    auto arc = by_arc_.begin();
    for (LocalIndex node = 0; node < graph_.owned(); ++node) {
      if (!pencil_.is_follower(node)) continue;
      Root root = alone(node);
      graph_.for_each_edge(node, [&](LocalIndex other, double weight) {
        if (!pencil_.is_follower(other)) return;
        *arc = {sent(before[other], arc->outwards, weight),
                sent(before[node], arc->inwards, weight)};
        root = {root.pivot - arc->inwards.off_pivot, root.mass + arc->inwards.mass};
        ++arc;
      });
      roots_[node] = {std::max(root.pivot, kLeastPivot * pencil_.diagonal()[node]), root.mass};
    }
  }

  [[nodiscard]] LocalResistances measure() const {
    LocalResistances found{linalg::Values(graph_.owned()), linalg::Values(graph_.owned())};
    for (LocalIndex node = 0; node < graph_.owned(); ++node) {
      if (!pencil_.is_follower(node) || roots_[node].pivot == 0) continue;
      found.resistances[node] = 1 / roots_[node].pivot;
      found.times[node] = roots_[node].mass / roots_[node].pivot;
    }
    return found;
  }

 private:
  struct Root {
    double pivot = 0;
    double mass = 0;
  };
  struct Messages {
    Message inwards;
    Message outwards;
  };

  [[nodiscard]] Root alone(LocalIndex node) const {
    return {pencil_.diagonal()[node] + sigma_ * pencil_.mass(node), pencil_.mass(node)};
  }
  // The sender's tree lacks the branch that it has heard of from the receiver.
  static Message sent(const Root& sender, const Message& heard, double weight) {
    const double multiplier = weight / (sender.pivot + heard.off_pivot);
    return {multiplier * weight, multiplier * std::max(0.0, sender.mass - heard.mass)};
  }

  const matrix::Pencil& pencil_;
  const graph::Graph& graph_ = pencil_.graph().graph();
  double sigma_;
  std::vector<Messages> by_arc_;
  std::vector<Root> roots_;
};

}  // namespace

// A deeper tree has more resistance, but takes about 2·time/mass off the lowest mode's term.
LocalResistances local_resistances(const matrix::Pencil& pencil, double sigma) {
  constexpr int kMostSteps = 32;
  const double mass = pencil.norm_squared(pencil.ones());
  Trees trees(pencil, sigma);
  LocalResistances best;
  double best_worth = -linalg::kInfinity;
  for (int step = 0; step < kMostSteps; ++step, trees.grow()) {
    LocalResistances found = trees.measure();
    const double worth =
        pencil.comm().sum(std::reduce(found.resistances.begin(), found.resistances.end()) -
                          2 * std::reduce(found.times.begin(), found.times.end()) / mass);
    if (step > 0 && worth <= best_worth) break;
    best = std::move(found);
    best_worth = worth;
  }
  return best;
}

}  // namespace groundwire::objective
