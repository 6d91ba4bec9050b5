// Refine. Raising λ move by move is myopic, but lowering bᵀA⁻¹b is smooth. So choose k moves by
// that, and then sweep: take each out and put the best one in. Between sweeps b moves a little
// towards the eigenvector, which makes the two aims one. Fast's moves are the answer unless beaten.
#include <algorithm>
#include <cmath>

#include "design/methods/methods.hpp"
#include "design/moves/resistances.hpp"

namespace groundwire::design {
namespace {

// A design that lowers bᵀGb, where G is the inverse with its moves.
class SwapSearch {
 public:
  SwapSearch(System& system, MoveSet moves)
      : system_(system),
        moves_(std::move(moves)),
        inverse_(system, moves_, {}, kSolveTolerance),
        b_(system.matrix().ones()),
        eigenvector_(b_.size()) {
    for (double& entry : b_) entry /= std::sqrt(system.graph().followers());
    inverse_.set_right_side(b_);
  }

  [[nodiscard]] const std::vector<Move>& design() const { return design_; }
  [[nodiscard]] bool is_direct() const { return inverse_.is_direct(); }

  // Counted work, unlike time, keeps runs repeatable. A large graph gets some times what Fast
  // takes.
  [[nodiscard]] GlobalIndex affordable_sweeps() const {
    constexpr double kPassesForEachMove = 28;
    constexpr double kLongSearch = 2.5;
    const double passes = inverse_.effort() / static_cast<double>(design_.size());
    const double length =
        system_.graph().nodes() <= system_.tuning().most_mid_size_nodes ? kLongSearch : 1;
    return std::llround(length * std::max(1.0, kPassesForEachMove / std::max(1.0, passes)));
  }

  void add(const Move& move) {
    inverse_.look_at(design_.emplace_back(moves_.take(move)));
    inverse_.apply();
  }

  void add_best() { design_.push_back(make_best_move()); }

  // Takes a move out and puts the best one in. False if that is the same.
  bool swap(std::size_t place) {
    const Move old = design_[place];
    inverse_.look_at(old);
    if (!inverse_.has_rival()) return false;
    inverse_.undo();
    moves_.give_back(old);
    design_[place] = make_best_move();
    return design_[place] != old;
  }

  // Finds the eigenpair roughly, and returns λ, which errs upwards; by little if it is above
  // `rival`.
  double estimate(double rival) {
    // A rough vector mixes all the lowest modes, and so steers better than an exact one.
    constexpr double kSteeringTolerance = 0.1;
    constexpr double kJudgingTolerance = 5e-3;
    const auto solve = [&](double tolerance) {
      Values start = b_;  // It is positive, so no block is missed.
      for (std::size_t node = 0; node < start.size(); ++node)
        start[node] += std::abs(eigenvector_[node]);
      return system_.largest_eigenpair(inverse_.as_operator(), std::move(start),
                                       {.basis = 6, .tolerance = tolerance});
    };
    Eigenpair rough = solve(kSteeringTolerance);
    eigenvector_ = std::move(rough.vector);
    return 1 / (rough.lambda * rival >= 1 ? rough.lambda : solve(kJudgingTolerance).lambda);
  }

  // 1/bᵀGb, which is above λ, and meets it as b becomes the eigenvector.
  [[nodiscard]] double quotient() const {
    return 1 / dot(system_.comm(), b_, inverse_.potentials());
  }

  // Moves a part of b² to where the last estimate's vector is large. More would oscillate.
  void steer() {
    constexpr double kPart = 0.025;
    for (std::size_t node = 0; node < b_.size(); ++node)
      b_[node] = std::sqrt((1 - kPart) * b_[node] * b_[node] +
                           kPart * eigenvector_[node] * eigenvector_[node]);
    inverse_.set_right_side(b_);
  }

 private:
  // Enough to rank the candidates. The design's eigenvalue is found apart from this.
  static constexpr double kSolveTolerance = 1e-3;

  Move make_best_move() {
    // Where the resistances are only bounded, so many of the seemingly best are looked at.
    constexpr int kMostLooks = 3;
    Move best;
    for (int look = 0; look < (is_direct() ? 1 : kMostLooks); ++look) {
      const Move found =
          moves_.best([&](LocalIndex candidate) { return inverse_.gain(candidate); });
      if (found == best) break;
      inverse_.look_at(best = found);
    }
    inverse_.apply();
    return moves_.take(best);
  }

  System& system_;
  MoveSet moves_;
  Resistances inverse_;
  std::vector<Move> design_;
  Values b_;  // Of norm 1.
  Values eigenvector_;
};

// Replaces `best` with each design that is estimated higher.
void improve(SwapSearch& search, const Budget& budget, const Design& start, Design& best) {
  // Where the two aims are this close and no move changes, more sweeps would change nothing.
  constexpr double kSettledGap = 5e-3;
  const Limits& limits = budget.limits();
  if (start.sweeps > 0) {
    for (const Step& step : start.steps) search.add(step.move);
    if (start.lambda > best.lambda) best = start;
    best.sweeps = start.sweeps;
  }
  while (std::ssize(search.design()) < limits.moves) {
    budget.observer().hear(best);
    search.add_best();
  }
  const GlobalIndex sweeps = limits.sweeps.value_or(search.affordable_sweeps());
  // Where solves are dear, a first design that looks settled is not even swept once.
  for (bool has_changed = search.is_direct() || limits.sweeps;;) {
    const double lambda = search.estimate(best.lambda);
    if (lambda > best.lambda) best = Design::of(search.design(), lambda, best.sweeps);
    if (best.sweeps >= sweeps || (!has_changed && search.quotient() < lambda * (1 + kSettledGap)))
      return;
    search.steer();
    ++best.sweeps;
    has_changed = false;
    for (std::size_t place = 0; place < search.design().size(); ++place) {
      budget.observer().hear(best);
      has_changed = search.swap(place) || has_changed;
    }
  }
}

}  // namespace

Design search_refine(System& system, const MoveSet& moves, const Budget& budget,
                     const Design& start) {
  // A design must beat Fast's by more than the error of the two eigenvalues.
  constexpr double kLeastLead = 2e-6;
  Design fast = extend(select_fast, system, moves, budget, start.sweeps == 0 ? start : Design());
  if (fast.steps.empty()) return fast;

  Design best = fast;
  const bool has_searched = converges([&] {
    SwapSearch search(system, moves);
    improve(search, budget, start, best);
  });
  Design refined;
  const bool is_confirmed = best.lambda == fast.lambda ||
                            converges([&] { refined = extend({}, system, moves, budget, best); });
  if (!has_searched || !is_confirmed)
    budget.observer().notice(
        "rounding errors cut the search for swaps short; the result is the best design that was "
        "confirmed");
  Design& answer = refined.lambda > fast.lambda * (1 + kLeastLead) ? refined : fast;
  answer.sweeps = std::max<GlobalIndex>(1, best.sweeps);
  return answer;
}

}  // namespace groundwire::design
