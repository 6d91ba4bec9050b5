#include "objective/worst_outage/worst_outage.hpp"

#include <algorithm>
#include <cmath>

#include "objective/lowest/lowest_eigenvalue.hpp"
#include "objective/worst_outage/outage_model.hpp"

namespace groundwire::objective {

WorstOutage::WorstOutage(std::unique_ptr<Objective> lambda, const Rules& rules)
    : Objective(lambda->graph(), lambda->settings().options, lambda->tuning()),
      lambda_(std::move(lambda)),
      lowest_(dynamic_cast<LowestEigenvalue*>(lambda_.get())),
      rules_(rules),
      ranker_(*lambda_, {.moves_pin = rules.moves_pin}) {
  // Without its guard, this poll stays for good.
  lambda_->polling([this](std::string_view phase) { poll(phase); }).Cancel();
  settings_.profile = lambda_->settings().profile;
  lambda_->assign({});
  if (lowest_ == nullptr && lambda_->floating() > 0) {
    fail(ErrorKind::usage,
         "with --directed, worst-outage needs grounded nodes that reach all followers; ground "
         "some, or say --reached-only");
  }
  if (!ranker_.can_prove()) {
    fail(ErrorKind::usage,
         "this network is too {} to test all its outages for each design; list up to 64 circuits "
         "with --outage-edges, such as those that the command outages finds",
         lowest_ != nullptr ? "densely meshed" : "large");
  }
  std::vector<Contingency> bridges = gather_bridges(graph());
  if (lowest_ == nullptr) {
    bridging_arcs_ = std::move(bridges);
  } else if (!bridges.empty() || lambda_->floating() > 0) {
    backups_.emplace(graph(), ranker_);
  }
  find_cuts();
}

void WorstOutage::assign(std::span<const Change> changes) {
  if (!ranker_.assign(matrix::updates_of(changes))) return;
  known_.reset();
  find_cuts();
}

void WorstOutage::find_cuts() {
  exposed_.reset();
  floating_parts_ = graph().floating() > 0 ? ranker_.lambda().floating() : 0;
  if (floating_parts_ > 0) return;
  if (backups_) {
    backups_->follow();
    exposed_ = backups_->exposed();
  }
  // A move that backs up a small cut may back up the larger ones around it too.
  const auto arc = std::ranges::find_if(bridging_arcs_, [&](const Contingency& bridge) {
    return ranker_.lambda(bridge).floating() > 0;
  });
  if (arc != bridging_arcs_.end()) exposed_ = *arc;
}

double WorstOutage::value(double epsilon) {
  if (floating() > 0) return 0;
  if (known_ && known_->epsilon <= epsilon) return known_->value;
  if (std::isinf(epsilon)) return ranker_.lambda().value(epsilon);
  known_.reset();
  if (!ranker_.rank(1, epsilon)) {
    fail(ErrorKind::no_convergence,
         "rounding errors hide which outage is the worst; use more moderate weights, or list up to "
         "64 circuits with --outage-edges");
  }
  const std::vector<Contingency>& solved = ranker_.solved();
  known_ = {solved.empty() ? ranker_.lambda().value(epsilon) : solved.front().lambda, epsilon};
  return known_->value;
}

std::optional<Contingency> WorstOutage::worst(double epsilon) {
  if (floating() > 0) return exposed_;
  value(epsilon);
  if (ranker_.solved().empty()) return std::nullopt;
  return ranker_.solved().front();
}

std::vector<Contingency> WorstOutage::likely_worst(GlobalIndex count) {
  if (value(step_epsilon()) == 0) return {};
  std::vector<Contingency> outages = ranker_.likely_worst(count);
  for (const Contingency& outage : outages) {
    if (outage.is_move) continue;
    std::erase_if(watched_, [&](const Contingency& other) { return other.place == outage.place; });
    watched_.push_front(outage);
  }
  watched_.resize(std::min(watched_.size(), kMostWatched));
  return outages;
}

Values WorstOutage::floating_nodes() {
  return backups_ && exposed_ ? backups_->groups() : ranker_.lambda(exposed_).floating_nodes();
}

// In a unit that is the same for all outages.
Values WorstOutage::scores_after(const std::optional<Contingency>& outage,
                                 const Candidates& candidates) {
  Values scores = ranker_.lambda(outage).scores(candidates);
  const double norm =
      lowest_ != nullptr ? lowest_->pencil().norm_squared(lowest_->eigenpair().vector) : 1;
  for (double& score : scores) score /= norm;
  return scores;
}

// A move for the worst outage alone would be wasted where the next is nearly as bad. So the scores
// are those of a soft minimum over the worst few.
Values WorstOutage::scores(const Candidates& candidates) {
  constexpr double kHardness = 16;
  if (backups_ && exposed_) {
    Values scores = backups_->scores(candidates, rules_.minds_costs);
    const Values gains = ranker_.lambda().scores(candidates);
    const double most = linalg::largest_entry(comm(), gains);
    for (LocalIndex candidate = 0; most > 0 && candidate < scores.size(); ++candidate)
      scores[candidate] *= 1 + gains[candidate] / most;
    return scores;
  }
  if (backups_ && floating_parts_ > 0) {
    Values scores = ranker_.lambda().scores(candidates);
    backups_->prefer_dead_ends(candidates, scores);
    return scores;
  }
  const std::vector<Contingency> outages = likely_worst(is_large() ? 3 : 6);
  if (outages.empty()) return ranker_.lambda(exposed_).scores(candidates);
  Values scores(candidates.size());
  for (const Contingency& outage : outages) {
    const Values gains = scores_after(outage, candidates);
    add_scaled(scores, std::pow(outages.front().lambda / lambda_->value(step_epsilon()), kHardness),
               gains);
  }
  return scores;
}

// After the outage of a new edge, the plane without changes is one of λ itself.
Tangent WorstOutage::tangent(const Candidates& candidates) {
  return ranker_.lambda(worst(step_epsilon())).tangent(candidates);
}

std::string WorstOutage::refuse(const Candidates& candidates) const {
  std::string refusal = lambda_->refuse(candidates);
  if (!refusal.empty() || bridging_arcs_.empty() || !candidates.has_links()) return refusal;
  return "with --directed, only arcs from grounded nodes back up the bridges of --outage-edges; "
         "use --candidates in place of --candidate-edges, or leave the bridges out";
}

// The model's work grows as the cube of the number of moves.
bool WorstOutage::has_model(const Selection& selection) const {
  constexpr GlobalIndex kMostMoves = 500;
  return lowest_ != nullptr && selection.limits().moves <= kMostMoves;
}

std::optional<Effort> WorstOutage::effort(const Selection& empty) {
  if (!has_model(empty)) return std::nullopt;
  // A swap of the only leader goes by a network without ground, of which the model knows nothing.
  constexpr GlobalIndex kMostFollowersForGreedy = 500;
  const bool tries_greedy = empty.limits().moves == 1 && graph().floating() > 0 &&
                            !empty.candidates().has_links() &&
                            graph().followers() <= kMostFollowersForGreedy;
  if (!empty.is_priced())
    return Effort{.tries_greedy = tries_greedy, .sweep_kinds = {{.width = 1}, {.width = 2}}};
  return Effort{.tries_greedy = tries_greedy,
                .sweep_kinds = {{1, true}, {2, false}, {1, false}, {3, true}, {2, true}}};
}

std::unique_ptr<Surrogate> WorstOutage::surrogate(const Selection& empty, double value,
                                                  Start /*start*/) {
  if (!has_model(empty)) return nullptr;
  return std::make_unique<OutageModel>(*this, *lowest_, empty, value);
}

std::unique_ptr<ReducedModel> WorstOutage::reduced_model(const Selection& selection,
                                                         const Design& start) {
  if (!has_model(selection)) return nullptr;
  return std::make_unique<OutageModel>(*this, *lowest_, selection, start.value);
}

// If each new edge can fail, a design does no better than λ does with one edge fewer. That matters
// only where they are few.
void WorstOutage::bound_by_fewer_edges(const Selection& empty, const Design& known, double enough,
                                       moves::UpperBounds& bounds) {
  constexpr GlobalIndex kFewEdges = 10;
  const Candidates& candidates = empty.candidates();
  const GlobalIndex most = empty.limits().moves;
  if (most == 0 || most > kFewEdges || empty.limits().budget || lowest_ == nullptr ||
      rules_.moves_pin || candidates.are(Question::leaders) || graph().circuits()->new_edges)
    return;
  moves::UpperBounds fewer(most - 1, {});
  ranker_.lambda().accelerators().tighten(Selection(candidates, {most - 1}), known, enough, fewer);
  // A design's own value errs upwards by up to the final ε, and should not seem to exceed this.
  for (GlobalIndex count = 1; count <= most; ++count)
    bounds.record(count, fewer.at(count - 1) * (1 + final_epsilon()));
}

// No design does better than it does after any one outage, so λ's own bounds hold for each circuit.
// The tangents go on to mix several.
bool WorstOutage::tighten(const Selection& empty, const Design& known, double enough,
                          moves::UpperBounds& bounds) {
  // With a bound so near to the design, further outages are not worth their time.
  constexpr double kNotWorthMore = 1.025;
  assign(known.changes());
  std::vector<std::optional<Contingency>> outages;
  for (const Contingency& outage : likely_worst(3)) {
    if (!outage.is_move) outages.emplace_back(outage);
  }
  // An outage can raise the λ of a directed graph.
  const bool has_circuits = comm().any(!graph().circuits()->own.empty());
  if (outages.empty() && (lowest_ != nullptr || !has_circuits)) outages.emplace_back();
  assign({});
  ranker_.lambda().value(step_epsilon());  // λ's bounds start from this eigenvector.
  bound_by_fewer_edges(empty, known, enough, bounds);
  return std::ranges::any_of(outages, [&](const std::optional<Contingency>& outage) {
    ranker_.lambda(outage).accelerators().tighten(empty, known, enough, bounds);
    return bounds.at(empty.limits().moves) <= std::max(enough, kNotWorthMore * known.value);
  });
}

}  // namespace groundwire::objective
