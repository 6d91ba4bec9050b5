// Lower bounds on the trace, recorded as upper bounds on its reciprocal.
//
// Each entry of A⁻¹ is a sum over walks that end when they reach ground, so a move at a node gains
// less the more others are made (Clark, Bushnell and Poovendran, 2014). For any designs D and S,
//
//     trace(D) ≥ trace(D + S) ≥ trace(S) − the sum of what each move of D would gain after S.
#include <algorithm>

#include "moves/knapsack.hpp"
#include "objective/trace/by_covariance.hpp"

namespace groundwire::objective {
namespace {

// No moves within the limits take more than their worths off that trace. Returns what is left
// after the most moves, which may be negative.
double record_falls(const Selection& empty, double trace, const moves::Worth& worth,
                    moves::UpperBounds& bounds) {
  // For the sums, and so that a design's own value does not seem to pass the bound.
  constexpr double kMargin = 1e-9;
  const Values falls = moves::largest_sums(empty, worth);
  for (GlobalIndex count = 0; count < std::ssize(falls); ++count) {
    const double least = trace * (1 - kMargin) - falls[count];
    if (least > 0) bounds.record(count, 1 / least);
  }
  return trace - falls.back();
}

// What an entry m/d loses by the weight w, after it has gained that so many times.
double fall_of(double mass, double degree, double weight, LocalIndex earlier) {
  if (degree == 0) return 0;
  if (std::isinf(weight)) return mass / degree;
  const double before = degree + earlier * weight;
  return mass / before * (weight / (before + weight));
}

// Gᵢᵢ ≥ 1/Aᵢᵢ needs no solve, so this also serves a core that cannot be factored.
void bound_by_diagonal(const Coherence& coherence, const Selection& empty,
                       moves::UpperBounds& bounds) {
  const Candidates& candidates = empty.candidates();
  const Values masses = candidates.at_ends(coherence.local_masses());
  const Values degrees = candidates.at_ends(coherence.pencil().diagonal());
  double trace = 0;
  double steepest = 0;
  for (LocalIndex node = 0; node < candidates.first_line(); ++node) {
    trace += fall_of(masses[node], degrees[node], linalg::kInfinity, 0);
    steepest = std::max(steepest, fall_of(masses[node], degrees[node], candidates.weight(node), 0));
  }
  steepest = empty.comm().max(steepest);
  const auto worth = [&](LocalIndex candidate, LocalIndex earlier) {
    // Each of a sample stands for any absent edge.
    if (candidates.are_sampled()) return 2 * steepest;
    double fall = 0;
    for (const LocalIndex end : candidates.ends(candidate)) {
      if (end != kNoIndex)
        fall += fall_of(masses[end], degrees[end], candidates.weight(candidate), earlier);
    }
    return fall;
  };
  record_falls(empty, empty.comm().sum(trace) * (1 - 2 * coherence.pencil().rounding()), worth,
               bounds);
}

// With the objective's present changes as S. Returns the bound on the trace.
double bound_by_gains(Coherence& coherence, const Selection& empty, moves::UpperBounds& bounds) {
  // Rounding errors may cost the bound this part of the trace, before it is measured anew.
  constexpr double kMostLoss = 2e-3;
  const GlobalIndex most = empty.limits().moves;
  const Covariance* known = &coherence.covariance();
  if (static_cast<double>(most) * known->error() > kMostLoss * known->trace())
    known = &coherence.fresh_covariance();
  const auto worth = [&](LocalIndex candidate, LocalIndex earlier) {
    const double weight = empty.candidates().weight(candidate);
    const double step = earlier == 0 ? 0 : weight * std::max(0.0, known->resistances()[candidate]);
    return known->error() + known->gain(candidate, weight) * (1 + step) / (1 + earlier * step) /
                                (1 + (earlier + 1) * step);
  };
  return known->is_direct() ? record_falls(empty, known->trace() - known->error(), worth, bounds)
                            : -linalg::kInfinity;
}

// Tries as S the known design with more moves, and then with fewer, for as long as that helps.
void bound_near(const Design& design, Coherence& coherence, const Selection& empty, double enough,
                moves::UpperBounds& bounds) {
  constexpr int kPatience = 4;
  const GlobalIndex most = empty.limits().moves;
  double best = -linalg::kInfinity;
  const auto tightens = [&](const std::vector<Change>& changes) {
    coherence.poll("proving the bounds");
    coherence.assign(changes);
    if (coherence.floating() > 0 || bounds.at(most) <= enough) return false;
    const double found = bound_by_gains(coherence, empty, bounds);
    return found > std::exchange(best, std::max(best, found));
  };
  std::vector<Change> changes = design.changes();
  tightens(changes);
  const GlobalIndex longest = std::min(2 * most + kPatience, coherence.graph().followers() - 1);
  for (int idle = 0; idle < kPatience && std::ssize(changes) < longest &&
                     coherence.floating() == 0 && bounds.at(most) > enough;) {
    const Values gains = coherence.merits(empty, /*minds_prices=*/true);
    if (linalg::largest_entry(empty.comm(), gains) == 0) break;
    changes.push_back({empty.highest([&](LocalIndex candidate) { return gains[candidate]; })});
    idle = tightens(changes) ? 0 : idle + 1;
  }
  changes = design.changes();
  for (int idle = 0; idle < kPatience && !changes.empty();) {
    changes.pop_back();
    idle = tightens(changes) ? 0 : idle + 1;
  }
}

}  // namespace

bool AcceleratorsByCovariance::tighten(const Selection& empty, const Design& known, double enough,
                                       moves::UpperBounds& bounds) {
  // Each tangent costs a selected inversion. At nodes they add little, so only small graphs get
  // them.
  constexpr GlobalIndex kMostNodesForTangents = 1000;
  const GlobalIndex most = empty.limits().moves;
  for (GlobalIndex count = 0; count <= most && count < coherence_.floating(); ++count)
    bounds.record(count, 0);
  // The cheapest edges may be missing from a sample of them.
  if (empty.candidates().are_sampled() && empty.limits().budget) return true;
  bound_by_diagonal(coherence_, empty, bounds);
  if (coherence_.sampling_error() > 0 || empty.candidates().are_sampled()) return true;
  if (empty.is_exhausted()) return false;
  if (coherence_.floating() == 1 && most == 1 && coherence_.covariance().is_direct() &&
      coherence_.covariance().is_exact()) {
    const Values values = coherence_.merits(empty, /*minds_prices=*/false);
    const moves::Worth value = [&](LocalIndex candidate, LocalIndex) { return values[candidate]; };
    bounds.record(1, moves::largest_sums(Selection(empty.candidates(), {1}), value)[1] *
                         (1 + coherence_.final_epsilon()));
  }
  if (empty.candidates().has_links()) return false;
  bound_near(known, coherence_, empty, enough, bounds);
  coherence_.assign({});
  return coherence_.graph().nodes() > kMostNodesForTangents;
}

}  // namespace groundwire::objective
