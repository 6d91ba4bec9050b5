#include "objective/lowest/lowest_eigenvalue.hpp"

#include <cmath>

#include "objective/lowest/by_inverse.hpp"
#include "objective/lowest/supersolution.hpp"
#include "parallel/phase.hpp"

namespace groundwire::objective {

LowestEigenvalue::LowestEigenvalue(const graph::GroundedGraph& graph, linalg::SolverOptions options,
                                   const Tuning& tuning, GlobalIndex expected_moves)
    : Objective(graph, std::move(options), tuning),
      pencil_(graph),
      orderings_(pencil_, settings_, expected_moves),
      solver_(pencil_, orderings_, settings_),
      accelerators_(std::make_unique<AcceleratorsByInverse>(*this)) {}

void LowestEigenvalue::assign(std::span<const Change> changes) {
  const parallel::LoggedPhase phase("GwMove");
  const std::optional<std::span<const matrix::Update>> further = pencil_.assign(changes);
  further ? solver_.follow(*further) : solver_.start_over();
}

const Eigenpair& LowestEigenvalue::eigenpair(double epsilon) {
  const Eigenpair& pair = solver_.find(epsilon);
  if (pencil_.updates().empty() && pencil_.weights_set().empty()) initial_vector_ = pair.vector;
  return pair;
}

// The vector without changes is always kept.
double LowestEigenvalue::value(double epsilon) {
  return pencil_.updates().empty() ? eigenpair(epsilon).lambda : solver_.find_value(epsilon);
}

// The paper's score is 2uᵢΣuⱼ, summed over the followers next to i. At an eigenpair that equals
// 2(Aᵢᵢ − λMᵢᵢ)uᵢ², which needs no neighbour and so no message. It is 0 for a follower with only
// grounded neighbours, even if that follower holds λ down; there λ is not taken off.
double LowestEigenvalue::half_score(LocalIndex node, double entry, double lambda) const {
  const double diagonal = pencil_.diagonal()[node];
  const double factor =
      diagonal == pencil_.ground()[node] ? diagonal : diagonal - lambda * pencil_.mass(node);
  return factor * entry * entry;
}

Values LowestEigenvalue::node_scores(const Eigenpair& pair) const {
  Values scores(pair.vector.size());
  for (LocalIndex node = 0; node < scores.size(); ++node)
    scores[node] = 2 * half_score(node, pair.vector[node], pair.lambda);
  return scores;
}

std::optional<Move> LowestEigenvalue::highest_scored(const Selection& selection) {
  if (selection.candidates().has_lines() || selection.candidates().has_gains()) return std::nullopt;
  const double lambda = value(step_epsilon());
  const auto contenders = solver_.contenders([&](LocalIndex node, double entry) {
    return selection.room(node) == 0 ? -linalg::kInfinity : half_score(node, entry, lambda);
  });
  if (!contenders) return std::nullopt;
  return selection.highest_among(
      0, contenders->size(), [&](LocalIndex place) { return (*contenders)[place].first; },
      [&](LocalIndex place) { return 2 * (*contenders)[place].second; });
}

// Among lines or gains the score is (vᵀu)²/(1/w + R). R is the resistance of the ends' own edges,
// without which strong lines would be overrated.
Values LowestEigenvalue::scores(const Candidates& candidates) {
  if (!candidates.has_lines() && !candidates.has_gains()) return node_scores(eigenpair());
  const Values vector = candidates.at_ends(eigenpair().vector);
  const Values diagonal = candidates.at_ends(pencil_.diagonal());
  Values scores(candidates.size());
  for (LocalIndex candidate = candidates.first(); candidate < scores.size(); ++candidate) {
    const auto [end, far_end] = candidates.ends(candidate);
    const bool is_link = far_end != kNoIndex;
    const double across = vector[end] - (is_link ? vector[far_end] : 0);
    scores[candidate] = across * across /
                        (1 / candidates.weight(candidate) + 1 / diagonal[end] +
                         (is_link ? 1 / diagonal[far_end] : 0));
  }
  return scores;
}

// Any vector's Rayleigh quotient is linear in the weights, and never below λ.
Tangent LowestEigenvalue::tangent(const Candidates& candidates) {
  Values vector = eigenpair(final_bracket().epsilon).vector;
  const double scale = (1 + pencil_.rounding()) / pencil_.norm_squared(vector);
  const matrix::Pencil unchanged(pencil_.graph());
  Tangent tangent{scale * pencil_.energy(vector), scale * unchanged.energy(vector)};
  candidates.project(vector);
  for (LocalIndex candidate = 0; candidate < vector.size(); ++candidate) {
    const double slope = scale * vector[candidate] * vector[candidate];
    tangent.rises.push_back(slope > 0 ? slope * candidates.weight(candidate) : 0);
  }
  return tangent;
}

bool LowestEigenvalue::proves_above(double floor) {
  return has_supersolution(pencil_, orderings_, floor);
}

std::vector<FollowerValue> LowestEigenvalue::follower_values(double epsilon) {
  const Eigenpair& pair = eigenpair(epsilon);
  // A part that is cut off may have no mass, so this norm leaves the masses out.
  const double norm_squared = dot(comm(), pair.vector, pair.vector);
  const Values scores = node_scores(pair);
  std::vector<FollowerValue> values;
  for (LocalIndex node = 0; node < scores.size(); ++node) {
    if (pencil_.is_follower(node))
      values.push_back(
          {node, pair.vector[node] / std::sqrt(norm_squared), scores[node] / norm_squared});
  }
  return values;
}

}  // namespace groundwire::objective
