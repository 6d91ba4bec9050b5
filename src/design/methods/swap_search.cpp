#include "design/methods/swap_search.hpp"

#include <algorithm>
#include <cmath>

namespace groundwire::design {
namespace {

// Under prices, up to so many moves are taken out together.
constexpr int kWidestExchange = 3;

// Enough to rank the candidates. The design's eigenvalue is found apart from this. Among hubs an
// edge changes little but a constant, so errors do not add up.
double solve_tolerance(const System& system, const MoveSet& moves) {
  return system.profile().has_hubs && moves.is_plain() ? 1e-2 : 1e-3;
}

// So small that joining even a single node gains more than anything else.
double sigma_for(const System& system, double lambda) {
  return system.initial().lambda > 0
             ? 0
             : 0.01 * lambda / static_cast<double>(system.graph().followers());
}

}  // namespace

SwapSearch::SwapSearch(System& system, MoveSet moves, double lambda, const Values& vector)
    : system_(system),
      moves_(std::move(moves)),
      sigma_(sigma_for(system, lambda)),
      resistances_(system, moves_, solve_tolerance(system, moves_), sigma_),
      b_(system.graph().graph().owned()) {
  for (LocalIndex node = 0; node < b_.size(); ++node)
    b_[node] = system.graph().is_follower(node) ? 1 : 0;
  if (vector.empty() && is_core_enough()) {
    moves_.set_focus(
        std::vector(resistances_.core_nodes().begin(), resistances_.core_nodes().end()));
    b_ = resistances_.keep_to_core();
  }
  start_from(vector);
}

void SwapSearch::start_from(const Values& vector) {
  constexpr double kStartingPart = 0.8;
  const double norm = std::sqrt(dot(system_.comm(), b_, b_));
  for (double& entry : b_) entry /= norm;
  eigenvector_.assign(b_.size(), 0);
  if (!vector.empty()) mix_in(vector, kStartingPart);
  resistances_.set_right_side(b_);
}

// Among hubs the best ends often lie in what was eliminated, such as a clique.
bool SwapSearch::is_core_enough() const {
  if (!is_direct() || system_.profile().has_hubs || moves_.has_lines() || moves_.are_leaders() ||
      moves_.is_priced() || sigma_ > 0 || !system_.is_large())
    return false;
  const GlobalIndex open = std::ranges::count_if(
      resistances_.core_nodes(), [&](LocalIndex node) { return moves_.room(node) > 0; });
  return system_.comm().sum(open) / system_.tuning().least_core_nodes_for_a_move >=
         moves_.limits().moves;
}

void SwapSearch::leave_core() {
  moves_.set_focus({});
  resistances_.leave_core(b_);
  start_from({});
}

double SwapSearch::energy() {
  return dot(system_.comm(), b_,
             moves_.has_focus() ? resistances_.as_operator()(b_) : resistances_.potentials());
}

GlobalIndex SwapSearch::affordable_sweeps() const {
  constexpr double kPassesForEachMove = 28;
  constexpr double kLongSearch = 2.5;
  constexpr double kSearchForLeaders = 1.3;
  constexpr GlobalIndex kPricedSweeps = 18;
  constexpr GlobalIndex kSweepsFromCore = 28;
  const bool is_mid_size = !system_.is_large();
  // Among lines most of the first solves only measure resistances, and are not made again.
  if (moves_.is_priced() || moves_.has_lines())
    return is_mid_size && is_direct() ? kPricedSweeps : kinds_of_sweep();
  if (is_on_core()) return kSweepsFromCore;
  const double passes = resistances_.effort() / static_cast<double>(design_.size());
  return std::llround((is_mid_size        ? kLongSearch
                       : moves_.grounds() ? kSearchForLeaders
                                          : 1) *
                      std::max(1.0, kPassesForEachMove / std::max(1.0, passes)));
}

int SwapSearch::kinds_of_sweep() const { return moves_.is_priced() ? 2 * kWidestExchange : 1; }

void SwapSearch::add(const Move& move) {
  if (moves_.has_focus() &&
      system_.comm().any(move.is_at(system_.comm().rank()) &&
                         std::ranges::count(resistances_.core_nodes(), move.node.index) == 0))
    return;
  moves_.foresee(system_, move,
                 [&](LocalIndex line) { return resistances_.gain(line) / moves_.price(line); });
  resistances_.look_at(design_.emplace_back(moves_.take(move)));
  resistances_.apply();
}

bool SwapSearch::add_best(bool minds_prices) {
  if (std::ssize(design_) == moves_.limits().moves || moves_.is_exhausted()) return false;
  design_.push_back(make_best_move(minds_prices));
  return true;
}

// Where the resistances are only bounded, the seemingly best are looked at until one stays so.
Move SwapSearch::make_best_move(bool minds_prices) {
  constexpr int kMostDearLooks = 3;
  constexpr int kMostLooksAtLines = 100;
  constexpr double kLeadWorthALook = 0.03;
  const bool is_cheap = is_direct() && !system_.is_large();
  const int looks = moves_.has_lines() ? (is_cheap ? kMostLooksAtLines : kMostDearLooks)
                                       : (is_direct() ? 1 : kMostDearLooks);
  const auto gain = [&](LocalIndex candidate) { return resistances_.gain(candidate); };
  const auto merit = [&](LocalIndex candidate) {
    return gain(candidate) / moves_.price(candidate);
  };
  Move best;
  for (int look = 0; look < looks; ++look) {
    const Move found =
        minds_prices && moves_.is_priced() ? moves_.highest(merit) : moves_.highest(gain);
    if (found == best) break;
    if (look > 0 && !moves_.has_lines() && !moves_.is_priced() &&
        resistances_.gain_of(found) < (1 + kLeadWorthALook) * resistances_.gain_of(best))
      break;
    resistances_.look_at(best = found);
  }
  moves_.foresee(system_, best, merit);
  resistances_.apply();
  return moves_.take(best);
}

void SwapSearch::remove(std::size_t place) {
  resistances_.look_back_at(design_[place]);
  resistances_.undo();
  moves_.give_back(design_[place]);
  design_.erase(design_.begin() + static_cast<std::ptrdiff_t>(place));
}

bool SwapSearch::swap(std::size_t place) {
  const Move old = design_[place];
  resistances_.look_back_at(old);
  if (!resistances_.has_rival()) {
    resistances_.keep();
    return false;
  }
  resistances_.undo();
  moves_.give_back(old);
  design_[place] = make_best_move(/*minds_prices=*/false);
  return design_[place] != old;
}

// Sells the first moves and spends the money anew, unless that turns out worse. Either way they go
// to the back, so the groups change. Purchases that ignore prices fill the gap best.
bool SwapSearch::exchange(std::size_t width, bool minds_prices) {
  constexpr double kLeastGain = 1e-9;
  const double before = energy();
  const std::vector<Move> sold(design_.begin(),
                               design_.begin() + static_cast<std::ptrdiff_t>(width));
  for (std::size_t count = 0; count < width; ++count) remove(0);
  const std::size_t kept = design_.size();
  while (add_best(minds_prices)) {
  }
  if (std::ranges::is_permutation(std::span(design_).subspan(kept), sold)) return false;
  if (energy() < before * (1 - kLeastGain)) return true;
  while (design_.size() > kept) remove(design_.size() - 1);
  for (const Move& move : sold) add(move);
  return false;
}

bool SwapSearch::sweep(const std::function<void()>& between_swaps) {
  const std::size_t width = moves_.is_priced() ? 1 + sweeps_ / 2 % kWidestExchange : 1;
  const bool minds_prices = sweeps_++ % 2 == 1;
  bool has_changed = false;
  for (std::size_t place = 0, all = design_.size(); place < all; place += width) {
    between_swaps();
    has_changed |=
        moves_.is_priced() ? exchange(std::min(width, design_.size()), minds_prices) : swap(place);
  }
  return has_changed;
}

double SwapSearch::estimate(double rival) {
  // A rough vector mixes all the lowest modes, and so steers better than an exact one.
  constexpr double kSteeringTolerance = 0.1;
  // Designs of lines differ by far less than those at nodes.
  const double judging_tolerance = moves_.has_lines() ? 1e-4 : 5e-3;
  const auto solve = [&](double tolerance) {
    Values start = b_;  // It is positive, so no block is missed.
    for (std::size_t node = 0; node < start.size(); ++node)
      start[node] += std::abs(eigenvector_[node]);
    return system_.largest_eigenpair(resistances_.as_operator(), std::move(start),
                                     {.basis = 6, .tolerance = tolerance});
  };
  Eigenpair rough = solve(kSteeringTolerance);
  eigenvector_ = std::move(rough.vector);
  return 1 / (rough.lambda * (rival + sigma_) >= 1 ? rough.lambda
                                                   : solve(judging_tolerance).lambda) -
         sigma_;
}

void SwapSearch::mix_in(const Values& vector, double part) {
  const double scale = part / dot(system_.comm(), vector, vector);
  for (std::size_t node = 0; node < b_.size(); ++node)
    b_[node] = std::sqrt((1 - part) * b_[node] * b_[node] + scale * vector[node] * vector[node]);
}

void SwapSearch::steer() {
  // A leader moves the eigenvector far more than an edge does, so its steps soon shrink. A listed
  // line moves it less.
  constexpr double kPart = 0.025;
  const double for_leaders = kPart * std::max(0.2, 5.0 / (5 + sweeps_));
  mix_in(eigenvector_, moves_.grounds() ? for_leaders : moves_.is_listed() ? 6 * kPart : kPart);
  resistances_.set_right_side(b_);
}

}  // namespace groundwire::design
