#include "objective/trace/by_covariance.hpp"

#include <algorithm>

#include "objective/absent_links.hpp"
#include "objective/next_move.hpp"

namespace groundwire::objective {
namespace {

// Refine's swaps need no stand-in for the trace: two solves tell what each move would do in the
// place of one that is taken out.
class TraceItself final : public Surrogate {
 public:
  TraceItself(Coherence& coherence, const Selection& selection)
      : coherence_(coherence), selection_(selection) {}

  void add(const Move& /*move*/) override {}
  void remove(const Move& /*move*/) override {}

  std::optional<Move> best_move(bool minds_prices) override {
    coherence_.assign(selection_.changes());
    if (is_exhausted(coherence_, selection_)) return std::nullopt;
    if (selection_.candidates().are_sampled()) return most_promising(coherence_, selection_);
    return next_move(coherence_, selection_, coherence_.merits(selection_, minds_prices));
  }

  double merit() override {
    coherence_.assign(selection_.changes());
    return coherence_.value(coherence_.step_epsilon());
  }
  double estimate_value(double /*rival*/) override { return merit(); }

  // A few sweeps mostly leave nothing to swap, and the search then ends.
  [[nodiscard]] GlobalIndex affordable_sweeps() const override {
    constexpr GlobalIndex kWork = 1'000'000'000;  // Swaps times nodes and edges.
    constexpr GlobalIndex kLeastSweeps = 2;
    constexpr GlobalIndex kMostSweeps = 30;
    if (coherence_.sampling_error() > 0 || selection_.candidates().are_sampled()) return 1;
    const graph::GroundedGraph& graph = coherence_.graph();
    const GlobalIndex swaps = std::max<GlobalIndex>(1, std::ssize(selection_.taken()));
    return std::clamp(kWork / swaps / (graph.nodes() + graph.edges()), kLeastSweeps, kMostSweeps);
  }
  // Among hubs the moves hardly affect each other, so swaps are not worth iterative solves.
  [[nodiscard]] bool is_dear() const override {
    return coherence_.sampling_error() > 0 && coherence_.settings().profile.has_hubs;
  }

 private:
  Coherence& coherence_;
  const Selection& selection_;
};

}  // namespace

// Without ground, the best links join the far ends of a low mode. Each probe is a random mixture of
// such modes, and names one. Those compete with the best of the sample.
std::optional<Move> AcceleratorsByCovariance::best_absent_link(const Selection& selection) {
  constexpr std::size_t kProbesIfLarge = 6;
  if (!coherence_.graph().grounded().empty() || selection.is_exhausted()) return std::nullopt;
  const Values merits = coherence_.merits(selection, /*minds_prices=*/true);
  Move best = selection.highest([&](LocalIndex candidate) { return merits[candidate]; });
  Covariance& covariance = coherence_.covariance();
  const auto merit_of = [&](const Move& link) {
    constexpr double kLeastPrice = 1e-3;
    return covariance.gain_of(link) /
           (selection.is_priced() ? link.cost + kLeastPrice * selection.candidates().mean_cost()
                                  : 1);
  };
  double best_merit = merit_of(best);
  std::span<const Values> probes = covariance.responses();
  if (coherence_.is_large()) probes = probes.first(std::min(kProbesIfLarge, probes.size()));
  for (const Values& probe : probes) {
    const std::optional<Move> link = best_link_across(selection, probe, covariance.resistances());
    const double merit = link ? merit_of(*link) : 0;
    if (link && merit > best_merit) std::tie(best, best_merit) = std::pair(*link, merit);
  }
  return best;
}

moves::Picker AcceleratorsByCovariance::exact_picker(const Selection& selection) {
  return [&coherence = coherence_, &selection] {
    return next_move(coherence, selection, coherence.merits(selection, /*minds_prices=*/true));
  };
}

// Fast's scores are the true gains, so Greedy would find the same first design.
std::optional<Effort> AcceleratorsByCovariance::effort(const Selection& empty) {
  // Under prices, one dear move may do more than two or three cheap ones, or the other way round.
  const std::vector<SweepKind> priced = {{1, false}, {1, true},  {2, false},
                                         {2, true},  {3, false}, {3, true}};
  return Effort{
      .sweep_kinds = empty.is_priced()
                         ? priced
                         : std::vector<SweepKind>{{.is_checked = empty.candidates().are_sampled()}},
      .judges_each_swap = false};
}

std::unique_ptr<Surrogate> AcceleratorsByCovariance::surrogate(const Selection& empty,
                                                               double /*value*/, Start /*start*/) {
  return std::make_unique<TraceItself>(coherence_, empty);
}

}  // namespace groundwire::objective
