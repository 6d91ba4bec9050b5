// When a method stops, what it has chosen so far, and who hears of that.
#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "design/moves/move_set.hpp"

namespace groundwire::design {

struct Step {
  Move move;
  std::optional<double> lambda{};  ///< With the moves so far, once it is solved.
  GlobalIndex iterations = 0;
  double seconds = 0;
};

/// A partial or finished result: all that a method needs to go on later.
struct Design {
  std::vector<Step> steps{};
  double lambda = 0;            ///< An estimate from above while steps are unsolved.
  GlobalIndex sweeps = 0;       ///< Not 0 once a search improves the design as a whole.
  double too_few = 0;           ///< A search has missed the target with moves of this cost.
  bool reaches_target = false;  ///< A search has confirmed that this design does.
  double epsilon = 0;           ///< The relative error to which `lambda` is proven, if it is.

  [[nodiscard]] GlobalIndex size() const { return std::ssize(steps); }
  [[nodiscard]] std::vector<Move> moves() const;
  [[nodiscard]] double cost() const;
  /// The moves as unsolved steps.
  [[nodiscard]] static Design of(std::span<const Move> moves, double lambda, GlobalIndex sweeps);
};

/// Hears of every design that a method holds, and keeps the best. All but `best` is collective.
class Observer {
 public:
  /// What an observer throws, once and on all ranks, to end the work.
  struct Stop {};

  virtual ~Observer() = default;

  [[nodiscard]] const Design& best() const { return best_; }
  void hear(const Design& present);
  void hear_of_miss(double cost) { best_.too_few = cost; }
  virtual void notice(const std::string& /*text*/) {}

 protected:
  virtual void report(const Design& /*present*/) {}

  Design best_;
};

/// The account of the moves made within the limits, each with the eigenvalue after it. All but the
/// accessors and `spend` are collective.
class Budget {
 public:
  /// The observer must outlive this.
  Budget(const Limits& limits, Observer& observer) : limits_(limits), observer_(&observer) {}

  [[nodiscard]] const Limits& limits() const { return limits_; }
  [[nodiscard]] Observer& observer() const { return *observer_; }
  [[nodiscard]] GlobalIndex spent() const { return design_.size(); }
  /// A new account for so many moves, and no target.
  [[nodiscard]] Budget for_moves(GlobalIndex moves) const {
    return {{moves, {}, limits_.sweeps, limits_.money}, *observer_};
  }
  /// The same for so much money.
  [[nodiscard]] Budget for_money(double money) const {
    return {{limits_.moves, {}, limits_.sweeps, money}, *observer_};
  }

  /// Finds the eigenvalue after the last move, and tells the observer.
  [[nodiscard]] bool allows_more(System& system);
  [[nodiscard]] bool allows_more(System& system, const MoveSet& moves) {
    return allows_more(system) && !moves.is_exhausted(system);
  }
  /// For a move that the system has just been given.
  void spend(const Move& move);
  /// Gives the system a design's moves in place of its own, up to the target. Steps are solved
  /// where they are not yet, for so many seconds.
  void restore(System& system, const Design& design,
               double seconds = std::numeric_limits<double>::infinity());
  /// Makes the last eigenvalue as accurate as the first.
  [[nodiscard]] Design close(System& system);

 private:
  void solve(System& system, std::optional<double> epsilon = {});

  Limits limits_;
  Observer* observer_;
  Design design_;
  bool is_heard_ = false;
  parallel::Stopwatch since_last_step_;
};

/// Collective. Whether the work got to its end. What cannot be confirmed is then left undone.
template <class Work>
bool converges(const Work& work) {
  try {
    work();
    return true;
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::no_convergence) throw;
    return false;
  }
}

}  // namespace groundwire::design
