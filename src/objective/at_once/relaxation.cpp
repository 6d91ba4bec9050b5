#include "objective/at_once/relaxation.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <set>
#include <tuple>

#include "graph/hash.hpp"
#include "matrix/parts.hpp"

namespace groundwire::objective {
namespace {

using linalg::Block;
using linalg::BlockRow;

// Even a line that costs nothing takes one of the moves.
constexpr double kMostWeightOfMoney = 0.999;

Values column_of(const Block& block, Eigen::Index column) {
  Values entries(block.size());
  for (std::size_t node = 0; node < block.size(); ++node) entries[node] = block[node][column];
  return entries;
}

}  // namespace

Relaxation::Relaxation(const Objective& objective, const Selection& empty)
    : objective_(objective),
      empty_(empty),
      candidates_(empty.candidates()),
      pencil_(objective.graph()),
      free_parts_(objective.graph().grounded().empty() ? 1 : 0),
      masses_(pencil_.times_masses(pencil_.ones())),
      worths_(candidates_.size()),
      weight_of_money_(empty.limits().budget ? kMostWeightOfMoney : 0) {
  for (LocalIndex line = candidates_.first_line(); line < candidates_.size(); ++line) {
    const GlobalIndex copies = std::min<GlobalIndex>(empty.room(line), empty.limits().moves);
    for (GlobalIndex copy = 0; copy < copies; ++copy)
      shares_.push_back({line, graph::mix(candidates_.contestant(line, 0).key, copy)});
  }
}

std::optional<Relaxation> Relaxation::make(const Objective& objective, const Selection& empty) {
  const Candidates& candidates = empty.candidates();
  const bool are_all_lines =
      candidates.are(Question::listed_edges) ||
      (candidates.has_lines() && !candidates.are_sampled() && objective.graph().grounded().empty());
  if (!are_all_lines || empty.limits().moves == 0 || empty.limits().budget == 0.0)
    return std::nullopt;
  Relaxation relaxation(objective, empty);
  if (!relaxation.factor_all_lines()) return std::nullopt;
  return relaxation;
}

bool Relaxation::factor_all_lines() {
  std::vector<matrix::Update> lines;
  lines.reserve(shares_.size());
  for (const Share& share : shares_) lines.push_back(candidates_.move(share.candidate));
  factor_ = linalg::WholeFactor::make(pencil_.comm(), pencil_.subdomain(objective_.tuning()), lines,
                                      objective_.settings());
  if (!factor_) return false;
  // Lines cannot part what is joined without them.
  if (objective_.graph().floating() == free_parts_) return true;
  factor(1);
  return factor_->singular_parts() == free_parts_ && factor_->count_below(linalg::kInfinity) == 0;
}

void Relaxation::factor(double penalty) {
  Values weights;
  weights.reserve(shares_.size());
  for (const Share& share : shares_)
    weights.push_back(candidates_.weight(share.candidate) * std::pow(share.part(), penalty));
  factor_->factor(weights, 0);
}

// To tr YᵀMY = 1. Without ground it is centred first, as the constant vector is no mode to raise.
void Relaxation::normalise(Block& block) const {
  const parallel::Comm& comm = pencil_.comm();
  BlockRow mean = BlockRow::Zero();
  if (free_parts_ > 0) {
    for (std::size_t node = 0; node < block.size(); ++node) mean += masses_[node] * block[node];
    comm.sum_each(mean);
    mean /= comm.sum(std::reduce(masses_.begin(), masses_.end()));
  }
  double squares = 0;
  for (std::size_t node = 0; node < block.size(); ++node) {
    block[node] -= mean;
    squares += masses_[node] * block[node].square().sum();
  }
  const double scale = 1 / std::sqrt(comm.sum(squares));
  for (BlockRow& row : block) row *= scale;
}

void Relaxation::respond() {
  response_.resize(block_.size());
  for (std::size_t node = 0; node < block_.size(); ++node)
    response_[node] = masses_[node] * block_[node];
  factor_->solve(response_);
  normalise(response_);
}

void Relaxation::restart(std::uint64_t seed) {
  for (Share& share : shares_) share = {share.candidate, share.key};
  fit_to_limits();
  block_.clear();
  for (const graph::Key key : pencil_.graph().graph().keys()) {
    BlockRow& row = block_.emplace_back();
    for (Eigen::Index column = 0; column < row.size(); ++column)
      row[column] = graph::random_entry(graph::mix(seed, column), key);
  }
  normalise(block_);
  factor(1);
  respond();
  block_ = response_;
}

void Relaxation::shake(std::uint64_t seed) {
  constexpr double kMostLogChange = 0.7;
  for (Share& share : shares_)
    share.wish = share.part() * std::exp(kMostLogChange * graph::random_entry(seed, share.key));
  fit_to_limits();
}

// Scales the wishes until the parts use up the moves or the money. Both sums are concave in the
// scale, so Newton's method comes from below.
void Relaxation::fit_to_limits() {
  // A part that has fallen this low can still come back, and keeps the matrix regular.
  constexpr double kLeastPart = 1e-6;
  constexpr double kCloseEnough = 1.001;
  constexpr double kShiftOfWeight = 0.05;
  const Limits& limits = empty_.limits();
  double scale = 0;
  bool lacks_money = false;
  for (double earlier = -1; scale > kCloseEnough * earlier;) {
    std::array<double, 4> sums{};
    auto& [whole_moves, whole_cost, open_moves, open_cost] = sums;
    for (const Share& share : shares_) {
      const bool is_whole = share.is_taken || scale * share.wish >= 1;
      const double amount = is_whole ? 1 : share.wish;
      (is_whole ? whole_moves : open_moves) += amount;
      (is_whole ? whole_cost : open_cost) += amount * candidates_.cost(share.candidate);
    }
    pencil_.comm().sum_each(sums);
    if (open_moves == 0) break;
    const double by_moves = (static_cast<double>(limits.moves) - whole_moves) / open_moves;
    const double by_money =
        open_cost > 0 ? (limits.funds() - whole_cost) / open_cost : linalg::kInfinity;
    lacks_money = by_money < by_moves;
    earlier = std::exchange(scale, std::max(scale, std::min(by_moves, by_money)));
  }
  for (Share& share : shares_) share.wish = std::max(kLeastPart, scale * share.wish);
  weight_of_money_ = std::clamp(weight_of_money_ + (lacks_money ? 1 : -1) * kShiftOfWeight, 0.0,
                                kMostWeightOfMoney);
}

void Relaxation::step(double penalty, double pace, double turnover) {
  // It keeps a line that no mode feels from a wish of 0.
  constexpr double kLeastWorth = 1e-200;
  factor(penalty);
  respond();
  std::ranges::fill(worths_, 0);
  for (Eigen::Index column = 0; column < BlockRow::SizeAtCompileTime; ++column) {
    Values drops = column_of(response_, column);
    candidates_.project(drops);
    for (LocalIndex line = candidates_.first_line(); line < candidates_.size(); ++line)
      worths_[line] += candidates_.weight(line) * drops[line] * drops[line];
  }
  const Limits& limits = empty_.limits();
  const double for_a_move = (1 - weight_of_money_) / static_cast<double>(limits.moves);
  for (Share& share : shares_) {
    const double price =
        for_a_move + weight_of_money_ * candidates_.cost(share.candidate) / limits.funds();
    // A line's weight rises with its part like x to the power p − 1.
    share.wish = std::pow(share.part(), 1 + pace * (penalty - 1)) *
                 std::pow(kLeastWorth + worths_[share.candidate] / price, pace);
  }
  fit_to_limits();
  for (std::size_t node = 0; node < block_.size(); ++node)
    block_[node] += turnover * (response_[node] - block_[node]);
  normalise(block_);
}

// The sum of the columns' energies over the sum of their norms is never below the eigenvalue, and
// is linear in the weights.
Tangent Relaxation::tangent() const {
  double energy = 0;
  for (Eigen::Index column = 0; column < BlockRow::SizeAtCompileTime; ++column)
    energy += pencil_.energy(column_of(response_, column));
  const double margin = 1 + 2 * pencil_.rounding();
  Tangent tangent{.height_without_changes = margin * energy, .rises = worths_};
  for (double& rise : tangent.rises) rise *= margin;
  return tangent;
}

// On all ranks, the largest first.
std::vector<Relaxation::Ranked> Relaxation::gather_largest() const {
  // Some are passed over for their price, and others with small parts may be needed to join.
  constexpr GlobalIndex kLinesForAMove = 3;
  const auto keep_first = [&](std::vector<Ranked>& all) {
    std::ranges::sort(all, {}, [](const Ranked& line) {
      return std::tuple(!line.share.is_taken, -line.share.wish, line.share.key);
    });
    all.resize(std::min(std::ssize(all), kLinesForAMove * empty_.limits().moves));
  };
  std::vector<Ranked> ranked;
  ranked.reserve(shares_.size());
  for (const Share& share : shares_) ranked.push_back({candidates_.move(share.candidate), share});
  keep_first(ranked);
  ranked = pencil_.comm().gather_everywhere(ranked);
  keep_first(ranked);
  std::vector<matrix::Update> lines(ranked.size());
  std::ranges::transform(ranked, lines.begin(), &Ranked::move);
  const matrix::Parts parts(objective_.graph(), lines);
  for (std::size_t place = 0; place < ranked.size(); ++place)
    ranked[place].joins = parts.has_joined(place);
  return ranked;
}

bool Relaxation::take_joining_lines() {
  if (objective_.graph().floating() == free_parts_) return false;
  std::set<std::pair<LocalIndex, std::uint64_t>> joining;
  for (const Ranked& line : gather_largest()) {
    if (line.joins && line.move.is_at(pencil_.comm().rank()))
      joining.emplace(line.share.candidate, line.share.key);
  }
  for (Share& share : shares_)
    share = {share.candidate, share.key, 1, joining.contains({share.candidate, share.key})};
  fit_to_limits();
  return true;
}

std::optional<std::vector<Move>> Relaxation::round() const {
  const parallel::Comm& comm = pencil_.comm();
  if (comm.any(std::ranges::any_of(worths_, [](double worth) { return !std::isfinite(worth); })))
    return std::nullopt;
  std::vector<Ranked> ranked = gather_largest();
  std::stable_partition(ranked.begin(), ranked.end(), std::mem_fn(&Ranked::joins));
  Selection selection = empty_;
  for (const Ranked& line : ranked) {
    if (selection.moves_left() == 0) break;
    if (comm.any(line.move.is_at(comm.rank()) && selection.room(line.share.candidate) > 0))
      selection.take(line.move);
  }
  const std::vector<Move>& taken = selection.taken();
  const std::vector<matrix::Update> lines(taken.begin(), taken.end());
  if (matrix::Parts(objective_.graph(), lines).count() > free_parts_ ||
      (selection.moves_left() > 0 && !selection.is_exhausted()))
    return std::nullopt;
  return taken;
}

}  // namespace groundwire::objective
