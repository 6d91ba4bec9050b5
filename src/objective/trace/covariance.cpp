#include "objective/trace/covariance.hpp"

#include <absl/cleanup/cleanup.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "parallel/phase.hpp"

namespace groundwire::objective {
namespace {

using matrix::Update;

// What an iterative solve may leave in a gain. Its tolerance is only on the residual.
constexpr double kSolveError = 3e-4;

bool comes_before(const Update& left, const Update& right) {
  return std::tie(left.node, left.other, left.weight) <
         std::tie(right.node, right.other, right.weight);
}

std::vector<Update> in_order(std::vector<Update> updates) {
  std::ranges::sort(updates, comes_before);
  return updates;
}

std::vector<Update> without(const std::vector<Update>& all, const std::vector<Update>& others) {
  std::vector<Update> rest;
  std::ranges::set_difference(all, others, std::back_inserter(rest), comes_before);
  return rest;
}

Update negated(const Update& update) { return {update.node, update.other, -update.weight}; }

}  // namespace

Covariance::Covariance(const Setting& setting, linalg::Inverse inverse, std::vector<Update> updates)
    : setting_(setting),
      inverse_(std::move(inverse)),
      is_direct_(inverse_->is_direct()),
      core_nodes_(comm().sum(std::ssize(inverse_->core_nodes()))),
      updates_(in_order(std::move(updates))) {
  const Candidates* const lines = setting_.lines;
  if (!is_direct_ || (lines != nullptr && lines->has_links() && setting_.links.empty())) {
    probes_.emplace(setting_.pencil, setting_.weighting, *inverse_, updates_);
    is_known_.resize(lines != nullptr ? lines->size() : setting_.pencil.ground().size());
  }
  is_direct_ ? measure() : sample();
}

void Covariance::measure() {
  const Weighting& weighting = setting_.weighting;
  const std::size_t nodes = weighting.masses().size();
  linalg::Inverse::Moments moments = inverse_->moments(setting_.links);
  most_steps_ = moments.cost / 2;
  for (const auto& [forms, found] :
       {std::pair(&resistances_, &moments.resistances), std::pair(&squares_, &moments.squares)}) {
    forms->assign(found->begin(), found->begin() + static_cast<std::ptrdiff_t>(nodes));
    append_lines(*forms, std::span(*found).subspan(nodes));
  }
  trace_ = linalg::dot(comm(), weighting.masses(), resistances_);
  error_ = setting_.pencil.rounding() * trace_;
  if (weighting.is_centred()) {
    const Values common = solve(weighting.masses());
    trace_ -= weighting.centre(common);
    for (std::size_t candidate = 0; candidate < squares_.size(); ++candidate)
      squares_[candidate] -= common[candidate] * common[candidate] / weighting.total_mass();
  }
  most_error_ = setting_.settings.tuning.most_error_growth * error_ / trace_;
  for (LocalIndex candidate = 0; candidate < is_known_.size(); ++candidate)
    is_known_[candidate] = setting_.lines->ends(candidate)[1] == kNoIndex;
}

// A line from a grounded node has the numbers of its follower.
void Covariance::append_lines(Values& by_node, std::span<const double> by_link) const {
  if (setting_.lines == nullptr) return;
  const Candidates& lines = *setting_.lines;
  auto link = std::ranges::lower_bound(setting_.links, comm().rank(), {},
                                       [](const Update& update) { return update.node.rank; }) -
              setting_.links.begin();
  by_node.resize(lines.size());
  for (LocalIndex line = lines.first_line(); line < lines.size(); ++line) {
    const auto [end, far_end] = lines.ends(line);
    if (far_end == kNoIndex) {
      by_node[line] = by_node[end];
    } else if (!by_link.empty()) {
      by_node[line] = by_link[link++];
    }
  }
}

void Covariance::sample() {
  // Sampling aims at so many times the steps' ε: 1% by default.
  constexpr double kWantedError = 10;
  // It samples anew when the trace has fallen so far that its error weighs this much more.
  constexpr double kMostGrowth = 1.5;
  constexpr double kMostSteps = 500;
  const double wanted = kWantedError * setting_.settings.options.epsilon;
  const Uncertain found = probes_->estimate_trace(*inverse_, wanted);
  trace_ = std::max(0.0, found.value);
  error_ = found.error + kSolveError * trace_;
  most_error_ = kMostGrowth * std::max(wanted, error_ / trace_);
  most_steps_ = kMostSteps;
  resistances_.resize(is_known_.size());
  squares_.resize(is_known_.size());
}

void Covariance::project(Values& vector) const {
  if (setting_.lines != nullptr) setting_.lines->project(vector);
}

Values Covariance::solve(std::span<const double> right_side) {
  Values solution = inverse_->solve(right_side);
  project(solution);
  return solution;
}

void Covariance::estimate() {
  if (!probes_ || std::exchange(has_fresh_estimates_, true)) return;
  const parallel::LoggedPhase phase("GwEstimate");
  const auto mean_squares = [&](const std::vector<Values>& samples) {
    Values sums(resistances_.size());
    const double part = 1 / static_cast<double>(samples.size());
    Values projected;
    for (const Values& sample : samples) {
      if (setting_.lines != nullptr) project(projected = sample);
      const Values& drops = setting_.lines != nullptr ? projected : sample;
      for (std::size_t at = 0; at < sums.size(); ++at) sums[at] += part * drops[at] * drops[at];
    }
    return sums;
  };
  const Values resistances = mean_squares(probes_->potentials());
  const Values squares = mean_squares(probes_->responses());
  for (LocalIndex candidate = 0; candidate < resistances_.size(); ++candidate) {
    if (is_known_[candidate]) continue;
    // No resistance is below that of one end's own edges, but a leader's.
    const LocalIndex end =
        setting_.lines != nullptr ? setting_.lines->ends(candidate)[0] : candidate;
    const double degree = setting_.pencil.diagonal()[end];
    const double least = resistances[candidate] > 0 && degree > 0 ? 1 / degree : 0;
    resistances_[candidate] = std::max(least, resistances[candidate]);
    squares_[candidate] = squares[candidate];
  }
}

void Covariance::set(LocalIndex candidate, double resistance, double square) {
  resistances_[candidate] = resistance;
  squares_[candidate] = square;
  if (probes_) is_known_[candidate] = true;
}

bool Covariance::learn(const Move& move) {
  LocalIndex candidate = move.is_at(comm().rank()) ? move.node.index : kNoIndex;
  if (setting_.lines != nullptr) candidate = setting_.lines->find(move);
  if (comm().all(candidate == kNoIndex || is_known(candidate))) return false;
  const Response& response = respond(move.oriented());
  if (candidate != kNoIndex) set(candidate, response.resistance, response.square);
  return true;
}

double Covariance::gain_of(const Update& update) {
  const Response& response = respond(update.oriented());
  return response.scale() * response.square;
}

Values Covariance::gains_of_links_to(Address end, double weight) {
  const Response& at_end = respond_twice({.node = end, .weight = weight});
  Values gains(setting_.weighting.masses().size());
  for (std::size_t node = 0; node < gains.size(); ++node) {
    const double resistance = at_end.resistance + resistances_[node] - 2 * at_end.first[node];
    const double square = at_end.square + squares_[node] - 2 * at_end.second[node];
    gains[node] = std::max(0.0, square) / (1 / weight + std::max(0.0, resistance));
  }
  return gains;
}

Values Covariance::variances() {
  const Weighting& weighting = setting_.weighting;
  estimate();
  Values variances(weighting.masses().size());
  if (weighting.is_centred()) {
    const Values common = solve(weighting.masses());
    const double mean = weighting.centre(common);
    for (std::size_t node = 0; node < variances.size(); ++node)
      variances[node] = (mean - 2 * common[node]) / weighting.total_mass();
  }
  for (std::size_t node = 0; node < variances.size(); ++node)
    variances[node] =
        weighting.masses()[node] * std::max(0.0, variances[node] + resistances_[node]);
  return variances;
}

// For the inverse as it is.
Covariance::Response& Covariance::respond(const Update& update) {
  if (last_ && last_->update == update && !last_->is_made) return *last_;
  Response response{update, last_ ? std::move(last_->first) : Values(), {}};
  last_.reset();
  inverse_->solve(update, response.first);
  const int rank = comm().rank();
  // Around a leader the resistances shrink to about those of its own edges.
  std::array sums = {own_drop(update, response.first, rank),
                     own_drop(update, setting_.pencil.diagonal(), rank)};
  comm().sum_each(sums);
  response.resistance = sums[0];
  response.shrinkage = 1 + sums[0] * (update.grounds() ? sums[1] : update.weight);
  response.square = setting_.weighting.square(response.first);
  project(response.first);
  return last_.emplace(std::move(response));
}

Covariance::Response& Covariance::respond_twice(const Update& update) {
  Response& response = respond(update);
  if (!response.has_second) response.second = solve(setting_.weighting.times(response.first));
  response.has_second = true;
  return response;
}

bool Covariance::follow(std::vector<Update> wanted) {
  const parallel::LoggedPhase phase("GwFollowTrace");
  wanted = in_order(std::move(wanted));
  const std::vector<Update> fresh = without(wanted, updates_);
  const std::vector<Update> gone = without(updates_, wanted);
  // The new ones come first, so that nothing floats on the way.
  return inverse_ && static_cast<double>(fresh.size() + gone.size()) <= most_steps_ &&
         std::ranges::all_of(fresh, [&](const Update& update) { return add(update); }) &&
         std::ranges::all_of(gone, [&](const Update& update) { return remove(update); });
}

bool Covariance::add(const Update& update) {
  Response& response = respond_twice(update);
  response.is_made = true;
  if (!account_for(response)) return false;
  updates_.insert(std::ranges::upper_bound(updates_, update, comes_before), update);
  if (inverse_->covers(update)) {
    inverse_->apply(update);
    return true;
  }
  inverse_.reset();
  inverse_.emplace(setting_.orderings.inverse(updates_, 0, kTolerance));
  return inverse_->is_direct() == is_direct_;
}

// The response is solved for without the update, where nothing in it cancels.
bool Covariance::remove(const Update& update) {
  const bool was_last = last_ && last_->update == update && last_->is_made;
  if (was_last) {
    last_->is_made = false;
  } else {
    last_.reset();
  }
  inverse_->apply(negated(update));
  absl::Cleanup if_stopped = [&] {
    last_.reset();
    inverse_->apply(update);
  };
  const Response& response = respond_twice(update);
  std::move(if_stopped).Cancel();
  updates_.erase(std::ranges::find(updates_, update));
  return account_for(response);
}

// For an update that has just been made or taken back. False if that leaves too large an error.
bool Covariance::account_for(const Response& response) {
  // Beyond this, the solver's errors outweigh what is left of the numbers next to the update.
  constexpr double kMostKnownShrinkage = 100;
  const Update& update = response.update;
  const double scale = response.scale();
  const double gain = scale * response.square;
  const double trace_without = response.is_made ? trace_ : trace_ + gain;
  error_ += is_direct_ ? setting_.pencil.rounding() * response.shrinkage * trace_without
                       : kSolveError * gain;
  trace_ = response.is_made ? trace_ - gain : trace_without;
  if (const bool is_sound = response.resistance >= 0 && error_ <= most_error_ * trace_; !is_sound)
    return false;

  const double signed_scale = response.is_made ? -scale : scale;
  for (std::size_t candidate = 0; candidate < resistances_.size(); ++candidate) {
    const double drop = response.first[candidate];
    resistances_[candidate] += signed_scale * drop * drop;
    squares_[candidate] += signed_scale * drop * (2 * response.second[candidate] - gain * drop);
  }
  if (!is_direct_ && response.shrinkage > kMostKnownShrinkage)
    is_known_.assign(is_known_.size(), false);
  if (!update.is_link() && update.is_at(comm().rank())) {
    const double left = response.is_made ? scale / update.weight : 1;
    set(update.node.index, left * response.resistance, left * left * response.square);
  }
  has_fresh_estimates_ = false;
  if (probes_ && response.is_made) probes_->add(update, response.first, scale);
  if (probes_ && !response.is_made) probes_->remove(response.first, scale);
  return true;
}

}  // namespace groundwire::objective
