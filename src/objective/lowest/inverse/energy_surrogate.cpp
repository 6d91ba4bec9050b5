// Refine's surrogate. Raising λ move by move is myopic, but lowering the energy bᵀGb of a vector b
// is smooth, and one linear solve tells what a move does to it. After each sweep a little of the
// eigenvector is blended into b. Once b is the eigenvector, the energy is 1/λ and the aims are one.
// With masses, G stands for M^½GM^½ and the eigenvector for M^½u.
#include <algorithm>
#include <cmath>

#include "objective/lowest/by_inverse.hpp"
#include "objective/lowest/inverse/resistances.hpp"
#include "objective/next_move.hpp"

namespace groundwire::objective {
namespace {

// Under prices, one dear move may do more than two or three cheap ones, or the other way round.
constexpr std::array kPricedSweeps = {SweepKind{1, false}, SweepKind{1, true},  SweepKind{2, false},
                                      SweepKind{2, true},  SweepKind{3, false}, SweepKind{3, true}};

// Enough to rank the candidates. The design's eigenvalue is found apart from this. Among hubs an
// edge changes little but a constant, so errors do not add up.
double solve_tolerance(const LowestEigenvalue& lowest, const Candidates& candidates) {
  return lowest.settings().profile.has_hubs && candidates.are_plain() ? 1e-2 : 1e-3;
}

// Keeps G finite while a component floats. It is so small that joining even a single node gains
// more than anything else.
double shift_for(const graph::GroundedGraph& graph, double lambda) {
  return graph.floating() == 0 ? 0 : 0.01 * lambda / static_cast<double>(graph.followers());
}

// On a large graph without hubs it starts among the core's nodes, which lie all over the graph and
// cost a small part of a full solve.
class EnergySurrogate final : public Surrogate {
 public:
  // b starts near the vector, or constant if there is none.
  EnergySurrogate(LowestEigenvalue& lowest, const Selection& selection, double lambda,
                  const std::optional<Values>& vector)
      : lowest_(lowest),
        selection_(selection),
        candidates_(selection.candidates()),
        sigma_(shift_for(lowest.graph(), lambda)),
        resistances_(lowest, selection, solve_tolerance(lowest, candidates_), sigma_),
        b_(candidates_.first_line()) {
    constexpr double kStartingPart = 0.8;
    for (LocalIndex node = 0; node < b_.size(); ++node)
      b_[node] = lowest.graph().is_follower(node) ? 1 : 0;
    b_ = weighted(std::move(b_));
    if (!vector && is_core_enough()) b_ = resistances_.narrow();
    normalise();
    if (vector) blend_in(weighted(*vector), kStartingPart);
    set_right_side();
  }

  void add(const Move& move) override {
    make_room(lowest_, selection_, move,
              [&](LocalIndex line) { return resistances_.gain(line) / selection_.price(line); });
    std::optional<Resistances::Trial> trial = std::exchange(last_trial_, {});
    resistances_.add(trial && trial->move == move ? std::move(*trial)
                                                  : resistances_.try_move(move));
  }
  void remove(const Move& move) override { resistances_.remove(move); }
  bool remove_if_rivalled(const Move& move) override {
    return resistances_.remove_if_rivalled(move);
  }

  // Where the resistances are only bounded, the seemingly best are tried until one stays so.
  std::optional<Move> best_move(bool minds_prices) override {
    constexpr int kMostDearTrials = 3;
    constexpr int kMostTrialsOfLines = 100;
    constexpr double kLeadWorthATrial = 0.03;
    if (selection_.is_exhausted()) return std::nullopt;
    const bool is_cheap = resistances_.is_direct() && !lowest_.is_large();
    const int trials = candidates_.has_lines() ? (is_cheap ? kMostTrialsOfLines : kMostDearTrials)
                       : resistances_.is_direct() ? 1
                                                  : kMostDearTrials;
    Move best;
    for (int trial = 0; trial < trials; ++trial) {
      const Move found = resistances_.best(minds_prices);
      if (found == best) break;
      if (trial > 0 && !has_uneven_candidates() &&
          resistances_.gain_of(found) < (1 + kLeadWorthATrial) * resistances_.gain_of(best))
        break;
      last_trial_ = resistances_.try_move(best = found);
    }
    return best;
  }

  double merit() override { return 1 / resistances_.energy(); }

  double estimate_value(double rival) override {
    // A rough vector mixes all the lowest modes, and so steers better than an exact one.
    constexpr double kSteeringTolerance = 0.1;
    // Designs of lines differ by far less than those at nodes.
    const double judging_tolerance = candidates_.has_lines() ? 1e-4 : 5e-3;
    const auto solve = [&](double tolerance) {
      Values start = b_;  // It is positive, so no block is missed.
      for (std::size_t node = 0; node < start.size(); ++node)
        start[node] += std::abs(eigenvector_[node]);
      return lowest_.largest_eigenpair(resistances_.as_operator(), std::move(start),
                                       {.basis = 6, .tolerance = tolerance});
    };
    Eigenpair rough = solve(kSteeringTolerance);
    eigenvector_ = std::move(rough.vector);
    const bool may_win = rough.lambda * (rival + sigma_) < 1;
    return 1 / (may_win ? solve(judging_tolerance).lambda : rough.lambda) - sigma_;
  }

  // A larger part would oscillate. A leader moves the eigenvector far more than an edge does, so
  // its parts soon shrink. A listed line moves it less. A large graph with hubs gets few sweeps, in
  // which b has to find many small branches.
  void steer() override {
    constexpr double kPart = 0.025;
    constexpr double kHaste = 2.2;
    const double for_leaders = kPart * std::max(0.2, 5.0 / (5 + steerings_++)) *
                               (lowest_.is_large() && has_hubs() ? kHaste : 1);
    const double for_edges = candidates_.are(Question::listed_edges) ? 6 * kPart : kPart;
    blend_in(eigenvector_, candidates_.ground_nodes() ? for_leaders : for_edges);
    set_right_side();
  }

  bool has_settled(double estimate) override {
    constexpr double kSettledGap = 5e-3;
    return merit() - sigma_ < estimate * (1 + kSettledGap);
  }

  // Counted work, unlike time, keeps runs repeatable. A large graph gets some times what Fast
  // takes.
  [[nodiscard]] GlobalIndex affordable_sweeps() const override {
    constexpr double kPassesForEachMove = 28;
    constexpr double kLongSearch = 2.5;
    constexpr double kSearchForLeaders = 1.3;
    constexpr GlobalIndex kSweepsOfLines = 18;
    // Among lines most of the first solves only measure resistances, and are not made again.
    if (has_uneven_candidates()) {
      if (!lowest_.is_large() && resistances_.is_direct()) return kSweepsOfLines;
      return selection_.is_priced() ? std::ssize(kPricedSweeps) : 1;
    }
    if (is_narrowed()) return std::llround(kPassesForEachMove);
    const double passes = resistances_.effort() / static_cast<double>(selection_.taken().size());
    const double if_large = candidates_.ground_nodes() && !has_hubs() ? kSearchForLeaders : 1;
    return std::llround((lowest_.is_large() ? if_large : kLongSearch) *
                        std::max(1.0, kPassesForEachMove / std::max(1.0, passes)));
  }
  [[nodiscard]] bool is_dear() const override { return !resistances_.is_direct(); }

  [[nodiscard]] bool is_narrowed() const override { return resistances_.is_narrowed(); }
  [[nodiscard]] bool knows(const Move& move) const override {
    return !is_narrowed() || selection_.comm().any(resistances_.place_of(move) != kNoIndex);
  }
  void widen() override {
    b_ = weighted(resistances_.widen(std::move(b_)));
    normalise();
    set_right_side();
  }

 private:
  [[nodiscard]] bool has_hubs() const { return lowest_.settings().profile.has_hubs; }
  [[nodiscard]] bool has_uneven_candidates() const {
    return candidates_.has_lines() || selection_.is_priced();
  }

  // Among hubs the best ends often lie in what was eliminated, such as a clique.
  [[nodiscard]] bool is_core_enough() const {
    if (!lowest_.is_large() || !resistances_.is_direct() || has_hubs() ||
        !candidates_.are(Question::edges) || selection_.is_priced() || candidates_.has_gains() ||
        sigma_ > 0)
      return false;
    const GlobalIndex open = std::ranges::count_if(
        resistances_.core_nodes(), [&](LocalIndex node) { return selection_.room(node) > 0; });
    return selection_.comm().sum(open) / lowest_.tuning().least_core_nodes_for_a_move >=
           selection_.limits().moves;
  }

  [[nodiscard]] Values weighted(Values vector) const {
    return lowest_.pencil().times_root_masses(std::move(vector));
  }
  // While they are narrowed, the resistances apply the core's masses themselves.
  void set_right_side() { resistances_.set_right_side(is_narrowed() ? b_ : weighted(b_)); }

  void normalise() {
    const double norm = std::sqrt(dot(selection_.comm(), b_, b_));
    for (double& entry : b_) entry /= norm;
    eigenvector_.assign(b_.size(), 0);
  }

  // Moves that part of b² to where the vector is large.
  void blend_in(const Values& vector, double part) {
    const double scale = part / dot(selection_.comm(), vector, vector);
    for (std::size_t node = 0; node < b_.size(); ++node)
      b_[node] = std::sqrt((1 - part) * b_[node] * b_[node] + scale * vector[node] * vector[node]);
  }

  LowestEigenvalue& lowest_;
  const Selection& selection_;
  const Candidates& candidates_;
  double sigma_;
  Resistances resistances_;
  Values b_;  // Of norm 1.
  Values eigenvector_;
  int steerings_ = 0;
  std::optional<Resistances::Trial> last_trial_;  // Spares `add` the solve that `best_move` made.
};

}  // namespace

std::optional<Effort> AcceleratorsByInverse::effort(const Selection& empty) {
  const Candidates& candidates = empty.candidates();
  const bool is_listed_or_priced = candidates.are(Question::listed_edges) || empty.is_priced();
  // Annealing does better alone, with few enough moves. Swaps come first only where they are cheap.
  constexpr GlobalIndex kMostMovesOfAnnealingAlone = 24;
  constexpr GlobalIndex kMostCheapEdges = 100'000;
  const GlobalIndex moves = empty.limits().moves;
  if (has_scattered_modes(candidates) && has_reduced_model(candidates, moves) &&
      moves <= kMostMovesOfAnnealingAlone && lowest_.graph().edges() > kMostCheapEdges)
    return Effort{.tries_greedy = empty.is_priced() && !lowest_.is_large(), .polishes = false};
  return Effort{
      .tries_greedy =
          is_listed_or_priced && !candidates.are(Question::any_edges) && !lowest_.is_large(),
      .starts_afresh = !candidates.has_lines(),
      .polishes =
          !candidates.are(Question::edges) || empty.is_priced() || lowest_.graph().floating() > 0,
      // Without prices the move that goes in is the best for the gap, so it needs no check.
      .sweep_kinds = empty.is_priced() ? std::vector(kPricedSweeps.begin(), kPricedSweeps.end())
                                       : std::vector{SweepKind{.is_checked = false}},
      .judges_each_swap = false,
      .ends_when_flat = lowest_.is_large() && lowest_.settings().profile.has_hubs &&
                        !empty.is_priced() && !empty.limits().sweeps};
}

std::unique_ptr<Surrogate> AcceleratorsByInverse::surrogate(const Selection& empty, double value,
                                                            Start start) {
  return std::make_unique<EnergySurrogate>(
      lowest_, empty, value,
      start == Start::afresh ? std::nullopt : std::optional(lowest_.eigenpair().vector));
}

}  // namespace groundwire::objective
