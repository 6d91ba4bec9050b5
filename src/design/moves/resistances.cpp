#include "design/moves/resistances.hpp"

#include <cmath>
#include <utility>

namespace groundwire::design {
namespace {

Values times(Values factors, std::span<const double> vector) {
  std::ranges::transform(factors, vector, factors.begin(), std::multiplies<>());
  return factors;
}

}  // namespace

Resistances::Resistances(System& system, const MoveSet& moves, double tolerance, double sigma)
    : system_(system),
      moves_(moves),
      made_(changes_of(moves.taken())),
      tolerance_(tolerance),
      sigma_(sigma) {
  rebuild();
}

void Resistances::rebuild() {
  inverse_.reset();
  inverse_.emplace(system_.inverse(made_, -sigma_, tolerance_));
  measure();
}

void Resistances::measure() {
  // A hub counts as grounded when its resistance has shrunk so many times.
  constexpr double kAnchorStrength = 1e4;
  error_growth_ = 1;
  resistances_.assign(moves_.size(), 0);
  if (is_direct()) {
    resistances_ = inverse_->diagonal();
  } else {
    // The inverse's bounds are local, and miss the long way to ground that all nodes share. So take
    // them with a hub grounded, and add what that has taken off.
    std::vector<bool> is_leader(system_.graph().graph().owned());
    for (const spectral::Move& move : made_) {
      if (move.grounds() && move.is_at(moves_.comm().rank())) is_leader[move.node.index] = true;
    }
    parallel::Scored hub;
    for (LocalIndex node = 0; node < system_.graph().graph().owned(); ++node) {
      if (is_leader[node]) continue;
      if (const auto rival = moves_.contestant(node, system_.matrix().diagonal()[node]);
          rival.beats(hub))
        hub = rival;
    }
    look_at({{parallel::argmax(moves_.comm(), hub).address}});
    move_.weight = kAnchorStrength / resistance_;
    inverse_->apply(move_);
    resistances_ = inverse_->diagonal();
    inverse_->apply({.node = move_.node, .weight = -move_.weight});
    for (std::size_t node = 0; node < resistances_.size(); ++node)
      resistances_[node] += response_[node] * response_[node] / in_series();
  }
  bound_lines();
  if (right_side_ != nullptr) find_potentials();
}

// A link's resistance is Gᵢᵢ + Gⱼⱼ − 2Gᵢⱼ, and Gᵢⱼ exceeds neither of the others.
void Resistances::bound_lines() {
  const Candidates& candidates = moves_.candidates();
  moves_.project(resistances_);
  for (LocalIndex line = candidates.first_line(); line < moves_.size(); ++line) {
    const bool is_known = is_direct() || candidates.ends(line)[1] == kNoIndex;
    resistances_[line] = is_known ? std::abs(resistances_[line]) : 0;
  }
}

Values Resistances::solve(std::span<const double> right_side) {
  Values solution = inverse_->solve(right_side);
  moves_.project(solution);
  return solution;
}

const Values& Resistances::keep_to_core() {
  root_masses_ = inverse_->core_masses();
  for (double& mass : root_masses_) mass = std::sqrt(mass);
  return root_masses_;
}

void Resistances::leave_core(Values& right_side) {
  std::ranges::transform(right_side, root_masses_, right_side.begin(), std::divides<>());
  right_side = inverse_->interpolate(std::move(right_side));
  measure();
}

void Resistances::solve_on_core(Values right_side, Values& by_node) {
  const Values solution = inverse_->solve_on_core(std::move(right_side));
  const std::span<const LocalIndex> nodes = core_nodes();
  by_node.resize(moves_.size());
  for (std::size_t row = 0; row < nodes.size(); ++row) by_node[nodes[row]] = solution[row];
}

spectral::Operator Resistances::as_operator() {
  return [this](std::span<const double> vector) {
    if (!moves_.has_focus()) return inverse_->solve(vector);
    return times(root_masses_, inverse_->solve_on_core(times(root_masses_, vector)));
  };
}

void Resistances::find_potentials() {
  if (moves_.has_focus()) return solve_on_core(times(root_masses_, *right_side_), potentials_);
  potentials_ = solve(*right_side_);
}

void Resistances::set_right_side(const Values& right_side) {
  right_side_ = &right_side;
  find_potentials();
}

double Resistances::at_move(const Values& by_candidate) const {
  const LocalIndex candidate = moves_.candidates().find(move_);
  return moves_.comm().broadcast(candidate == kNoIndex ? 0 : by_candidate[candidate],
                                 move_.node.rank);
}

double Resistances::gain_of(const Move& move) const {
  const LocalIndex candidate = moves_.candidates().find(move);
  return moves_.comm().broadcast(candidate == kNoIndex ? 0 : gain(candidate), move.node.rank);
}

double Resistances::degree_at_move() const {
  double degree = 0;
  if (move_.is_at(moves_.comm().rank()))
    system_.graph().graph().for_each_edge(move_.node.index,
                                          [&](LocalIndex, double weight) { degree += weight; });
  return moves_.comm().broadcast(degree, move_.node.rank);
}

void Resistances::look_at(const Move& move) {
  move_ = move;
  if (moves_.has_focus()) {
    Values unit(root_masses_.size());
    if (move.is_at(moves_.comm().rank()))
      unit[std::ranges::find(core_nodes(), move.node.index) - core_nodes().begin()] = 1;
    solve_on_core(std::move(unit), response_);
  } else {
    inverse_->solve(move, response_);
  }
  moves_.project(response_);
  resistance_ = at_move(response_);
  // By Cauchy and Schwarz, lines that run beside this one have nearly its resistance.
  for (LocalIndex line = moves_.candidates().first_line(); line < moves_.size(); ++line)
    resistances_[line] =
        std::max(resistances_[line], response_[line] * response_[line] / resistance_);
  if (const LocalIndex candidate = moves_.candidates().find(move); candidate != kNoIndex)
    resistances_[candidate] = resistance_;
}

// A leader has no response of its own, so it is freed first. Its potential is then gᵀb.
void Resistances::look_back_at(const Move& move) {
  if (!move.grounds()) {
    look_at(move);
    slack_ = 1 / move.weight - resistance_;
    potential_ = right_side_ == nullptr ? 0 : at_move(potentials_);
    return;
  }
  inverse_->apply({.node = move.node, .weight = -move.weight});
  look_at(move);
  if (move.node.rank == moves_.comm().rank()) resistances_[move.node.index] = 0;
  slack_ = resistance_;
  potential_ = right_side_ == nullptr ? 0 : dot(moves_.comm(), *right_side_, response_);
}

void Resistances::keep() {
  if (move_.grounds()) inverse_->apply(move_);
}

bool Resistances::has_rival() const {
  // A rival must gain this part more, so that equal candidates do not take turns.
  constexpr double kLeastLead = 1e-6;
  const double slack = slack_;
  if (slack * move_.weight <= kLeastLead) return true;
  const double current = potential_ / slack;
  const double own_gain = current * current * (1 + kLeastLead);
  bool found = false;
  moves_.for_each(0, [&](LocalIndex other) {
    if (found) return;
    const double potential = potentials_[other] + current * response_[other];
    found = potential * potential >
                own_gain * (slack * in_series(other) + response_[other] * response_[other]) &&
            moves_.room(other) > 0;
  });
  return moves_.comm().any(found);
}

void Resistances::apply() {
  made_.push_back(move_);
  slack_ = -in_series();
  potential_ = right_side_ == nullptr ? 0 : at_move(potentials_);
  change(move_.weight);
}

void Resistances::undo() {
  made_.erase(std::ranges::find(made_, static_cast<const spectral::Move&>(move_)));
  change(-move_.weight);
}

void Resistances::change(double weight) {
  // Around a leader the resistances shrink to about those of its own edges.
  const double shrinkage = 1 + resistance_ * (move_.grounds() ? degree_at_move() : weight);
  error_growth_ += std::max(shrinkage, 1 / shrinkage);
  const bool is_sound = shrinkage > 0 && error_growth_ < system_.tuning().most_error_growth;
  if (!is_sound) return rebuild();
  if (!inverse_->covers(move_)) {
    inverse_.reset();
    inverse_.emplace(system_.inverse(made_, -sigma_, tolerance_));
  } else if (!move_.grounds() || weight > 0) {
    inverse_->apply({move_.node, move_.other, weight});
  }
  const double scale = 1 / slack_;
  const double current = potential_ / slack_;
  potentials_.resize(resistances_.size());
  moves_.for_each(0, [&](LocalIndex other) {
    resistances_[other] += scale * response_[other] * response_[other];
    potentials_[other] += current * response_[other];
  });
}

}  // namespace groundwire::design
