// Simulated annealing by ruin and recreation (Schrimpf and others, 2000). Where modes compete, or a
// budget must be packed, no single swap improves a design that is still some percent short. So an
// exchange takes a few moves out at random, fills the gap by gains with noise, and may be kept even
// if it loses a little. The objective itself confirms the best design of each sweep.
#include "search/annealing.hpp"

#include <algorithm>
#include <cmath>

#include "graph/hash.hpp"
#include "objective/reduced_model.hpp"

namespace groundwire::search {
namespace {

using objective::ReducedModel;

// The objective itself, as the model of one that has no other. A design that it cannot confirm is
// passed over.
class Unreduced final : public ReducedModel {
 public:
  Unreduced(Objective& objective, const Selection& selection)
      : objective_(objective), selection_(selection) {}

  [[nodiscard]] Schedule schedule() const override {
    // A solve costs as much as so many more nodes and edges, and a sweep passes over so many.
    constexpr GlobalIndex kOverhead = 100;
    constexpr GlobalIndex kSweepWork = 15'000;
    const graph::GroundedGraph& graph = objective_.graph();
    const GlobalIndex swaps =
        std::ssize(selection_.taken()) * Selection(selection_.candidates(), {}).count(/*each=*/1);
    return {
        .exchanges = std::min(swaps / 4, kSweepWork / (kOverhead + graph.nodes() + graph.edges())),
        .sweeps = 10,
        .idle_sweeps = 3};
  }

  std::vector<Prospect> prospects() override {
    objective_.assign(selection_.changes());
    Values scores;
    converges([&] { scores = objective_.scores(selection_.candidates()); });
    std::vector<Prospect> prospects;
    for (LocalIndex candidate = 0; candidate < scores.size(); ++candidate) {
      if (scores[candidate] > 0 && selection_.room(candidate) > 0)
        prospects.push_back({candidate, scores[candidate]});
    }
    return prospects;
  }

  double merit() override {
    objective_.assign(selection_.changes());
    double value = 0;
    converges([&] { value = objective_.value(objective_.step_epsilon()); });
    return value;
  }

  double estimate_value(double rival) override {
    double value = merit();
    if (value > rival) converges([&] { value = objective_.final_bracket().value; });
    return value;
  }

 private:
  Objective& objective_;
  const Selection& selection_;
};

// A sweep spends equally long at each.
constexpr std::array kHeats = {1.0, 0.7, 0.35, 0.0};

class Annealing {
 public:
  Annealing(const Task& task, Selection& selection, ReducedModel& model, Design& best)
      : task_(task), selection_(selection), model_(model), best_(best) {}

  void run(const Design& first) {
    confirm_against(first);
    focus();
    const ReducedModel::Schedule schedule = model_.schedule();
    least_gain_ = std::max(kLeastLead, schedule.least_gain);
    for (int done = 0, idle = 0; done < schedule.sweeps && idle < schedule.idle_sweeps; ++done) {
      if (best_.sweeps == task_.limits.sweeps) return;
      if (done > 0) focus();
      ++best_.sweeps;
      const Design before = best_;
      // After a sweep in vain, the next starts far away.
      if (idle % 2 == 1) std::ignore = exchange((selection_.taken().size() + 1) / 2);
      for (const double heat : kHeats) wander(heat, 1 + schedule.exchanges / std::ssize(kHeats));
      confirm_against(before);
      idle = best_.value > before.value * (1 + least_gain_) ? 0 : idle + 1;
      task_.observer.hear(best_);
    }
  }

 private:
  // Between 0 and 1, and the same on all ranks and in all runs.
  static double uniform(std::uint64_t bits) { return 0x1p-53 * static_cast<double>(bits >> 11U); }
  double draw() { return uniform(graph::mix(++draws_)); }

  void become(const std::vector<Move>& moves) {
    while (!selection_.taken().empty()) selection_.give_back(selection_.taken().back());
    for (const Move& move : moves) selection_.take(move);
  }

  void focus() {
    become(best_.moves());
    task_.objective.assign(selection_.changes());
    model_.focus();
  }

  // The best design gets its true value, or gives way to one that has it.
  void confirm_against(const Design& confirmed) {
    if (best_.moves() == confirmed.moves()) return;
    task_.objective.assign(best_.changes());
    best_.value = 0;
    converges([&] { best_.value = task_.objective.final_bracket().value; });
    if (best_.value > confirmed.value) return;
    best_.steps = confirmed.steps;
    best_.value = confirmed.value;
  }

  // Each gain is divided by that power of its price, and multiplied by up to e^noise.
  bool take_one(LocalIndex barred, double thrift, double noise) {
    if (selection_.moves_left() == 0 || selection_.is_exhausted()) return false;
    const Candidates& candidates = task_.candidates;
    const std::uint64_t salt = ++draws_;
    parallel::Scored best;
    for (const auto& [candidate, gain] : model_.prospects()) {
      parallel::Scored rival = candidates.contestant(candidate, 0);
      // Lines between the same ends have the same key.
      const std::uint64_t name =
          graph::mix(rival.key, std::bit_cast<std::uint64_t>(candidates.cost(candidate)));
      rival.score = gain * std::exp(noise * uniform(graph::mix(salt, name)) -
                                    thrift * std::log(selection_.price(candidate)));
      if (candidate != barred && rival.beats(best)) best = rival;
    }
    best = parallel::argmax(selection_.comm(), best);
    if (best.address.index == kNoIndex) return false;
    selection_.take(candidates.move_of(best));
    return true;
  }

  // Takes so many moves out, and fills the gap without the last of them. If that gives no other
  // design within the limits, it returns false and leaves the old one.
  bool exchange(std::size_t width) {
    const std::vector<Move> old = selection_.taken();
    LocalIndex barred = kNoIndex;
    for (std::size_t left = old.size(); left > 0 && left + width > old.size(); --left) {
      const Move move = selection_.taken()[graph::mix(++draws_) % left];
      barred = task_.candidates.find(move);
      selection_.give_back(move);
    }
    constexpr double kMostNoise = 0.5;
    const double thrift = draw();
    const double noise = kMostNoise * draw();
    while (take_one(barred, thrift, noise)) {
    }
    const std::vector<Move>& taken = selection_.taken();
    if ((task_.limits.budget || taken.size() >= old.size()) && !taken.empty() &&
        !std::ranges::is_permutation(taken, old))
      return true;
    become(old);
    return false;
  }

  void judge() {
    if (std::ranges::is_permutation(selection_.taken(), best_.moves())) return;
    const double rival = best_.value * (1 + least_gain_);
    const double value = model_.estimate_value(rival);
    if (value > rival) best_ = Design::of(selection_.taken(), value, best_.sweeps);
  }

  void wander(double heat, GlobalIndex exchanges) {
    // The chance that an exchange takes out yet another move.
    constexpr double kWider = 0.55;
    // At full heat, a loss of this part is accepted about one time in three.
    constexpr double kTemperature = 3e-3;
    model_.set_heat(heat);
    double merit = model_.merit();
    for (GlobalIndex left = exchanges; left > 0; --left) {
      task_.objective.poll("exchanging moves");
      const std::vector<Move> old = selection_.taken();
      std::size_t width = 1;
      while (draw() < kWider) ++width;
      if (!exchange(width)) continue;
      judge();
      if (const double trial = model_.merit();
          trial > merit * std::pow(draw(), heat * kTemperature)) {
        merit = trial;
      } else {
        become(old);
      }
    }
  }

  const Task& task_;
  Selection& selection_;
  ReducedModel& model_;
  Design& best_;
  double least_gain_ = 0;
  std::uint64_t draws_ = 0;
};

}  // namespace

void anneal(const Task& task, const Design& first, Design& best) {
  constexpr GlobalIndex kMostUnreducedFollowers = 500;
  if (task.limits.sweeps && best.sweeps >= *task.limits.sweeps) return;
  Selection selection = task.empty_selection();
  std::unique_ptr<ReducedModel> model =
      task.objective.accelerators().reduced_model(selection, best);
  if (!model && selection.is_priced() && task.limits.budget &&
      task.objective.graph().followers() <= kMostUnreducedFollowers)
    model = std::make_unique<Unreduced>(task.objective, selection);
  if (!model) return;
  task.observer.begin_stage("annealing");
  Annealing(task, selection, *model, best).run(first);
}

}  // namespace groundwire::search
