// F/bᵀb of docs/proofs.md is maximised over log b and r. The gains are smoothed, at a
// temperature that falls from stage to stage. Nothing here needs to be exact.
#include "design/certify/resolvent_search.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "design/certify/ascent.hpp"
#include "design/certify/smooth_knapsack.hpp"

namespace groundwire::design {
namespace {

// In units of λ.
constexpr double kS = 1.5;
constexpr double kLeastDOnRoads = 18;
constexpr double kLeastDWithHubs = 100;
constexpr int kStepsOfAStage = 15;

class ResolventSearch {
 public:
  /// It starts from a constant b, with shifts that suit that λ.
  ResolventSearch(System& system, const MoveSet& moves, double lambda);

  /// Makes the temperature this part of the gains.
  void cool(double part);
  void climb() { climb(point_, kStepsOfAStage); }
  /// Finds the shifts under which the point climbs highest, and moves it there.
  void choose_shifts();
  void prove(ProvenBounds& proven);

 private:
  void set_least_d(double least_d) {
    split_.set_least_d(least_d);
    knapsack_.list_bids(split_.diagonal());
  }
  Witness witness_at(const Values& point);
  [[nodiscard]] Values potentials(const Witness& witness) const;
  double evaluate(const Values& point, Values& gradient);
  double climb(Values& point, int steps);

  System& system_;
  const MoveSet& moves_;
  LocalIndex nodes_;
  SplitInverse split_;
  double r_unit_;
  SmoothKnapsack knapsack_;
  Values point_;  // log b, and then r in its unit.
};

ResolventSearch::ResolventSearch(System& system, const MoveSet& moves, double lambda)
    : system_(system),
      moves_(moves),
      nodes_(moves.size()),
      split_(system, kS * lambda,
             (system.profile().has_hubs ? kLeastDWithHubs : kLeastDOnRoads) * lambda),
      r_unit_(1 / (lambda + split_.s())),
      knapsack_(moves, split_.diagonal()),
      point_(nodes_) {
  point_.resize(2 * point_.size(), 1);
}

Witness ResolventSearch::witness_at(const Values& point) {
  Witness witness{Values(nodes_), Values(nodes_), {}};
  for (LocalIndex node = 0; node < nodes_; ++node) {
    if (!system_.graph().is_follower(node)) continue;
    witness.b[node] = std::exp(point[node]);
    witness.r[node] = r_unit_ * point[nodes_ + node];
  }
  for (const SplitInverse::Term& term : split_.terms())
    witness.solutions.push_back(split_.solve(witness.solutions.size(), witness.right_side(term.d)));
  return witness;
}

Values ResolventSearch::potentials(const Witness& witness) const {
  Values x(nodes_);
  for (std::size_t j = 0; j < witness.solutions.size(); ++j)
    add_scaled(x, split_.terms()[j].c, witness.solutions[j]);
  for (double& entry : x) entry = std::max(entry, 0.0);
  return x;
}

void ResolventSearch::cool(double part) {
  const Witness witness = witness_at(point_);
  const Values gains =
      largest_gain_sums(moves_, moves_.limits().moves, potentials(witness), split_.diagonal());
  knapsack_.cool(gains.back() / dot(moves_.comm(), witness.b, witness.b), part);
}

// F/bᵀb, smoothed.
double ResolventSearch::evaluate(const Values& point, Values& gradient) {
  const parallel::Comm& comm = moves_.comm();
  Witness witness = witness_at(point);
  const double norm_squared = dot(comm, witness.b, witness.b);
  const SmoothKnapsack::Purchase purchase = knapsack_.buy(potentials(witness), norm_squared);
  double energy = -split_.moment() * dot(comm, witness.r, witness.r);
  Values by_b(nodes_);
  Values by_r(nodes_);
  for (std::size_t j = 0; j < witness.solutions.size(); ++j) {
    const auto [c, d] = split_.terms()[j];
    Values& solution = witness.solutions[j];
    energy += c * (dot(comm, witness.b, solution) + d * dot(comm, witness.r, solution));
    add_scaled(solution, -1, split_.solve(j, purchase.currents));
    add_scaled(by_b, c, solution);
    add_scaled(by_r, c * d, solution);
  }
  energy /= norm_squared;
  for (LocalIndex node = 0; node < nodes_; ++node) {
    const double b = witness.b[node];
    gradient[node] = 2 * b * (by_b[node] - (energy - purchase.gains) * b) / norm_squared;
    gradient[nodes_ + node] =
        2 * r_unit_ * (by_r[node] - split_.moment() * witness.r[node]) / norm_squared;
  }
  return energy - purchase.value;
}

double ResolventSearch::climb(Values& point, int steps) {
  constexpr double kLongestStep = 1;
  // It ends when so many steps in a row have each gained less than this part.
  constexpr int kMostIdleSteps = 3;
  constexpr double kLeastGain = 2e-5;
  Ascent ascent(
      moves_.comm(), [this](const Values& at, Values& gradient) { return evaluate(at, gradient); },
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

void ResolventSearch::prove(ProvenBounds& proven) {
  constexpr int kRefinements = 2;
  Witness witness = witness_at(point_);
  for (int round = 0; round < kRefinements && !split_.is_direct(); ++round) {
    const double d = split_.terms().front().d;
    Values residual = witness.right_side(d);
    Values& solution = witness.solutions.front();
    add_scaled(residual, -1, system_.matrix().multiply(solution, -(split_.s() + d)).value);
    add_scaled(solution, 1, split_.solve(0, residual));
  }
  proven.by_resolvents(split_, witness, moves_.limits().moves);
  proven.by_quotient({potentials(witness)}, moves_.limits().moves);
}

}  // namespace

void search_resolvents(System& system, const MoveSet& moves, double lambda, double enough,
                       ProvenBounds& proven) {
  constexpr std::array kTemperatures = {1.0 / 12, 1.0 / 36, 1.0 / 108, 1.0 / 324};
  // While the bound is so many times the guess, the guess was too low to place the shifts by.
  constexpr double kFar = 4;
  // A bound so near is not worth the dozens of eliminations that better shifts cost.
  constexpr double kNear = 1.02;
  constexpr int kMostGuesses = 10;
  const auto bound = [&] { return proven.at(moves.limits().moves); };
  std::optional<ResolventSearch> search;
  for (int guess = 0; guess < kMostGuesses && (!search || bound() > kFar * lambda); ++guess) {
    if (search) lambda = std::min(bound() / 2, kFar * lambda);
    search.emplace(system, moves, lambda).cool(kTemperatures.front());
    search->climb();
    search->prove(proven);
  }
  for (std::size_t stage = 1; search && stage < kTemperatures.size() && bound() > enough; ++stage) {
    search->cool(kTemperatures[stage]);
    search->climb();
    if (stage == 1 && bound() > kNear * lambda) search->choose_shifts();
    search->prove(proven);
  }
}

}  // namespace groundwire::design
