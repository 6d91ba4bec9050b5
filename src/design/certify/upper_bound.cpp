// The two bounds. For the upper one, it seeks the vectors that give ProvenBounds its best proofs.
#include <algorithm>
#include <array>
#include <cmath>

#include "design/certify/certify.hpp"
#include "design/certify/relaxation.hpp"
#include "design/certify/resolvent_search.hpp"
#include "design/directed/directed.hpp"

namespace groundwire::design {
namespace {

// The first eigenvector is tried with its entries cut off at these parts of their mean.
constexpr std::array kClips = {0.3, 0.6, 0.9};
constexpr double kCloseEnough = 2e-3;

Values clipped_eigenvector(const System& system, double part) {
  const double mean = dot(system.comm(), system.initial().vector, system.matrix().ones()) /
                      static_cast<double>(system.graph().followers());
  Values clipped = system.initial().vector;
  for (double& entry : clipped) entry = std::min(entry, part * mean);
  return clipped;
}

// For so many moves, whose λ is guessed. It ends at a bound that is `enough`.
void search_bound(System& system, const MoveSet& moves, GlobalIndex count, const Design& design,
                  double enough, ProvenBounds& proven) {
  const parallel::LoggedPhase phase("GwUpperBound");
  proven.by_diagonal(count);
  if (!proven.takes_vectors()) return;
  proven.by_quotient({system.matrix().ones()}, count);
  proven.by_quotient({system.initial().vector}, count);
  for (const double part : kClips) proven.by_quotient({clipped_eigenvector(system, part)}, count);
  if (count == 0 || moves.count() == 0 || proven.at(count) <= enough) return;
  Limits limits = moves.limits();
  limits.moves = count;
  if (!moves.has_lines()) {
    const double lambda = design.lambda > 0 ? design.lambda : proven.at(count);
    // A looser bound is no error.
    converges([&] { search_resolvents(system, moves.within(limits), lambda, enough, proven); });
  } else if (design.lambda > 0) {
    relax(system, moves.within(limits), design, proven);
  }
}

// No fewer moves than this reach the target, by what is proven. It is at most `most`.
GlobalIndex least_moves(const ProvenBounds& proven, double target, GlobalIndex most) {
  while (most > 0 && proven.at(most - 1) >= target) --most;
  return most;
}

}  // namespace

double prove_lower_bound(System& system, double lambda) {
  constexpr double kMargin = 1e-3;
  // For weights that were rounded when they were read, inverted or added up.
  constexpr double kWeightRounding = 1e-12;
  if (system.floating() > 0) return 0;
  if (system.proves_above(lambda * (1 - kMargin)))
    return lambda * (1 - kMargin) * (1 - kWeightRounding);
  fail(ErrorKind::no_convergence,
       "the eigenvalue {:.6e} could not be proven: either it is wrong, or rounding errors hide the "
       "proof; use the default solver, or more moderate weights",
       lambda);
}

Ceiling prove_ceiling(System& system, const MoveSet& moves, const Limits& limits,
                      const Design& design, const std::function<void(double)>& hear) {
  constexpr int kMostRounds = 4;
  if (system.directed() != nullptr) return directed::prove_ceiling(system, moves, limits, design);
  system.assign({});
  const MoveSet affordable = moves.within(limits);
  ProvenBounds proven(system.matrix(), affordable, hear);
  const GlobalIndex most = limits.is_reached_by(design.lambda) ? design.size() : limits.moves + 1;
  try {
    search_bound(system, affordable, limits.moves, design, design.lambda * (1 + kCloseEnough),
                 proven);
    // Each vector bounds all smaller budgets too, and best those near the one that it was made for.
    GlobalIndex least = -1;
    for (int round = 0; limits.target && round < kMostRounds; ++round) {
      const GlobalIndex before = std::exchange(least, least_moves(proven, *limits.target, most));
      if (least == before || least == most) break;
      search_bound(system, affordable, std::min(most - 1, least + least / 4), design,
                   std::nextafter(*limits.target, 0), proven);
    }
  } catch (const Observer::Stop&) {  // What is proven by now stands.
  }
  if (!limits.target) return {proven.at(limits.moves)};
  return {proven.at(limits.moves), least_moves(proven, *limits.target, most)};
}

}  // namespace groundwire::design
