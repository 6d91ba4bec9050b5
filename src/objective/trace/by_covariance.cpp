#include "objective/trace/by_covariance.hpp"

#include <algorithm>
#include <cmath>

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
    if (coherence_.sampling_error() > 0 || selection_.candidates().are_sampled())
      return coherence_.is_large() ? 1 : kLeastSweeps;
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

// An absent link, and its gain for its price.
struct RatedLink {
  Move move;
  double merit = 0;
};

RatedLink rate(const Move& link, Covariance& covariance, const Selection& selection) {
  constexpr double kLeastPrice = 1e-3;
  const double price = link.cost + kLeastPrice * selection.candidates().mean_cost();
  return {link, covariance.gain_of(link) / (selection.is_priced() ? price : 1)};
}

// The absent link from that end with the highest gain. best_link_across knows which are allowed,
// and finds it between the one high potential and the lowest.
std::optional<Move> best_link_to(Address end, Covariance& covariance, const Selection& selection) {
  Values potentials = covariance.gains_of_links_to(end, selection.candidates().rules().weight);
  const double highest = std::sqrt(linalg::largest_entry(selection.comm(), potentials));
  for (double& entry : potentials) entry = -std::sqrt(entry);
  if (end.rank == selection.comm().rank()) potentials[end.index] = highest;
  return best_link_across(selection, potentials, Values(potentials.size()));
}

// Moves each end in turn to its best place, for as long as that helps.
RatedLink climb(RatedLink link, Covariance& covariance, const Selection& selection) {
  constexpr int kMostTurns = 6;
  constexpr double kLeastRise = 1 + 1e-6;
  Address kept = link.move.node;
  for (int turn = 0; turn < kMostTurns; ++turn) {
    const std::optional<Move> moved = best_link_to(kept, covariance, selection);
    const RatedLink rival = moved ? rate(*moved, covariance, selection) : RatedLink();
    if (rival.merit > kLeastRise * link.merit) {
      link = rival;
    } else if (turn > 0) {
      break;
    }
    kept = kept == link.move.node ? link.move.other : link.move.node;
  }
  return link;
}

}  // namespace

// Without ground, good links join the far ends of a low mode. Each probe is a random mixture of
// such modes, and names one. The search climbs from the best few of those and of the sample.
std::optional<Move> AcceleratorsByCovariance::best_absent_link(const Selection& selection) {
  const std::size_t most_probes = coherence_.is_large() ? 4 : 16;
  const std::size_t most_climbs = coherence_.is_large() ? 1 : 8;
  if (!coherence_.graph().grounded().empty() || selection.is_exhausted()) return std::nullopt;
  const Values merits = coherence_.merits(selection, /*minds_prices=*/true);
  Covariance& covariance = coherence_.covariance();
  std::vector links = {
      rate(selection.highest([&](LocalIndex candidate) { return merits[candidate]; }), covariance,
           selection)};
  const std::span<const Values> probes = covariance.responses();
  for (const Values& probe : probes.first(std::min(most_probes, probes.size()))) {
    if (const auto link = best_link_across(selection, probe, covariance.resistances()))
      links.push_back(rate(*link, covariance, selection));
  }
  std::ranges::stable_sort(links, std::greater(), &RatedLink::merit);
  links.resize(std::min(most_climbs, links.size()));
  for (RatedLink& link : links) link = climb(link, covariance, selection);
  return std::ranges::max(links, {}, &RatedLink::merit).move;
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
