#include "objective/worst_outage/ranker.hpp"

#include <algorithm>
#include <cmath>

#include "objective/lowest/lowest_eigenvalue.hpp"
#include "parallel/phase.hpp"

namespace groundwire::objective {
namespace {

std::unique_ptr<Screen> make_screen(Objective& lambda) {
  auto* const lowest = dynamic_cast<LowestEigenvalue*>(&lambda);
  return lowest != nullptr ? make_edge_screen(*lowest) : make_arc_screen(lambda);
}

// Ties go by the labels, so that they do not depend on the partition.
auto tie_of(const Contingency& outage) {
  return std::tuple(outage.is_move ? outage.place.index + 1 : 0, outage.circuit.source.key,
                    outage.circuit.target.key, -outage.circuit.weight);
}

// A load that is no number fails too.
bool fails_test(double load) { return !(load < 1); }

}  // namespace

Contingency Contingency::of(const graph::GroundedGraph& grounded, LocalIndex place) {
  const graph::Circuit& circuit = grounded.circuits()->own[place];
  return {.place = {grounded.comm().rank(), place},
          .circuit = grounded.circuits()->edge(grounded.graph(), circuit),
          .rest = circuit.rest};
}

OutageRanker::OutageRanker(Objective& lambda, const Rules& rules)
    : lambda_(lambda),
      rules_(rules),
      circuits_(lambda.graph().circuits()->own),
      screen_(make_screen(lambda)) {}

bool OutageRanker::assign(std::vector<matrix::Update> moves) {
  if (moves == moves_) return false;
  moves_ = std::move(moves);
  solved_.clear();
  unshifted_loads_.reset();
  return true;
}

bool OutageRanker::can_fail(const matrix::Update& move) const {
  if (!move.is_link() && (rules_.moves_pin || move.grounds() || move.node.index == kNoIndex))
    return false;
  const graph::GroundedGraph& grounded = lambda_.graph();
  const auto is_it = [&](const graph::NewEdge& edge) {
    const matrix::Update listed =
        grounded.is_grounded(edge.source.key)
            ? matrix::Update{.node = edge.target.address, .weight = edge.weight}
            : matrix::Update{edge.source.address, edge.target.address, edge.weight};
    return grounded.graph().is_directed() ? listed == move : listed.oriented() == move.oriented();
  };
  const auto& listed = grounded.circuits()->new_edges;
  return !listed || std::ranges::any_of(*listed, is_it);
}

std::vector<Change> OutageRanker::changes(const std::optional<Contingency>& outage) const {
  std::vector<Change> changes;
  changes.reserve(moves_.size() + 1);
  for (const matrix::Update& move : moves_) changes.push_back({move});
  if (outage && outage->is_move) {
    changes.erase(changes.begin() + outage->place.index);
  } else if (outage) {
    const graph::NewEdge& edge = outage->circuit;
    changes.push_back(
        {{edge.source.address, edge.target.address, outage->rest}, Change::Kind::set});
  }
  return changes;
}

Objective& OutageRanker::lambda(const std::optional<Contingency>& outage) {
  lambda_.assign(changes(outage));
  return lambda_;
}

// A few seconds' work on a small graph, and a short list on any.
GlobalIndex OutageRanker::affordable_solves() const {
  constexpr GlobalIndex kShortList = 64;
  constexpr GlobalIndex kEntries = 5'000'000;
  constexpr GlobalIndex kEntriesToStart = 1000;
  const graph::GroundedGraph& grounded = lambda_.graph();
  return std::max(kShortList, kEntries / (kEntriesToStart + grounded.nodes() + grounded.edges()));
}

bool OutageRanker::can_prove() {
  return comm().sum(std::ssize(circuits_)) <= affordable_solves() || screen_->can_test();
}

void OutageRanker::open_all() {
  solved_.clear();
  loads_.reset();
  is_unsolved_.clear();
  for (const graph::Circuit& circuit : circuits_)
    is_unsolved_.push_back(!rules_.skips_bridges || circuit.cut_off == 0);
  for (const matrix::Update& move : moves_)
    is_unsolved_.push_back(comm().is_root() && can_fail(move));
  unsolved_ = comm().sum(std::ranges::count(is_unsolved_, true));
}

// Of the unsolved outages, those with the highest priorities. One of −∞ is never picked.
std::vector<Contingency> OutageRanker::pick(GlobalIndex count, const Values& priorities) const {
  struct Pick {
    Contingency outage;
    double priority;
  };
  const auto keep_best = [&](std::vector<Pick>& picks) {
    const auto kept = picks.begin() + std::min(count, std::ssize(picks));
    std::ranges::partial_sort(picks, kept, {}, [](const Pick& pick) {
      return std::pair(-pick.priority, tie_of(pick.outage));
    });
    picks.erase(kept, picks.end());
  };
  if (count <= 0) return {};
  std::vector<Pick> picks;
  double least = std::numeric_limits<double>::lowest();
  for (LocalIndex place = 0; place < is_unsolved_.size(); ++place) {
    // What is no number goes first.
    const double priority = std::fmin(priorities[place], linalg::kInfinity);
    if (!is_unsolved_[place] || priority < least) continue;
    const auto move = static_cast<LocalIndex>(place - circuits_.size());
    picks.push_back({place < circuits_.size() ? Contingency::of(lambda_.graph(), place)
                                              : Contingency{{0, move}, /*is_move=*/true},
                     priority});
    if (std::ssize(picks) / 2 < count) continue;
    keep_best(picks);
    least = picks.back().priority;
  }
  picks = comm().gather_everywhere(picks);
  keep_best(picks);
  std::vector<Contingency> outages(picks.size());
  std::ranges::transform(picks, outages.begin(), &Pick::outage);
  return outages;
}

void OutageRanker::solve(const std::vector<Contingency>& outages, double epsilon) {
  const parallel::LoggedPhase phase("GwOutage");
  for (Contingency outage : outages) {
    lambda_.poll("solving the worst outages");
    outage.lambda = lambda(outage).value(epsilon);
    const auto order = [](const Contingency& solved) {
      return std::pair(solved.lambda, tie_of(solved));
    };
    solved_.insert(std::ranges::upper_bound(solved_, order(outage), {}, order), outage);
    --unsolved_;
    if (outage.place.rank == comm().rank())
      is_unsolved_[outage.place.index + (outage.is_move ? circuits_.size() : 0)] = false;
  }
  const auto worst = std::ranges::find(solved_, false, &Contingency::is_move);
  if (worst != solved_.end()) last_worst_ = *worst;
}

Values OutageRanker::harms() {
  lambda();
  return screen_->harms(moves_);
}

// An edge on a long ring has a load near 1 at any σ. What tells how soon a load reaches 1 is the
// part of the way there that it has come since σ = 0.
Values OutageRanker::urgencies() {
  constexpr double kLeastWay = 1e-15;
  if (!unshifted_loads_) {
    lambda();
    unshifted_loads_ = screen_->loads(moves_, 0);
  }
  Values urgencies = loads_.value_or(Values());
  for (std::size_t place = 0; unshifted_loads_ && place < urgencies.size(); ++place) {
    const double start = (*unshifted_loads_)[place];
    urgencies[place] = (urgencies[place] - start) / std::max(kLeastWay, 1 - start);
  }
  return urgencies;
}

// Without a test there is a proof only by solving all.
bool OutageRanker::rank_untested(GlobalIndex count, double epsilon) {
  constexpr GlobalIndex kSpare = 10;
  const bool solves_all = unsolved_ <= affordable_solves() + std::ssize(moves_);
  solve(
      solves_all ? pick(unsolved_, Values(is_unsolved_.size())) : pick(count / 2 + kSpare, harms()),
      epsilon);
  return unsolved_ == 0;
}

bool OutageRanker::rank(GlobalIndex count, double epsilon) {
  // Rounding errors can make very many outages fail the test.
  constexpr GlobalIndex kMostSolvesForEach = 10;
  open_all();
  if (unsolved_ == 0) return true;
  solve(count == 1 && last_worst_ ? std::vector{*last_worst_} : pick(count, harms()), epsilon);
  for (double tested = -1; unsolved_ > 0;) {
    const double sigma = solved_[count - 1].lambda / (1 + epsilon);
    if (sigma != std::exchange(tested, sigma)) {
      lambda();
      loads_ = screen_->loads(moves_, sigma);
    }
    if (!loads_) return rank_untested(count, epsilon);
    std::vector<bool> is_suspect = is_unsolved_;
    for (std::size_t place = 0; place < is_suspect.size(); ++place)
      is_suspect[place] = is_suspect[place] && fails_test((*loads_)[place]);
    const GlobalIndex suspects = comm().sum(std::ranges::count(is_suspect, true));
    if (suspects == 0) break;
    if (std::ssize(solved_) > affordable_solves() + kMostSolvesForEach * count) return false;
    const GlobalIndex batch = (count + 1) / 2;
    Values priorities = suspects > batch ? urgencies() : Values(is_suspect.size());
    for (std::size_t place = 0; place < is_suspect.size(); ++place) {
      if (!is_suspect[place]) priorities[place] = -linalg::kInfinity;
    }
    solve(pick(batch, priorities), epsilon);
  }
  return true;
}

std::vector<Contingency> OutageRanker::likely_worst(GlobalIndex count) {
  std::vector<Contingency> outages(solved_.begin(),
                                   solved_.begin() + std::min(count, std::ssize(solved_)));
  if (!loads_ || unsolved_ == 0 || std::ssize(outages) == count) return outages;
  std::ranges::copy(pick(count - std::ssize(outages), urgencies()), std::back_inserter(outages));
  return outages;
}

}  // namespace groundwire::objective
