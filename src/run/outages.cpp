#include "run/outages.hpp"

#include <algorithm>

#include "objective/worst_outage/worst_outage.hpp"
#include "report/text/outages.hpp"
#include "report/text/summary.hpp"
#include "run/removals.hpp"

namespace groundwire::detail {
namespace {

struct UnlabelledOutage {
  graph::NewEdge circuit;
  double lambda = 0;
  GlobalIndex cut_off = 0;
};

std::vector<Outage> with_labels(const graph::Labels& labels,
                                const std::vector<UnlabelledOutage>& outages) {
  std::vector<graph::Key> keys;
  for (const UnlabelledOutage& outage : outages)
    keys.insert(keys.end(), {outage.circuit.source.key, outage.circuit.target.key});
  const std::vector<std::string> ends = labels.labels_of(keys);
  std::vector<Outage> labelled;
  labelled.reserve(outages.size());
  for (const auto& [circuit, lambda, cut_off] : outages) {
    const std::size_t first = 2 * labelled.size();
    labelled.push_back({ends[first], ends[first + 1], circuit.weight, lambda, cut_off});
  }
  return labelled;
}

// Of the bridges that are wanted, up to so many.
std::vector<UnlabelledOutage> find_largest_cuts(
    const graph::GroundedGraph& grounded, GlobalIndex count,
    const std::function<bool(const graph::Circuit&)>& is_wanted) {
  const auto keep_largest = [&](std::vector<UnlabelledOutage>& cuts) {
    const auto kept = cuts.begin() + std::min(count, std::ssize(cuts));
    std::ranges::partial_sort(cuts, kept, {}, [](const UnlabelledOutage& cut) {
      return std::tuple(-cut.cut_off, cut.circuit.source.key, cut.circuit.target.key);
    });
    cuts.erase(kept, cuts.end());
  };
  std::vector<UnlabelledOutage> cuts;
  for (const graph::Circuit& circuit : grounded.circuits()->own) {
    if (circuit.cut_off > 0 && is_wanted(circuit))
      cuts.push_back({grounded.circuits()->edge(grounded.graph(), circuit), 0, circuit.cut_off});
  }
  keep_largest(cuts);
  cuts = grounded.comm().gather_everywhere(cuts);
  keep_largest(cuts);
  return cuts;
}

}  // namespace

OutageStudy::OutageStudy(objective::Objective& lambda, const graph::Labels& labels,
                         const Options& options)
    : lambda_(lambda),
      labels_(labels),
      wanted_(options.worst.value_or(20)),
      ranker_(std::make_unique<objective::OutageRanker>(
          lambda, objective::OutageRanker::Rules{.skips_bridges = true})),
      epsilon_(lambda.final_epsilon()) {
  lambda.assign({});
  if (lambda.floating() > 0) {
    fail(ErrorKind::usage,
         "some followers are cut off while no circuit is out, so λ is 0 after any outage; join "
         "them with --edges, or say --reached-only");
  }
  const graph::GroundedGraph& grounded = lambda.graph();
  const auto counts = [&](const graph::Circuit& circuit) {
    return options.outage_edges || !circuit.was_bridge;
  };
  cuts_.worst = with_labels(labels, find_largest_cuts(grounded, wanted_, counts));
  cuts_.largest_cuts = with_labels(
      labels, find_largest_cuts(grounded, wanted_, [](const graph::Circuit&) { return true; }));
  cuts_.bridges = grounded.comm().sum(std::ranges::count_if(
      grounded.circuits()->own, [](const graph::Circuit& circuit) { return circuit.cut_off > 0; }));
}

OutageStudy::~OutageStudy() = default;

void OutageStudy::carry_out(Monitor& monitor) {
  const auto polled =
      lambda_.polling([&](std::string_view /*inner*/) { monitor.poll("ranking the outages"); });
  const GlobalIndex count = wanted_ - std::ssize(cuts_.worst);
  const auto rank = [&] { is_proven_ = count == 0 || ranker_->rank(count, epsilon_); };
  try {
    // Where rounding forbids the final ε, that of the steps must do.
    if (!objective::converges(rank)) {
      epsilon_ = lambda_.step_epsilon();
      rank();
    }
    is_finished_ = true;
  } catch (const search::Observer::Stop&) {  // The outages that are solved stand.
  }
  lambda_.assign({});
}

void OutageStudy::describe(Result& result) const {
  std::vector<UnlabelledOutage> solved;
  for (const objective::Contingency& outage : ranker_->solved()) {
    if (std::ssize(cuts_.worst) + std::ssize(solved) < wanted_)
      solved.push_back({outage.circuit, outage.lambda});
  }
  OutageRanking& ranking = result.outages.emplace(cuts_);
  std::ranges::move(with_labels(labels_, solved), std::back_inserter(ranking.worst));
  ranking.proven = is_proven_;
  result.lambda_intact = result.lambda_final;
  result.cancelled = !is_finished_;
  result.confirmed_to = std::max(result.confirmed_to, epsilon_);
  if (epsilon_ > lambda_.final_epsilon()) {
    result.caveats.push_back(fmt::format(
        "rounding errors let λ after the outages be confirmed only to a relative {:g}", epsilon_));
  }
  if (is_proven_) return;
  result.caveats.emplace_back(
      is_finished_ ? "not all outages could be tested, so one that is not listed may be worse"
                   : "the run was stopped, so an outage that is not listed may be worse");
}

void describe_worst_outage(objective::WorstOutage& objective, const graph::Labels& labels,
                           Result& result) {
  const std::optional<objective::Contingency> worst =
      objective.worst(objective.final_bracket().epsilon);
  result.lambda_intact = objective.ranker().lambda().final_bracket().value;
  if (!worst) return;
  if (worst->is_move) {
    const AddedEdge& edge = result.added.at(worst->place.index);
    result.worst_outage = {edge.source, edge.target, edge.weight};
  } else {
    result.worst_outage = with_labels(labels, {{worst->circuit}}).front();
  }
  result.worst_outage->lambda = result.lambda_final;
  if (result.lambda_final > 0) return;
  result.worst_outage->cut_off =
      count_cut_off(objective.graph(), objective.ranker().changes(worst));
  // It is not the usual cause that makes this value 0.
  for (const std::string& usual : report::list_caveats(result)) std::erase(result.caveats, usual);
  result.caveats.insert(result.caveats.begin(), report::explain_exposure(*result.worst_outage));
}

}  // namespace groundwire::detail
