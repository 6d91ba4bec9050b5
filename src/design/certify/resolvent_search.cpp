// F/bᵀb of docs/proofs.md is maximised over log b and r. The sum of the largest gains has corners,
// so it is smoothed by an entropy, at a temperature that falls from stage to stage. Nothing here
// needs to be exact.
#include "design/certify/resolvent_search.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "design/certify/ascent.hpp"

namespace groundwire::design {
namespace {

// In units of λ.
constexpr double kS = 1.5;
constexpr double kLeastDOnRoads = 18;
constexpr double kLeastDWithHubs = 100;
constexpr int kStepsOfAStage = 15;

// Of a move that may be bought, with the whole budget as size 1.
struct Bid {
  LocalIndex node;
  LocalIndex earlier;
  double size;
  double yield;  // Its gain over x² and its size.
};

std::vector<Bid> list_bids(const MoveSet& moves, const Values& diagonal) {
  // Further moves at a node are left out where they gain little, or are many.
  constexpr double kLeastPart = 0.3;
  constexpr LocalIndex kMostAtOneNode = 5;
  const Limits& limits = moves.limits();
  std::vector<Bid> bids;
  for (LocalIndex node = 0; node < moves.size(); ++node) {
    const double size = std::max(1 / static_cast<double>(limits.moves),
                                 moves.candidates().cost(node) / limits.funds());
    const auto gain = [&](LocalIndex earlier) {
      return move_gain(moves.weight(node), 1, diagonal[node], earlier);
    };
    for (LocalIndex earlier = 0; earlier < std::min(moves.room(node), kMostAtOneNode) &&
                                 gain(earlier) >= kLeastPart * gain(0);
         ++earlier)
      bids.push_back({node, earlier, size, gain(earlier) / size});
  }
  return bids;
}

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
  struct Purchase {
    double value = 0;  // With the entropy.
    double gains = 0;
    Values currents;  // Half the derivative of the gains by x.
  };

  void set_least_d(double least_d) {
    split_.set_least_d(least_d);
    bids_ = list_bids(moves_, split_.diagonal());
  }
  Witness witness_at(const Values& point);
  [[nodiscard]] Values potentials(const Witness& witness) const;
  double clear_market(const Values& odds);
  Purchase buy(const Values& x, double norm_squared);
  double evaluate(const Values& point, Values& gradient);
  double climb(Values& point, int steps);

  System& system_;
  const MoveSet& moves_;
  LocalIndex nodes_;
  SplitInverse split_;
  double r_unit_;
  std::vector<Bid> bids_;
  Values point_;  // log b, and then r in its unit.
  double temperature_ = 0;
  double price_ = 0;  // The last one at which the budget was just spent, over the temperature.
};

ResolventSearch::ResolventSearch(System& system, const MoveSet& moves, double lambda)
    : system_(system),
      moves_(moves),
      nodes_(moves.size()),
      split_(system, kS * lambda,
             (system.profile().has_hubs ? kLeastDWithHubs : kLeastDOnRoads) * lambda),
      r_unit_(1 / (lambda + split_.s())),
      bids_(list_bids(moves, split_.diagonal())),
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
  temperature_ =
      part / dot(moves_.comm(), witness.b, witness.b) *
      largest_gain_sums(moves_, moves_.limits().moves, potentials(witness), split_.diagonal())
          .back();
  price_ = 1 / part;
}

// A bid is taken in the part o/(o + eᵗ). Finds the t at which that spends the budget, by Newton's
// method within a bracket. The price is never negative.
double ResolventSearch::clear_market(const Values& odds) {
  constexpr int kMostSteps = 60;
  constexpr double kTolerance = 1e-4;
  double low = -price_;
  double high = 600;
  double t = 0;
  for (int step = 0; step < kMostSteps && high - low > kTolerance; ++step) {
    std::array<double, 2> sums{};
    auto& [spent, slope] = sums;
    const double rival = std::exp(t);
    for (std::size_t i = 0; i < odds.size(); ++i) {
      const double part = odds[i] / (odds[i] + rival);
      spent += bids_[i].size * part;
      slope += bids_[i].size * part * (1 - part);
    }
    moves_.comm().sum_each(sums);
    (spent > 1 ? low : high) = t;
    const double next = t + std::log(spent) * spent / slope;
    if (std::abs(next - t) < kTolerance) return next;
    t = low < next && next < high ? next : (low + high) / 2;
  }
  return t;
}

ResolventSearch::Purchase ResolventSearch::buy(const Values& x, double norm_squared) {
  constexpr double kMostExponent = 300;
  const double scale = 1 / (norm_squared * temperature_);
  const auto exponent = [&](const Bid& bid) {
    return scale * bid.yield * x[bid.node] * x[bid.node] - price_;
  };
  Values odds(bids_.size());
  std::ranges::transform(bids_, odds.begin(), [&](const Bid& bid) {
    return std::exp(std::clamp(exponent(bid), -kMostExponent, kMostExponent));
  });
  const double t = clear_market(odds);
  const double rival = std::exp(t);
  Purchase purchase{.currents = Values(nodes_)};
  std::array<double, 2> sums{};
  auto& [surplus, gains] = sums;
  for (std::size_t i = 0; i < odds.size(); ++i) {
    const Bid& bid = bids_[i];
    surplus +=
        bid.size * (std::log1p(odds[i] / rival) + std::max(0.0, exponent(bid) - kMostExponent));
    const double current = odds[i] / (odds[i] + rival) * bid.size * bid.yield * x[bid.node];
    purchase.currents[bid.node] += current;
    gains += current * x[bid.node];
  }
  moves_.comm().sum_each(sums);
  purchase.value = temperature_ * (price_ + t + surplus);
  purchase.gains = gains / norm_squared;
  price_ = std::clamp(price_ + t, 0.0, 2 * kMostExponent);
  return purchase;
}

// F/bᵀb, smoothed.
double ResolventSearch::evaluate(const Values& point, Values& gradient) {
  const parallel::Comm& comm = moves_.comm();
  Witness witness = witness_at(point);
  const double norm_squared = dot(comm, witness.b, witness.b);
  const Purchase purchase = buy(potentials(witness), norm_squared);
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
    if (stage == 1) search->choose_shifts();
    search->prove(proven);
  }
}

}  // namespace groundwire::design
