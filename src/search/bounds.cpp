// A concave objective lies below each of its tangents, and so below any mean of them. The most that
// the limits let such a plane rise is an upper bound. Frank and Wolfe's method, on designs that may
// take parts of moves, leads to the mean with the lowest bound.
#include "search/bounds.hpp"

#include <cmath>
#include <map>

#include "moves/knapsack.hpp"

namespace groundwire::search {
namespace {

// A bound so near to a design's value is not worth more work.
constexpr double kCloseEnough = 2e-3;

class FractionalDesign {
 public:
  explicit FractionalDesign(const Task& task) : task_(task) {}

  // Goes that part of the way to a packing.
  void approach(const moves::Packing& packing, double rate) {
    const parallel::Comm& comm = task_.candidates.comm();
    std::vector<matrix::Update> mine;
    for (const moves::Item& item : packing.items) {
      if (item.candidate.rank != comm.rank()) continue;
      mine.push_back(task_.objective.relaxed(task_.candidates.move(item.candidate.index)));
      mine.back().weight *= item.part;
    }
    for (auto& [ends, weight] : weights_) weight *= 1 - rate;
    for (const auto& [node, other, weight] : comm.gather_everywhere(mine))
      weights_[{node, other}] += rate * weight;
  }

  [[nodiscard]] std::vector<matrix::Change> changes() const {
    std::vector<matrix::Change> changes;
    changes.reserve(weights_.size());
    for (const auto& [ends, weight] : weights_)
      changes.push_back({{ends.first, ends.second, weight}});
    return changes;
  }

 private:
  const Task& task_;
  std::map<std::pair<Address, Address>, double> weights_;
};

moves::Worth worth_of(const Values& rises) {
  return [&rises](LocalIndex candidate, LocalIndex /*earlier*/) { return rises[candidate]; };
}

void tighten_by_tangents(const Task& task, const Selection& empty, double enough,
                         moves::UpperBounds& bounds) {
  Objective& objective = task.objective;
  const GlobalIndex most = empty.limits().moves;
  const int steps = objective.is_large() ? 30 : 200;
  FractionalDesign design(task);
  double mean_height = 0;
  Values mean_rises(task.candidates.size());
  for (int step = 0; step < steps && bounds.at(most) > enough; ++step) {
    const double rate = 2.0 / (step + 2);
    objective.assign(design.changes());
    const objective::Tangent tangent = objective.tangent(task.candidates);
    if (std::isinf(tangent.height)) return;
    // No plane gets below what a fractional design reaches.
    enough = std::max(enough, objective.value(objective.step_epsilon()) * (1 + kCloseEnough));
    mean_height = (1 - rate) * mean_height + rate * tangent.height_without_changes;
    for (double& rise : mean_rises) rise *= 1 - rate;
    linalg::add_scaled(mean_rises, rate, tangent.rises);
    const Values sums = moves::largest_sums(empty, worth_of(mean_rises));
    // A design's own value errs upwards by up to the final ε, and should not seem to exceed this.
    for (GlobalIndex count = 0; count <= most; ++count)
      bounds.record(count, (mean_height + sums[count]) * (1 + objective.final_epsilon()));
    design.approach(moves::pack(empty, worth_of(tangent.rises)), rate);
    objective.poll("proving the bounds");
  }
}

// For up to so many moves. It may end at a bound that is `enough`.
void tighten(const Task& task, GlobalIndex count, const Design& design, double enough,
             moves::UpperBounds& bounds) {
  const parallel::LoggedPhase phase("GwUpperBound");
  Limits limits = task.limits;
  limits.moves = count;
  const Selection empty(task.candidates, limits);
  task.objective.assign({});
  // A leader has an infinite weight, so no part of one can be taken. A tangent's rises over a
  // sample of the candidates say nothing of the others.
  if (task.objective.accelerators().tighten(empty, design, enough, bounds) ||
      task.candidates.ground_nodes() || task.candidates.are_sampled())
    return;
  // A looser bound is no error.
  converges([&] { tighten_by_tangents(task, empty, enough, bounds); });
}

// No fewer moves than this reach the target, by what is proven. It is at most `most`.
GlobalIndex least_moves(const moves::UpperBounds& bounds, const Limits& limits, GlobalIndex most) {
  while (most > 0 && limits.is_reached_by(bounds.at(most - 1))) --most;
  return most;
}

}  // namespace

double prove_lower_bound(Objective& objective, double value) {
  constexpr double kMargin = 1e-3;
  // For weights that were rounded when they were read, inverted or added up.
  constexpr double kWeightRounding = 1e-12;
  if (objective.floating() > 0) return 0;
  if (objective.proves_above(value * (1 - kMargin)))
    return value * (1 - kMargin) * (1 - kWeightRounding);
  fail(ErrorKind::no_convergence,
       "the eigenvalue {:.6e} could not be proven: either it is wrong, or rounding errors hide the "
       "proof; use the default solver, or more moderate weights",
       value);
}

UpperBound prove_upper_bound(const Task& task, const Design& design,
                             const std::function<void(double)>& hear) {
  constexpr int kMostRounds = 4;
  const Limits& limits = task.limits;
  moves::UpperBounds bounds(limits.moves, hear);
  const GlobalIndex most = limits.is_reached_by(design.value) ? design.size() : limits.moves + 1;
  try {
    tighten(task, limits.moves, design, design.value * (1 + kCloseEnough), bounds);
    // Each proof bounds all smaller counts too, and best those near the one that it was made for.
    GlobalIndex least = -1;
    for (int round = 0; limits.target && round < kMostRounds; ++round) {
      const GlobalIndex before = std::exchange(least, least_moves(bounds, limits, most));
      if (least == before || least == most) break;
      tighten(task, std::min(most - 1, least + least / 4), design,
              std::nextafter(*limits.target, 0), bounds);
    }
  } catch (const Observer::Stop&) {  // What is proven by now stands.
  }
  task.objective.assign({});
  UpperBound proven{bounds.at(limits.moves)};
  if (limits.target) proven.least_moves = least_moves(bounds, limits, most);
  for (GlobalIndex count = 0; count <= limits.moves; ++count)
    proven.by_moves.push_back(bounds.at(count));
  return proven;
}

}  // namespace groundwire::search
