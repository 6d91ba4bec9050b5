#include "design/moves/resistances.hpp"

#include <utility>

namespace groundwire::design {

Resistances::Resistances(System& system, const MoveSet& moves, std::vector<Move> made,
                         double tolerance)
    : system_(system), moves_(moves), made_(std::move(made)), tolerance_(tolerance) {
  rebuild();
}

void Resistances::rebuild() {
  inverse_.reset();
  inverse_.emplace(system_.inverse(made_, 0, tolerance_));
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
    parallel::Scored hub;
    for (LocalIndex node = 0; node < system_.graph().graph().owned(); ++node) {
      if (const auto rival = moves_.contestant(node, system_.matrix().diagonal()[node]);
          rival.beats(hub))
        hub = rival;
    }
    look_at({parallel::argmax(moves_.comm(), hub).address});
    move_.weight = kAnchorStrength / resistance_;
    inverse_->apply(move_);
    resistances_ = inverse_->diagonal();
    inverse_->apply({.node = move_.node, .weight = -move_.weight});
    for (std::size_t node = 0; node < resistances_.size(); ++node)
      resistances_[node] += response_[node] * response_[node] / in_series();
  }
  // A link's is vᵀGeᵢ − vᵀGeⱼ, from the responses at its two ends.
  resistances_.resize(moves_.size());
  for (const graph::Node& end :
       moves_.has_links() ? moves_.linked_nodes() : std::span<graph::Node>()) {
    look_at({end.address});
    for (LocalIndex link = system_.graph().graph().owned(); link < moves_.size(); ++link) {
      const Move move = moves_.move(link);
      if (move.node == end.address) resistances_[link] += response_[link];
      if (move.other == end.address) resistances_[link] -= response_[link];
    }
  }
  if (right_side_ != nullptr) potentials_ = solve(*right_side_);
}

Values Resistances::solve(std::span<const double> right_side) {
  Values solution = inverse_->solve(right_side);
  moves_.project(solution);
  return solution;
}

void Resistances::set_right_side(const Values& right_side) {
  right_side_ = &right_side;
  potentials_ = solve(right_side);
}

double Resistances::at_move(const Values& by_candidate) const {
  const LocalIndex candidate = moves_.candidate_of(move_);
  return moves_.comm().broadcast(candidate == kNoIndex ? 0 : by_candidate[candidate],
                                 move_.node.rank);
}

void Resistances::look_at(const Move& move) {
  move_ = move;
  inverse_->solve(move, response_);
  moves_.project(response_);
  resistance_ = at_move(response_);
  if (const LocalIndex candidate = moves_.candidate_of(move); candidate != kNoIndex)
    resistances_[candidate] = resistance_;
}

bool Resistances::has_rival() const {
  // A rival must gain this part more, so that equal candidates do not take turns.
  constexpr double kLeastLead = 1e-6;
  const double slack = 1 / move_.weight - resistance_;
  if (slack * move_.weight <= kLeastLead) return true;
  const double current = at_move(potentials_) / slack;
  const double own_gain = current * current * (1 + kLeastLead);
  bool found = false;
  for (LocalIndex other = 0; other < moves_.size() && !found; ++other) {
    const double potential = potentials_[other] + current * response_[other];
    found = potential * potential >
                own_gain * (slack * in_series(other) + response_[other] * response_[other]) &&
            moves_.room(other) > 0;
  }
  return moves_.comm().any(found);
}

void Resistances::apply() {
  made_.push_back(move_);
  change(move_.weight);
}

void Resistances::undo() {
  made_.erase(std::ranges::find(made_, move_));
  change(-move_.weight);
}

void Resistances::change(double weight) {
  const double shrinkage = 1 + weight * resistance_;
  error_growth_ += std::max(shrinkage, 1 / shrinkage);
  const bool is_sound = shrinkage > 0 && error_growth_ < system_.tuning().most_error_growth;
  if (!is_sound || move_.is_link()) return rebuild();
  inverse_->apply({.node = move_.node, .weight = weight});
  const double scale = weight / shrinkage;
  if (right_side_ != nullptr) add_scaled(potentials_, -scale * at_move(potentials_), response_);
  for (std::size_t other = 0; other < resistances_.size(); ++other)
    resistances_[other] -= scale * response_[other] * response_[other];
}

}  // namespace groundwire::design
