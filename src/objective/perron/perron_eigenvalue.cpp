#include "objective/perron/perron_eigenvalue.hpp"

#include <algorithm>
#include <cmath>

#include "matrix/orderings.hpp"

namespace groundwire::objective {
namespace {

LocalIndex target_of(const Candidates& candidates, LocalIndex candidate) {
  const auto [end, far_end] = candidates.ends(candidate);
  return far_end == kNoIndex ? end : far_end;
}

}  // namespace

PerronEigenvalue::PerronEigenvalue(const graph::GroundedGraph& graph, linalg::SolverOptions options,
                                   const Tuning& tuning, GlobalIndex expected_moves)
    : Objective(graph, std::move(options), tuning),
      reweighed_(graph),
      expected_moves_(expected_moves) {
  settings_.profile.has_hubs = matrix::has_hubs(graph, tuning);
  prepare();
}

void PerronEigenvalue::prepare() {
  spectrum_.emplace(reweighed_.get(), settings_, expected_moves_,
                    [this] { poll("finding the eigenvectors"); });
}

// Other weights may make other strong components, so all is prepared anew for them.
void PerronEigenvalue::assign(std::span<const Change> changes) {
  if (reweighed_.follow(changes)) {
    earlier_iterations_ = work().iterations;
    prepare();
  }
  spectrum_->assign(matrix::updates_of(changes));
}

const linalg::Eigenpair& PerronEigenvalue::eigenpair(double epsilon) {
  return spectrum_->eigenpair(std::min(epsilon, step_epsilon()));
}

Values PerronEigenvalue::scores(const Candidates& candidates) {
  Sensitivity sensitivity = spectrum_->sensitivity(step_epsilon(), candidates.has_links());
  for (Values* values : {&sensitivity.left, &sensitivity.right, &sensitivity.rest})
    *values = candidates.at_ends(std::move(*values));
  Values scores(candidates.size());
  for (LocalIndex candidate = 0; candidate < scores.size(); ++candidate) {
    const LocalIndex source = candidates.ends(candidate)[0];
    const LocalIndex target = target_of(candidates, candidate);
    scores[candidate] = sensitivity.gain(source == target ? kNoIndex : source, target,
                                         candidates.weight(candidate));
  }
  return scores;
}

Tangent PerronEigenvalue::tangent(const Candidates& candidates) {
  const DiagonalTangent plane = spectrum_->tangent(final_bracket().epsilon);
  const Values slopes = candidates.at_ends(plane.slopes);
  Tangent tangent{plane.height, plane.height_without_moves, Values(candidates.size())};
  for (LocalIndex candidate = 0; candidate < candidates.size(); ++candidate) {
    const double slope = slopes[target_of(candidates, candidate)];
    if (slope > 0) tangent.rises[candidate] = slope * candidates.weight(candidate);
  }
  return tangent;
}

std::string PerronEigenvalue::refuse(const Candidates& candidates) const {
  if (!candidates.are(Question::any_edges)) return {};
  return "--any-edge has no use with --directed, as an arc from a follower never does more than "
         "one from a grounded node; list such arcs with --candidate-edges";
}

std::vector<FollowerValue> PerronEigenvalue::follower_values(double /*epsilon*/) {
  const Sensitivity sensitivity = spectrum_->sensitivity(step_epsilon(), /*is_for_links=*/false);
  const double norm = std::sqrt(linalg::dot(comm(), sensitivity.right, sensitivity.right));
  std::vector<FollowerValue> values;
  for (LocalIndex node = 0; node < sensitivity.right.size(); ++node) {
    if (spectrum_->is_follower(node))
      values.push_back({node, sensitivity.right[node] / norm, sensitivity.gain(kNoIndex, node, 1)});
  }
  return values;
}

bool PerronEigenvalue::tighten(const Selection& empty, const Design& /*known*/, double /*enough*/,
                               moves::UpperBounds& bounds) {
  const Values by_counting = spectrum_->bounds_by_counting(empty.limits().moves);
  // A design's own λ errs upwards by up to the final ε, and should not seem to exceed the bound.
  for (GlobalIndex count = 0; count < std::ssize(by_counting); ++count)
    bounds.record(count, by_counting[count] * (1 + final_epsilon()));
  return false;
}

}  // namespace groundwire::objective
