#include "objective/lowest/inverse/resistances.hpp"

#include <cmath>
#include <utility>

#include "parallel/phase.hpp"

namespace groundwire::objective {
namespace {

Values times(Values factors, std::span<const double> vector) {
  std::ranges::transform(factors, vector, factors.begin(), std::multiplies<>());
  return factors;
}

double weighted_degree(const graph::Graph& graph, Address node) {
  double degree = 0;
  if (node.rank == graph.comm().rank())
    graph.for_each_edge(node.index, [&](LocalIndex, double weight) { degree += weight; });
  return graph.comm().broadcast(degree, node.rank);
}

}  // namespace

Resistances::Resistances(LowestEigenvalue& lowest, const Selection& selection, double tolerance,
                         double sigma)
    : lowest_(lowest),
      selection_(selection),
      candidates_(selection.candidates()),
      tolerance_(tolerance),
      sigma_(sigma),
      currents_(candidates_.first_line()),
      potentials_(candidates_.size()) {
  invert(selection.taken());
  measure(selection.taken());
}

void Resistances::invert(const std::vector<Move>& moves) {
  inverse_.reset();
  inverse_.emplace(lowest_.inverse(std::vector<matrix::Update>(moves.begin(), moves.end()), -sigma_,
                                   tolerance_));
}

// The inverse's bounds are local, and miss the long way to ground that all nodes share. So they are
// taken with a hub grounded, and what that has taken off is added.
void Resistances::bound_by_hub(const std::vector<Move>& moves) {
  // A hub counts as grounded when its resistance has shrunk so many times.
  constexpr double kAnchorStrength = 1e4;
  std::vector<bool> is_leader(candidates_.first_line());
  for (const Move& move : moves) {
    if (move.grounds() && move.is_at(selection_.comm().rank())) is_leader[move.node.index] = true;
  }
  parallel::Scored hub;
  for (LocalIndex node = 0; node < is_leader.size(); ++node) {
    const parallel::Scored rival = candidates_.contestant(node, lowest_.pencil().diagonal()[node]);
    if (!is_leader[node] && rival.beats(hub)) hub = rival;
  }
  resistances_.assign(candidates_.size(), 0);
  Trial anchor = try_move({{parallel::argmax(selection_.comm(), hub).address}});
  anchor.move.weight = kAnchorStrength / anchor.resistance;
  inverse_->apply(anchor.move);
  resistances_ = inverse_->diagonal();
  inverse_->apply({.node = anchor.move.node, .weight = -anchor.move.weight});
  for (std::size_t node = 0; node < resistances_.size(); ++node)
    resistances_[node] += anchor.response[node] * anchor.response[node] / anchor.in_series();
}

void Resistances::measure(const std::vector<Move>& moves) {
  error_growth_ = 1;
  if (is_direct()) {
    resistances_ = inverse_->diagonal();
  } else {
    bound_by_hub(moves);
  }
  // A link's resistance is Gᵢᵢ + Gⱼⱼ − 2Gᵢⱼ, and Gᵢⱼ exceeds neither of the others.
  candidates_.project(resistances_);
  for (LocalIndex line = candidates_.first_line(); line < candidates_.size(); ++line) {
    const bool is_known = is_direct() || candidates_.ends(line)[1] == kNoIndex;
    resistances_[line] = is_known ? std::abs(resistances_[line]) : 0;
  }
  if (is_narrowed()) keep_core_rows();
}

void Resistances::keep_core_rows() {
  Values on_core(core_nodes().size());
  std::ranges::transform(core_nodes(), on_core.begin(),
                         [&](LocalIndex node) { return resistances_[node]; });
  resistances_ = std::move(on_core);
}

const Values& Resistances::narrow() {
  const parallel::LoggedPhase phase("GwNarrow");
  // Widening divides by them, and so none may be 0.
  for (double& mass : root_masses_.emplace(inverse_->core_masses()))
    mass = std::sqrt(std::max(mass, std::numeric_limits<double>::min()));
  keep_core_rows();
  return *root_masses_;
}

Values Resistances::widen(Values right_side) {
  std::ranges::transform(right_side, *root_masses_, right_side.begin(), std::divides<>());
  root_masses_.reset();
  measure(selection_.taken());
  return inverse_->interpolate(std::move(right_side));
}

Values Resistances::solve(std::span<const double> right_side) {
  if (is_narrowed()) return inverse_->solve_on_core({right_side.begin(), right_side.end()});
  Values solution = inverse_->solve(right_side);
  candidates_.project(solution);
  return solution;
}

linalg::Operator Resistances::as_operator() {
  return [this](std::span<const double> vector) {
    const matrix::Pencil& pencil = lowest_.pencil();
    if (!is_narrowed() && !pencil.has_masses()) return inverse_->solve(vector);
    if (!is_narrowed())
      return pencil.times_root_masses(
          inverse_->solve(pencil.times_root_masses({vector.begin(), vector.end()})));
    return times(*root_masses_, inverse_->solve_on_core(times(*root_masses_, vector)));
  };
}

void Resistances::set_right_side(const Values& right_side) {
  currents_ = is_narrowed() ? times(*root_masses_, right_side) : right_side;
  potentials_ = solve(currents_);
}

LocalIndex Resistances::place_of(const Move& move) const {
  const LocalIndex candidate = candidates_.find(move);
  if (!is_narrowed() || candidate == kNoIndex) return candidate;
  const auto row = std::ranges::find(core_nodes(), candidate) - core_nodes().begin();
  return row < places() ? static_cast<LocalIndex>(row) : kNoIndex;
}

double Resistances::at_move(const Move& move, const Values& by_place) const {
  const LocalIndex place = place_of(move);
  return selection_.comm().broadcast(place == kNoIndex ? 0 : by_place[place], move.node.rank);
}

double Resistances::gain_of(const Move& move) const {
  const LocalIndex place = place_of(move);
  return selection_.comm().broadcast(place == kNoIndex ? 0 : gain(place), move.node.rank);
}

Move Resistances::best(bool minds_prices) const {
  const auto gain_at = [&](LocalIndex place) { return gain(place); };
  if (is_narrowed()) {
    return selection_.highest_among(
        0, places(), [nodes = core_nodes()](LocalIndex place) { return nodes[place]; }, gain_at);
  }
  if (!minds_prices || !selection_.is_priced()) return selection_.highest(gain_at);
  return selection_.highest(
      [&](LocalIndex place) { return gain(place) / selection_.price(place); });
}

Resistances::Trial Resistances::try_move(const Move& move) {
  Trial trial{move, {}};
  Values& response = trial.response;
  const LocalIndex own_place = place_of(move);
  if (is_narrowed()) {
    response.resize(places());
    if (own_place != kNoIndex) response[own_place] = 1;
    response = inverse_->solve_on_core(std::move(response));
  } else {
    response.reserve(places());
    inverse_->solve(move, response);
    candidates_.project(response);
  }
  trial.resistance = at_move(move, response);
  // By Cauchy and Schwarz, lines that run beside this one have nearly its resistance.
  for (LocalIndex line = candidates_.first_line(); line < places(); ++line)
    resistances_[line] =
        std::max(resistances_[line], response[line] * response[line] / trial.resistance);
  if (own_place != kNoIndex) resistances_[own_place] = trial.resistance;
  return trial;
}

// A leader has no response of its own, so this frees it in the inverse. Its potential is then gᵀb.
std::pair<Resistances::Trial, Resistances::Term> Resistances::try_removing(const Move& move) {
  if (move.grounds()) inverse_->apply({.node = move.node, .weight = -move.weight});
  Trial trial = try_move(move);
  Term term{1 / move.weight - trial.resistance, at_move(move, potentials_)};
  if (move.grounds()) {
    term = {trial.resistance, dot(selection_.comm(), currents_, trial.response)};
    if (move.is_at(selection_.comm().rank())) resistances_[move.node.index] = 0;
  }
  return {std::move(trial), term};
}

bool Resistances::has_rival(const Trial& trial, const Term& term) const {
  // A rival must gain this part more, so that equal candidates do not take turns.
  constexpr double kLeastLead = 1e-6;
  if (term.pivot * trial.move.weight <= kLeastLead) return true;
  // The other members of its group have no room while it is taken.
  if (trial.move.group != moves::kNoGroup) return true;
  const double current = term.potential / term.pivot;
  const double own_gain = current * current * (1 + kLeastLead);
  bool found = false;
  for (LocalIndex other = 0, end = places(); other < end && !found; ++other) {
    const double response = trial.response[other];
    const double potential = potentials_[other] + current * response;
    found =
        potential * potential > own_gain * (term.pivot * in_series(other) + response * response) &&
        selection_.room(candidate_at(other)) > 0;
  }
  return selection_.comm().any(found);
}

void Resistances::add(const Trial& trial) {
  carry_out(trial, {-trial.in_series(), at_move(trial.move, potentials_)}, 1);
}

void Resistances::remove(const Move& move) {
  const auto [trial, term] = try_removing(move);
  carry_out(trial, term, -1);
}

bool Resistances::remove_if_rivalled(const Move& move) {
  const auto [trial, term] = try_removing(move);
  const bool is_rivalled = has_rival(trial, term);
  if (is_rivalled) {
    carry_out(trial, term, -1);
  } else if (move.grounds()) {
    inverse_->apply(move);
  }
  return is_rivalled;
}

// The sign is 1 for a move that is added, and −1 for one that is removed.
void Resistances::carry_out(const Trial& trial, const Term& term, double sign) {
  const Move& move = trial.move;
  // Around a leader the resistances shrink to about those of its own edges.
  const double conductance =
      move.grounds() ? weighted_degree(candidates_.graph().graph(), move.node) : sign * move.weight;
  const double shrinkage = 1 + trial.resistance * conductance;
  error_growth_ += std::max(shrinkage, 1 / shrinkage);
  const bool is_sound = shrinkage > 0 && error_growth_ < lowest_.tuning().most_error_growth;
  if (!is_sound || !inverse_->covers(move)) {
    std::vector<Move> moves = selection_.taken();
    if (sign < 0) moves.erase(std::ranges::find(moves, move));
    invert(moves);
    if (!is_sound) {
      const parallel::LoggedPhase phase("GwMeasureAnew");
      measure(moves);
      potentials_ = solve(currents_);
      return;
    }
  } else if (!move.grounds() || sign > 0) {
    inverse_->apply({move.node, move.other, sign * move.weight});
  }
  const double scale = 1 / term.pivot;
  const double current = term.potential / term.pivot;
  for (LocalIndex other = 0, end = places(); other < end; ++other) {
    resistances_[other] += scale * trial.response[other] * trial.response[other];
    potentials_[other] += current * trial.response[other];
  }
}

}  // namespace groundwire::objective
