#include "objective/trace/coherence.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "objective/trace/by_covariance.hpp"

namespace groundwire::objective {
namespace {

using matrix::Update;

// The trace is 0 once all nodes with a mass lead, and the methods need a finite value.
double value_of(double trace) {
  constexpr double kLeastTrace = 1e-150;
  return 1 / std::max(trace, kLeastTrace);
}

// The value after a move that joins the one floating part C, from the covariance with its anchor.
// All of C then moves with the new edge, so the trace gains 1ᵀW1·(1/w + vᵀGv) ∓ 2vᵀGW1.
struct Joining {
  Joining(Covariance& covariance, const Weighting& weighting, const Candidates& candidates,
          Values part)
      : mass(weighting.square(part)),
        potentials(covariance.solve(weighting.times(part))),
        sides(std::move(part)) {
    candidates.project(sides);
  }

  [[nodiscard]] double value(const Covariance& covariance, LocalIndex candidate,
                             double weight) const {
    if (sides[candidate] == 0) return 0;
    return value_of(covariance.trace() - 2 * sides[candidate] * potentials[candidate] +
                    mass * (1 / weight + covariance.resistances()[candidate]));
  }

  double mass;
  Values potentials;
  Values sides;
};

// The part by which a move raises the value. Unlike its gain, that tells moves apart which each
// take nearly all of the trace away. Estimates are too rough for it.
double rise_by(const Covariance& covariance, LocalIndex candidate, double weight) {
  const double gain = covariance.gain(candidate, weight);
  if (!covariance.is_direct() || gain == 0) return gain;
  return gain / std::max(covariance.trace() - gain, covariance.error());
}

// Lowers the merits that are only estimates below the best of the others.
void demote_estimates(const Covariance& covariance, const Selection& selection, Values& merits) {
  constexpr double kBelow = 0.99;
  double known = 0;
  double estimated = 0;
  for (LocalIndex candidate = 0; candidate < merits.size(); ++candidate) {
    double& best = covariance.is_known(candidate) ? known : estimated;
    if (selection.room(candidate) > 0) best = std::max(best, merits[candidate]);
  }
  known = selection.comm().max(known);
  estimated = selection.comm().max(estimated);
  for (LocalIndex candidate = 0; known > 0 && estimated > known && candidate < merits.size();
       ++candidate) {
    if (!covariance.is_known(candidate)) merits[candidate] *= kBelow * known / estimated;
  }
}

}  // namespace

Coherence::Coherence(const graph::GroundedGraph& graph, linalg::SolverOptions options,
                     const Tuning& tuning, GlobalIndex expected_moves)
    : Objective(graph, std::move(options), tuning),
      expected_moves_(expected_moves),
      pencil_(graph),
      weighting_(pencil_, /*is_centred=*/false),
      orderings_(std::in_place, pencil_, settings_, expected_moves),
      floating_(pencil_.floating()),
      accelerators_(std::make_unique<AcceleratorsByCovariance>(*this)) {}

void Coherence::expect(const Candidates& candidates) {
  covariance_.reset();
  if (graph().grounded().empty() && graph().pinned().empty() &&
      !candidates.are(Question::leaders)) {
    // A single mass is its own centre, so every design would have the trace 0.
    if (pencil_.eigenvalues() < 2) {
      fail(ErrorKind::usage, "without grounded nodes the trace needs at least two nodes{}",
           graph().has_masses() ? " whose masses are not 0" : "");
    }
    weighting_ = Weighting(pencil_, /*is_centred=*/true);
    lasting_anchor_ = anchor_among(pencil_.ones());
  }
  lines_ = candidates.has_lines() ? &candidates : nullptr;
  // With a place for each link in the factor, selected inversion measures them all.
  links_.clear();
  for (LocalIndex line = candidates.first_line(); line < candidates.size(); ++line) {
    if (candidates.ends(line)[1] != kNoIndex) links_.push_back(candidates.move(line));
  }
  const GlobalIndex most_links = tuning().most_any_edge_nodes * tuning().most_any_edge_nodes / 2;
  links_ = !candidates.are_sampled() && comm().sum(std::ssize(links_)) <= most_links
               ? comm().gather_everywhere(links_)
               : std::vector<Update>();
  order_anew();
  assign(changes_);
}

void Coherence::order_anew() {
  orderings_.emplace(pencil_, settings_, expected_moves_);
  orderings_->make_room_for(links_);
}

void Coherence::make_room_for(std::span<const Update> moves) {
  std::vector<Update> all = links_;
  all.insert(all.end(), moves.begin(), moves.end());
  orderings_->make_room_for(std::move(all));
}

// A heavy and well connected node is near the centre, so little cancels when it is let go.
Update Coherence::anchor_among(const Values& nodes) const {
  parallel::Scored best;
  for (LocalIndex node = 0; node < nodes.size(); ++node) {
    const parallel::Scored rival{pencil_.mass(node) * pencil_.diagonal()[node],
                                 graph().graph().keys()[node],
                                 {comm().rank(), node}};
    if (nodes[node] != 0 && rival.beats(best)) best = rival;
  }
  return {.node = parallel::argmax(comm(), best).address, .weight = linalg::kInfinity};
}

// The work waits until a value is asked for, so a design on the way to another costs nothing.
void Coherence::assign(std::span<const Change> changes) {
  changes_ = std::vector(changes.begin(), changes.end());
  std::vector<Change> weights;
  updates_.clear();
  if (lasting_anchor_) updates_.push_back(*lasting_anchor_);
  for (const Change& change : changes_) {
    if (change.kind == Change::Kind::set) {
      weights.push_back(change);
    } else if (change.node.index != kNoIndex && change.weight > 0) {
      updates_.push_back(change.oriented());
    }
  }
  if (!pencil_.assign(weights)) covariance_.reset();
  floating_ = pencil_.floating();
  for (const Update& update : updates_) floating_.apply(update);
  is_up_to_date_ = false;
}

// Whether it solves a system within about the iterations that Jacobi needs on an expander.
bool Coherence::converges_quickly(linalg::Inverse& inverse) {
  struct TooSlow {};
  int polls = 0;
  const auto counting = polling([&, outer = settings_.poll](std::string_view phase) {
    outer(phase);
    if (++polls > 2 * tuning().expander_iterations) throw TooSlow();
  });
  try {
    std::ignore = inverse.solve(pencil_.random_vector());
    return true;
  } catch (const TooSlow&) {
    return false;
  }
}

linalg::Inverse Coherence::invert(std::span<const Update> updates) {
  // No eigensolver has told the profile whether the core is an expander, so that is tried first.
  std::optional<bool>& is_expander = settings_.profile.is_expander;
  for (;;) {
    if (!has_tried_expander_) is_expander = graph().edges() >= tuning().least_expander_nonzeros;
    linalg::Inverse inverse = orderings_->inverse(updates, 0, Covariance::kTolerance);
    if (inverse.is_direct()) return inverse;
    if (!links_.empty()) {
      // Without a place for all those links the core may be small enough.
      links_.clear();
      order_anew();
      continue;
    }
    const bool suits = has_tried_expander_ || is_expander == false || converges_quickly(inverse);
    has_tried_expander_ = true;
    if (suits) return inverse;
    is_expander = false;
  }
}

Covariance& Coherence::covariance() {
  if (is_up_to_date_) return *covariance_;
  std::vector<Update> wanted = updates_;
  if (floating() > 0) wanted.push_back(anchor_among(floating_nodes()));
  if (!covariance_ || !covariance_->follow(wanted)) {
    covariance_.reset();
    linalg::Inverse inverse = invert(wanted);
    covariance_.emplace(
        Covariance::Setting{pencil_, weighting_, *orderings_, settings_, lines_, links_},
        std::move(inverse), std::move(wanted));
    core_nodes_ = covariance_->core_nodes();
  }
  is_up_to_date_ = true;
  return *covariance_;
}

Covariance& Coherence::fresh_covariance() {
  covariance_.reset();
  is_up_to_date_ = false;
  return covariance();
}

double Coherence::value(double epsilon) {
  if (floating() > 0) return 0;
  if (std::isinf(epsilon) && !is_up_to_date_) {
    const Values least = local_variances();
    return value_of(comm().sum(std::reduce(least.begin(), least.end())));
  }
  const Covariance& known = covariance();
  if (!known.is_direct() && known.trace() > 0) {
    const double least = std::max(known.trace() - known.error(), final_epsilon() * known.trace());
    sampling_error_ = std::max(sampling_error_, known.error() / least);
  }
  return value_of(known.trace());
}

// By Cauchy and Schwarz, bᵀGb ≥ bᵢ²/Aᵢᵢ for the b that compares node i with the centre.
Values Coherence::local_masses() const {
  Values masses = weighting_.masses();
  for (double& mass : masses) {
    if (weighting_.is_centred()) mass *= std::pow(1 - mass / weighting_.total_mass(), 2);
  }
  return masses;
}

// Lower bounds, which need no solve.
Values Coherence::local_variances() const {
  matrix::Pencil changed(graph());
  changed.assign(changes_);
  Values variances = local_masses();
  for (LocalIndex node = 0; node < variances.size(); ++node) {
    const double degree = changed.diagonal()[node];
    variances[node] = degree > 0 ? variances[node] / degree : 0;
  }
  return variances;
}

// The conductance of a move in series with its ends' own edges. It ranks the moves while several
// parts float, when none of them alone makes the trace finite.
Values Coherence::strengths(const Candidates& candidates) const {
  const Values degrees = candidates.at_ends(pencil_.diagonal());
  const auto resistance_at = [&](LocalIndex end) {
    return end != kNoIndex && degrees[end] > 0 ? 1 / degrees[end] : 0;
  };
  Values strengths(candidates.size());
  for (LocalIndex candidate = 0; candidate < strengths.size(); ++candidate) {
    const auto [end, far_end] = candidates.ends(candidate);
    strengths[candidate] =
        value_of(1 / candidates.weight(candidate) + resistance_at(end) + resistance_at(far_end));
  }
  return strengths;
}

// So many of the best estimates are tried for one move, by a solve each.
int Coherence::affordable_trials(const Candidates& candidates) const {
  constexpr int kCheapTrials = 100;
  constexpr int kDearTrials = 4;
  // The move that joins a part matters far more than any later one.
  constexpr int kMoreForJoining = 3;
  const int times = floating() > 0 ? kMoreForJoining : 1;
  if (is_large() || candidates.are_sampled()) return times * kDearTrials;
  return times * (covariance_->is_direct() ? kCheapTrials : tuning().most_iterative_trials);
}

Values Coherence::merits(const Selection& selection, bool minds_prices) {
  const Candidates& candidates = selection.candidates();
  if (candidates.has_lines() && &candidates != lines_) expect(candidates);
  const auto price = [&](LocalIndex candidate) {
    return minds_prices ? selection.price(candidate) : 1;
  };
  if (floating() > 1) {
    Values merits = strengths(candidates);
    for (LocalIndex candidate = 0; candidate < merits.size(); ++candidate)
      merits[candidate] /= price(candidate);
    return merits;
  }
  Covariance& known = covariance();
  known.estimate();
  std::optional<Joining> joining;
  if (floating() == 1) joining.emplace(known, weighting_, candidates, floating_nodes());
  const auto merit = [&](LocalIndex candidate) {
    const double weight = candidates.weight(candidate);
    return (joining ? joining->value(known, candidate, weight)
                    : rise_by(known, candidate, weight)) /
           price(candidate);
  };
  // An estimate may well be too low by this factor.
  constexpr double kBenefitOfDoubt = 2;
  const auto hope = [&](LocalIndex candidate) {
    return merit(candidate) * (known.is_known(candidate) ? 1 : kBenefitOfDoubt);
  };
  const bool tries = !known.is_exact() && !selection.is_exhausted();
  const int trials = affordable_trials(candidates);
  for (int trial = 0; tries && trial < trials && known.learn(selection.highest(hope));) ++trial;
  Values merits(candidates.size());
  for (LocalIndex candidate = candidates.first(); candidate < merits.size(); ++candidate)
    merits[candidate] = merit(candidate);
  if (tries) demote_estimates(known, selection, merits);
  return merits;
}

Values Coherence::scores(const Candidates& candidates) {
  return merits(Selection(candidates, {}), /*minds_prices=*/false);
}

// No more than the sum of w·vᵀGWGv over the present changes.
double Coherence::rise_of_changes(const Covariance& known) const {
  double rise = 0;
  const auto add = [&](LocalIndex candidate, double weight) {
    const double error = known.error() * (1 + weight * known.resistances()[candidate]);
    rise += std::max(0.0, weight * known.squares()[candidate] - error);
  };
  std::map<std::pair<Address, Address>, double> links;
  for (const Update& update : updates_) {
    if (update.is_link()) {
      links[{update.node, update.other}] += update.weight;
    } else if (update.is_at(comm().rank()) && !update.grounds()) {
      add(update.node.index, update.weight);
    }
  }
  if (lines_ == nullptr) return comm().sum(rise);
  // Two ranks may list the same pair, so the first place in the list of all counts.
  LocalIndex line = lines_->first_line();
  for (const Update& listed : links_) {
    const auto made = links.extract(std::minmax(listed.node, listed.other));
    if (listed.node.rank != comm().rank()) continue;
    while (lines_->ends(line)[1] == kNoIndex) ++line;
    if (made) add(line, made.mapped());
    ++line;
  }
  return comm().sum(rise);
}

// The slope of 1/trace in a weight is vᵀGWGv/trace². A leader has no weight to take a slope in, but
// leaders together never gain more than each does alone.
Tangent Coherence::tangent(const Candidates& candidates) {
  Tangent plane{.rises = Values(candidates.size())};
  if (floating() > 0) return plane;
  if (candidates.has_lines() && &candidates != lines_) expect(candidates);
  const Covariance& known = covariance();
  const double least_trace = known.trace() - known.error();
  if (!known.is_direct() || (candidates.has_links() && !known.is_exact()) || least_trace <= 0)
    return plane;
  plane.height = 1 / least_trace;
  if (candidates.ground_nodes()) {
    plane.bend = least_trace;
  } else {
    plane.height_without_changes =
        plane.height - rise_of_changes(known) / std::pow(known.trace() + known.error(), 2);
  }
  const Values resistances = candidates.at_ends(
      {known.resistances().begin(), known.resistances().begin() + candidates.first_line()});
  for (LocalIndex candidate = candidates.first(); candidate < candidates.size(); ++candidate) {
    const double weight = candidates.weight(candidate);
    const auto [end, far_end] = candidates.ends(candidate);
    // A link's square is a difference, which keeps the rounding errors of its ends.
    const double at_ends = resistances[end] + (far_end == kNoIndex ? 0 : resistances[far_end]);
    const double fall = candidates.ground_nodes()
                            ? known.gain(candidate, weight)
                            : weight * (known.squares()[candidate] + 2 * known.error() * at_ends);
    plane.rises[candidate] = (std::max(0.0, fall) + known.error()) * plane.height * plane.height;
  }
  return plane;
}

// An entry is the follower's standard deviation, so its square is its share of the trace.
std::vector<FollowerValue> Coherence::follower_values(double epsilon) {
  const bool is_solved = floating() == 0 && (is_up_to_date_ || std::isfinite(epsilon));
  Values variances = floating_nodes();
  if (floating() == 0) variances = is_solved ? covariance().variances() : local_variances();
  const double sum = comm().sum(std::reduce(variances.begin(), variances.end()));
  std::vector<bool> leads(variances.size());
  for (const Change& change : changes_) {
    if (change.grounds() && change.is_at(comm().rank())) leads[change.node.index] = true;
  }
  std::vector<FollowerValue> values;
  for (LocalIndex node = 0; node < variances.size(); ++node) {
    if (!pencil_.is_follower(node) || leads[node]) continue;
    values.push_back({node, sum > 0 ? std::sqrt(variances[node] / sum) : 0,
                      is_solved && !lasting_anchor_ ? covariance_->gain(node, 1) : 0});
  }
  return values;
}

}  // namespace groundwire::objective
