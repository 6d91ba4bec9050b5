// F/bᵀMb of docs/developers/proofs.md is maximised over log b and r. The gains are smoothed, at a
// temperature that falls from stage to stage. Nothing here needs to be exact.
#include "objective/lowest/bounds/resolvent_search.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "objective/lowest/bounds/ascent.hpp"
#include "objective/lowest/bounds/smooth_knapsack.hpp"

namespace groundwire::objective {
namespace {

// In units of λ.
constexpr double kS = 1.5;
constexpr double kLeastDOnRoads = 18;
constexpr double kLeastDWithHubs = 100;
constexpr int kStepsOfAStage = 15;

class ResolventSearch {
 public:
  /// It starts from a constant b, with shifts that suit that λ.
  ResolventSearch(LowestEigenvalue& lowest, const Selection& selection, double lambda);

  /// Makes the temperature this part of the gains.
  void cool(double part);
  void climb() { climb(point_, kStepsOfAStage); }
  /// Finds the shifts under which the point climbs highest, and moves it there.
  void choose_shifts();
  void prove(Proofs& proofs);

 private:
  void set_least_d(double least_d) {
    split_.set_least_d(least_d);
    knapsack_.list_bids(split_.diagonal());
  }
  ResolventVectors vectors_at(const Values& point);
  [[nodiscard]] Values potentials(const ResolventVectors& vectors) const;
  double evaluate(const Values& point, Values& gradient);
  double climb(Values& point, int steps);

  LowestEigenvalue& lowest_;
  const matrix::Pencil& pencil_ = lowest_.pencil();
  const Selection& selection_;
  LocalIndex nodes_;
  SplitInverse split_;
  double r_unit_;
  SmoothKnapsack knapsack_;
  Values point_;  // log b, and then r in its unit.
};

ResolventSearch::ResolventSearch(LowestEigenvalue& lowest, const Selection& selection,
                                 double lambda)
    : lowest_(lowest),
      selection_(selection),
      nodes_(selection.candidates().size()),
      split_(lowest, kS * lambda,
             (lowest.settings().profile.has_hubs ? kLeastDWithHubs : kLeastDOnRoads) * lambda),
      r_unit_(1 / (lambda + split_.s())),
      knapsack_(selection, split_.diagonal()),
      point_(nodes_) {
  point_.resize(2 * point_.size(), 1);
}

ResolventVectors ResolventSearch::vectors_at(const Values& point) {
  ResolventVectors vectors{Values(nodes_), Values(nodes_)};
  for (LocalIndex node = 0; node < nodes_; ++node) {
    if (!lowest_.graph().is_follower(node)) continue;
    vectors.b[node] = std::exp(point[node]);
    vectors.r[node] = r_unit_ * point[nodes_ + node];
  }
  for (const SplitInverse::Term& term : split_.terms())
    vectors.solutions.push_back(
        split_.solve(vectors.solutions.size(), vectors.right_side(pencil_, term.d)));
  return vectors;
}

Values ResolventSearch::potentials(const ResolventVectors& vectors) const {
  Values x(nodes_);
  for (std::size_t j = 0; j < vectors.solutions.size(); ++j)
    add_scaled(x, split_.terms()[j].c, vectors.solutions[j]);
  for (double& entry : x) entry = std::max(entry, 0.0);
  return x;
}

void ResolventSearch::cool(double part) {
  const ResolventVectors vectors = vectors_at(point_);
  const Values gains = largest_gain_sums(selection_, potentials(vectors), split_.diagonal());
  knapsack_.cool(gains.back() / pencil_.norm_squared(vectors.b), part);
}

// F/bᵀMb, smoothed.
double ResolventSearch::evaluate(const Values& point, Values& gradient) {
  const parallel::Comm& comm = selection_.comm();
  ResolventVectors vectors = vectors_at(point);
  const double norm_squared = pencil_.norm_squared(vectors.b);
  const SmoothKnapsack::Purchase purchase = knapsack_.buy(potentials(vectors), norm_squared);
  double energy = -split_.moment() * pencil_.norm_squared(vectors.r);
  Values by_b(nodes_);
  Values by_r(nodes_);
  for (std::size_t j = 0; j < vectors.solutions.size(); ++j) {
    const auto [c, d] = split_.terms()[j];
    Values& solution = vectors.solutions[j];
    energy += c * dot(comm, vectors.right_side(pencil_, d), solution);
    add_scaled(solution, -1, split_.solve(j, purchase.currents));
    add_scaled(by_b, c, solution);
    add_scaled(by_r, c * d, solution);
  }
  energy /= norm_squared;
  for (LocalIndex node = 0; node < nodes_; ++node) {
    const double b = vectors.b[node];
    const double scale = 2 * pencil_.mass(node) / norm_squared;
    gradient[node] = scale * b * (by_b[node] - (energy - purchase.gains) * b);
    gradient[nodes_ + node] = scale * r_unit_ * (by_r[node] - split_.moment() * vectors.r[node]);
  }
  return energy - purchase.value;
}

double ResolventSearch::climb(Values& point, int steps) {
  constexpr double kLongestStep = 1;
  // It ends when so many steps in a row have each gained less than this part.
  constexpr int kMostIdleSteps = 3;
  constexpr double kLeastGain = 2e-5;
  Ascent ascent(
      selection_.comm(),
      [this](const Values& at, Values& gradient) { return evaluate(at, gradient); },
      std::move(point), kLongestStep);
  for (int step = 0, idle = 0; step < steps && idle < kMostIdleSteps; ++step) {
    const double before = ascent.value();
    if (!ascent.step()) break;
    idle = ascent.value() - before < kLeastGain * std::abs(before) ? idle + 1 : 0;
  }
  point = ascent.point();
  return ascent.value();
}

// Small shifts let the moves' gains overlap, and large ones lose their reach.
void ResolventSearch::choose_shifts() {
  constexpr int kMostLeaps = 8;
  constexpr int kSteps = 8;
  constexpr double kLeap = 1.6;
  const Values start = point_;
  double least_d = split_.terms().front().d;
  double best = climb(point_, kSteps);
  double behind = 0;
  double leap = kLeap;
  for (int leaps = 0; leaps < kMostLeaps; ++leaps) {
    set_least_d(least_d * leap);
    Values trial = start;
    const double ahead = climb(trial, kSteps);
    if (ahead > best) {
      behind = std::exchange(best, ahead);
      least_d *= leap;
      point_ = std::move(trial);
    } else if (leaps == 0) {
      behind = ahead;
      leap = 1 / leap;
    } else {
      // To the top of the parabola through the three.
      const double offset = (ahead - behind) / (2 * (2 * best - ahead - behind));
      return set_least_d(least_d * std::pow(leap, std::isfinite(offset) ? offset : 0));
    }
  }
}

void ResolventSearch::prove(Proofs& proofs) {
  constexpr int kRefinements = 2;
  ResolventVectors vectors = vectors_at(point_);
  for (int round = 0; round < kRefinements && !split_.is_direct(); ++round) {
    const double d = split_.terms().front().d;
    Values residual = vectors.right_side(pencil_, d);
    Values& solution = vectors.solutions.front();
    add_scaled(residual, -1, pencil_.multiply(solution, -(split_.s() + d)).value);
    add_scaled(solution, 1, split_.solve(0, residual));
  }
  // The constant vector has a positive product, unless a follower has no mass.
  for (std::size_t term = 0; term < split_.terms().size(); ++term)
    vectors.yardsticks.push_back(pencil_.has_masses() ? split_.solve(term, pencil_.ones())
                                                      : pencil_.ones());
  proofs.by_resolvents(split_, vectors);
  proofs.by_quotient({potentials(vectors)});
}

}  // namespace

void search_resolvents(LowestEigenvalue& lowest, const Selection& selection, double lambda,
                       double enough, Proofs& proofs) {
  constexpr std::array kTemperatures = {1.0 / 12, 1.0 / 36, 1.0 / 108, 1.0 / 324};
  // While the bound is so many times the guess, the guess was too low to place the shifts by.
  constexpr double kFar = 4;
  // A bound so near is not worth the dozens of eliminations that better shifts cost.
  constexpr double kNear = 1.02;
  constexpr int kMostGuesses = 10;
  std::optional<ResolventSearch> search;
  for (int guess = 0; guess < kMostGuesses && (!search || proofs.bound() > kFar * lambda);
       ++guess) {
    if (search) lambda = std::min(proofs.bound() / 2, kFar * lambda);
    search.emplace(lowest, selection, lambda).cool(kTemperatures.front());
    search->climb();
    search->prove(proofs);
  }
  for (std::size_t stage = 1; search && stage < kTemperatures.size() && proofs.bound() > enough;
       ++stage) {
    search->cool(kTemperatures[stage]);
    search->climb();
    if (stage == 1 && proofs.bound() > kNear * lambda) search->choose_shifts();
    search->prove(proofs);
  }
}

}  // namespace groundwire::objective
