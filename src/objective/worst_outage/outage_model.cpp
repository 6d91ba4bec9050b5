#include "objective/worst_outage/outage_model.hpp"

#include <algorithm>
#include <cmath>

#include "objective/next_move.hpp"
#include "parallel/phase.hpp"

namespace groundwire::objective {
namespace {

// The shift makes the inverse regular where the graph floats, and is small against λ.
constexpr double kShiftPart = 0.05;
// The soft minimum's p is 2 to these powers, in turn. The soft ones find new kinds of designs, and
// the hard ones finish them.
constexpr std::array kDoublings = {5, 6, 4, 7, 5, 8, 6};

// Each member costs a solve.
std::size_t pool_size(const Objective& objective, const Selection& empty) {
  const GlobalIndex spare = objective.is_large() ? 100 : 400;
  return std::min(empty.count_choices(), empty.limits().moves + spare);
}

ReducedInverse reduce_inverse(WorstOutage& objective, LowestEigenvalue& lambda, double shift,
                              std::size_t members) {
  objective.ranker().lambda();
  return {lambda, shift, static_cast<Eigen::Index>(members + WorstOutage::kMostWatched),
          objective.is_large() ? 24 : 40};
}

// 1/w + R, with the resistance R of the ends' own edges.
Values find_least_resistances(const Candidates& candidates) {
  const Values diagonal = candidates.at_ends(matrix::Pencil(candidates.graph()).diagonal());
  Values resistances(candidates.size());
  for (LocalIndex candidate = 0; candidate < resistances.size(); ++candidate) {
    resistances[candidate] = 1 / candidates.weight(candidate);
    for (const LocalIndex end : candidates.ends(candidate))
      resistances[candidate] += end != kNoIndex && diagonal[end] > 0 ? 1 / diagonal[end] : 0;
  }
  return resistances;
}

}  // namespace

OutageModel::OutageModel(WorstOutage& objective, LowestEigenvalue& lambda,
                         const Selection& selection, double value)
    : objective_(objective),
      selection_(selection),
      empty_(selection.candidates(), selection.limits()),
      choices_(empty_.count_choices()),
      shift_(kShiftPart * value),
      pool_(pool_size(objective, empty_)),
      inverse_(reduce_inverse(objective, lambda, shift_, pool_.size())),
      impedances_(Eigen::VectorXd::Ones(inverse_.drops().rows())),
      can_fail_(Eigen::ArrayXd::Zero(impedances_.size())),
      least_resistances_(find_least_resistances(selection.candidates())),
      doublings_(kDoublings.front()) {
  watch();
  if (choices_ > std::ssize(pool_)) return;
  for (const moves::Choice& choice : empty_.gather_choices()) admit(choice.move);
}

// The terminal of a candidate. A new one takes the place of the member that was used longest ago.
Eigen::Index OutageModel::admit(const Move& move) {
  if (const auto known = terminals_.find(key_of(move)); known != terminals_.end()) {
    pool_[known->second].last_use = clock_;
    return known->second;
  }
  const Eigen::Index terminal =
      std::ranges::min_element(pool_, {}, &Member::last_use) - pool_.begin();
  evaluated_.clear();
  if (pool_[terminal].last_use >= 0) terminals_.erase(key_of(pool_[terminal].move));
  pool_[terminal] = {move, selection_.candidates().find(move), clock_};
  terminals_[key_of(move)] = terminal;
  impedances_[terminal] = 1 / move.weight;
  can_fail_[terminal] = objective_.ranker().can_fail(move) ? 1 : 0;
  inverse_.set_terminal(terminal, move);
  return terminal;
}

// Takes over the objective's watched circuits.
void OutageModel::watch() {
  const std::deque<Contingency>& wanted = objective_.watched();
  for (const Contingency& outage : wanted) {
    const graph::NewEdge& edge = outage.circuit;
    const graph::GroundedGraph& grounded = objective_.graph();
    if (std::ranges::count(watched_, outage.place) > 0 || grounded.is_grounded(edge.target.key))
      continue;
    auto place = std::ranges::find_if(watched_, [&](Address old) {
      return std::ranges::count(wanted, old, &Contingency::place) == 0;
    });
    if (place == watched_.end()) place = watched_.insert(place, outage.place);
    *place = outage.place;
    const Eigen::Index terminal = std::ssize(pool_) + (place - watched_.begin());
    evaluated_.clear();
    impedances_[terminal] = 1 / edge.weight;
    inverse_.set_terminal(terminal, grounded.is_grounded(edge.source.key)
                                        ? matrix::Update{edge.target.address}
                                        : matrix::Update{edge.target.address, edge.source.address});
  }
}

OutageModel::Terminals OutageModel::present() {
  ++clock_;
  // The moves that are in the pool are marked as used first, so that no other takes their places.
  for (const Move& move : selection_.taken()) {
    if (terminals_.contains(key_of(move))) admit(move);
  }
  Terminals design;
  for (const Move& move : selection_.taken()) design.push_back(admit(move));
  return design;
}

// Valid until the next call.
const SoftMinimum& OutageModel::evaluate(Terminals design) {
  constexpr std::size_t kMostRemembered = 32;
  std::ranges::sort(design);
  if (const auto known = evaluated_.find(design); known != evaluated_.end()) return known->second;
  if (evaluated_.size() == kMostRemembered) evaluated_.clear();
  Terminals failing(watched_.size());
  std::iota(failing.begin(), failing.end(), std::ssize(pool_));
  std::ranges::copy_if(design, std::back_inserter(failing),
                       [&](Eigen::Index terminal) { return can_fail_[terminal] > 0; });
  return evaluated_
      .try_emplace(design, inverse_, impedances_, design, std::move(failing), doublings_)
      .first->second;
}

// Gives the modes one step of inverse iteration for the design. False if they needed none.
bool OutageModel::sharpen(const Terminals& design) {
  constexpr Eigen::Index kIntactModes = 3;
  constexpr Eigen::Index kOutages = 6;
  constexpr double kLeastPart = 1e-2;
  const parallel::LoggedPhase phase("GwSharpen");
  if (inverse_.free_modes() < kIntactModes + kOutages) {
    const Eigen::Index kept = inverse_.modes() / 3;
    std::vector<Eigen::VectorXd> shapes;
    for (const SoftMinimum::Mode& mode : evaluate(design).modes(kept, kept, 0))
      shapes.push_back(mode.shape);
    inverse_.keep_modes(shapes);
    evaluated_.clear();
  }
  const SoftMinimum& model = evaluate(design);
  std::vector<ReducedInverse::Load> loads;
  for (const SoftMinimum::Mode& mode : model.modes(kIntactModes, kOutages, kLeastPart))
    loads.push_back(model.load_of(mode));
  bool has_grown = false;
  for (const ReducedInverse::Load& load : loads)
    has_grown = inverse_.add_mode(inverse_.respond(load)) || has_grown;
  if (has_grown) evaluated_.clear();
  return has_grown;
}

// Admits the candidates that look best for the design, by the drops of its modes along them.
void OutageModel::recruit(const Terminals& design) {
  constexpr double kLeastPart = 1e-2;
  const Candidates& candidates = selection_.candidates();
  if (choices_ <= std::ssize(pool_)) return;
  const parallel::LoggedPhase phase("GwRecruit");
  const SoftMinimum& model = evaluate(design);
  Values scores(candidates.size());
  for (const SoftMinimum::Mode& mode : model.modes(2, 6, kLeastPart)) {
    Values drops = inverse_.respond(model.load_of(mode));
    candidates.project(drops);
    for (LocalIndex candidate = 0; candidate < scores.size(); ++candidate)
      scores[candidate] += mode.term / mode.height * drops[candidate] * drops[candidate];
  }
  for (LocalIndex candidate = 0; candidate < scores.size(); ++candidate)
    scores[candidate] /= least_resistances_[candidate] * empty_.price(candidate);
  for (const Member& member : pool_) {
    if (member.candidate != kNoIndex) scores[member.candidate] = -1;
  }
  const GlobalIndex recruits =
      std::min<GlobalIndex>(objective_.is_large() ? 10 : 30,
                            std::min(choices_ - std::ssize(terminals_),
                                     std::ssize(pool_) - std::ssize(selection_.taken())));
  for (GlobalIndex recruit = 0; recruit < recruits; ++recruit) {
    const Move move = empty_.highest([&](LocalIndex candidate) { return scores[candidate]; });
    present();
    if (const LocalIndex candidate = pool_[admit(move)].candidate; candidate != kNoIndex)
      scores[candidate] = -1;
  }
}

// The pool gets candidates for the design as it is, and for a random part of it.
void OutageModel::steer() {
  const int rounds = steerings_ == 0 ? 4 : 1;
  doublings_ = kDoublings.at(steerings_++ % kDoublings.size());
  evaluated_.clear();
  for (int round = 0; round < rounds; ++round) {
    Terminals part = present();
    std::erase_if(part, [&](Eigen::Index /*terminal*/) { return random_() % 3 == 0; });
    for (const Terminals& design : {part, present()}) {
      sharpen(design);
      recruit(design);
    }
  }
  if (!selection_.candidates().has_links()) return;
  std::vector<matrix::Update> links;
  for (const Member& member : pool_) {
    if (member.move.is_link()) links.push_back(member.move);
  }
  objective_.make_room_for(links);
}

// The model is blind to bridges, which the objective follows at little cost.
bool OutageModel::is_cut() {
  objective_.assign(selection_.changes());
  return objective_.floating() > 0;
}

double OutageModel::merit() { return is_cut() ? 0 : comm().broadcast(evaluate(present()).merit()); }

std::vector<ReducedModel::Prospect> OutageModel::prospects() {
  std::vector<Prospect> prospects;
  if (is_cut()) {
    if (is_exhausted(objective_, selection_)) return {};
    const LocalIndex backup = selection_.candidates().find(most_promising(objective_, selection_));
    if (backup != kNoIndex) prospects.push_back({backup, 1});
    return prospects;
  }
  const Eigen::ArrayXd gains = evaluate(present()).gains(can_fail_);
  for (Eigen::Index terminal = 0; terminal < std::ssize(pool_); ++terminal) {
    const LocalIndex candidate = pool_[terminal].candidate;
    if (candidate != kNoIndex && selection_.room(candidate) > 0)
      prospects.push_back({candidate, gains[terminal] > 0 ? gains[terminal] : 0});
  }
  return prospects;
}

// The gains are only right to first order, so the best few are tried.
std::optional<Move> OutageModel::best_move(bool minds_prices) {
  constexpr std::ptrdiff_t kTrials = 3;
  struct Trial {
    Move move;
    double price;
    parallel::Scored promise;
  };
  const auto keep_best = [](std::vector<Trial>& trials) {
    const auto kept = trials.begin() + std::min(std::ssize(trials), std::ptrdiff_t{kTrials});
    std::ranges::partial_sort(trials, kept, &parallel::Scored::beats, &Trial::promise);
    trials.erase(kept, trials.end());
  };
  const Candidates& candidates = selection_.candidates();
  if (selection_.is_exhausted()) return std::nullopt;
  std::vector<Trial> trials;
  for (const auto& [candidate, gain] : prospects()) {
    const double price = minds_prices ? selection_.price(candidate) : 1;
    trials.push_back(
        {candidates.move(candidate), price, candidates.contestant(candidate, gain / price)});
  }
  keep_best(trials);
  trials = comm().gather_everywhere(trials);
  keep_best(trials);
  if (trials.empty()) return std::nullopt;
  if (trials.size() == 1) return trials.front().move;
  Terminals design = present();
  const double before = evaluate(design).merit();
  design.emplace_back();
  for (Trial& trial : trials) {
    design.back() = admit(trial.move);
    trial.promise.score = (evaluate(design).merit() - before) / trial.price;
  }
  return comm().broadcast(std::ranges::min(trials, &parallel::Scored::beats, &Trial::promise).move);
}

// Watches the outages that the objective finds worst, and gives the modes what those may add.
void OutageModel::learn() {
  constexpr GlobalIndex kLessons = 4;
  const std::vector<Contingency> outages = objective_.likely_worst(kLessons);
  watch();
  if (outages.empty()) return;
  const Terminals design = present();
  const Contingency& worst = outages.front();
  const auto place = std::ranges::find(watched_, worst.place);
  if (!worst.is_move && place == watched_.end()) return;
  const Eigen::Index terminal =
      worst.is_move ? design[worst.place.index] : std::ssize(pool_) + (place - watched_.begin());
  sharpen(design);
  if (inverse_.add_mode(inverse_.respond({{}, {{terminal, 1}}}))) evaluated_.clear();
  sharpen(design);
}

double OutageModel::estimate_value(double rival) {
  constexpr int kMostSharpenings = 4;
  // A smaller lead is not worth the objective's time.
  constexpr double kLeastEstimatedLead = 1e-4;
  if (is_cut()) return 0;
  const Terminals design = present();
  const auto estimate = [&] { return comm().broadcast(evaluate(design).least()) - shift_; };
  const auto seems_better = [&] { return estimate() > rival * (1 + kLeastEstimatedLead); };
  for (int round = 0; round < kMostSharpenings && seems_better() && sharpen(design); ++round) {
  }
  if (!seems_better()) return std::min(estimate(), rival);
  const double value = objective_.final_bracket().value;
  if (estimate() > value * (1 + 10 * kLeastEstimatedLead)) learn();
  return value;
}

// The operations that it takes to find one move, about.
double OutageModel::step_work() const {
  constexpr double kEigenproblems = 2e6;
  const auto moves = static_cast<double>(selection_.taken().size());
  return kEigenproblems + moves * (moves + 30) * (static_cast<double>(pool_.size()) + 8 * moves);
}

GlobalIndex OutageModel::affordable_sweeps() const {
  constexpr double kWork = 3e9;
  const double most = objective_.is_large() ? 6 : 35;
  const double sweep = step_work() * static_cast<double>(selection_.taken().size());
  return std::llround(std::clamp(kWork / sweep, 2.0, most));
}

ReducedModel::Schedule OutageModel::schedule() const {
  constexpr double kWork = 3e8;
  // A few candidates leave only a few designs.
  const auto choices = static_cast<double>(pool_.size() * selection_.taken().size());
  return {std::llround(std::min(kWork / step_work(), choices)) + 1, objective_.is_large() ? 3 : 10,
          4};
}

}  // namespace groundwire::objective
