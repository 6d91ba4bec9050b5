#include "run/problem.hpp"

#include "groundwire/detail/measure.hpp"
#include "moves/edges.hpp"
#include "moves/knapsack.hpp"
#include "parallel/runtime.hpp"
#include "report/text/summary.hpp"
#include "run/circuits.hpp"
#include "run/description.hpp"
#include "run/explain.hpp"
#include "run/masses.hpp"
#include "run/outages.hpp"
#include "run/removals.hpp"
#include "run/resolve.hpp"

namespace groundwire::detail {
namespace {

using moves::Design;
using moves::Question;
using search::Task;

// Collective. Says why a design has fewer moves than the limits allow, or throws.
void account_for_shortfall(const Options& run, const Task& task, const Design& design) {
  const moves::Candidates& candidates = task.candidates;
  if (run.k == 0 || task.limits.is_reached_by(design.value)) return;
  if (run.budget && task.limits.moves == 0) {
    double cheapest = linalg::kInfinity;
    for (LocalIndex candidate = 0; candidate < candidates.size(); ++candidate) {
      if (candidates.copies()[candidate] > 0)
        cheapest = std::min(cheapest, candidates.cost(candidate));
    }
    cheapest = candidates.comm().min(cheapest);
    task.observer.notice(
        fmt::format("the budget {:g} buys nothing: {}", *run.budget,
                    std::isinf(cheapest) || cheapest <= *run.budget
                        ? "no candidate is left"
                        : fmt::format("the cheapest candidate costs {:g}", cheapest)));
  }
  if (run.budget || !run.k || design.size() == task.limits.moves || design.value == 0) return;
  if (task.can_fall())
    return task.observer.notice(fmt::format(
        "only {} of {} arcs are chosen, as further ones lowered λ", design.size(), *run.k));
  fail(ErrorKind::usage,
       "after {} edges the limit for each node allows no more; lower k or raise the limit",
       design.size());
}

// A design for less money may turn out better than the method's own for all of it.
void improve_by_frontier(const search::Method& method, const Task& task, Frontier& frontier,
                         Monitor& monitor, search::Outcome& outcome) {
  frontier.search(method, task, outcome.design, monitor);
  if (!monitor.has_stopped() && !frontier.points().empty()) {
    outcome.design = frontier.points().back().design;
    monitor.conclude(outcome.design);
  }
  task.objective.assign(outcome.design.changes());
}

void name_moves(std::vector<std::string> names, Result& result) {
  for (std::size_t i = 0; i < names.size(); ++i)
    (result.leaders ? (*result.leaders)[i].name : result.added[i].name) = std::move(names[i]);
}

void add_guarantee(const Task& task, Result& result) try {
  objective::GreedyGuarantee guarantee = task.objective.guarantee(task.candidates);
  result.guarantee = guarantee.bounds;
  result.guarantee_note = std::move(guarantee.note);
} catch (const search::Observer::Stop&) {
  result.cancelled = true;
}

}  // namespace

Problem::Problem(const Network& network, Grounding grounding, const Lists& lists,
                 const Options& options, const Callbacks& callbacks, bool are_leaders,
                 MakeObjective& make)
    : state_(Access::state(network)),
      grounding_(std::move(grounding)),
      options_(options),
      callbacks_(callbacks),
      presenter_(state_.network, lists),
      notes_(lists.notes),
      grounded_(ground(state_.network, grounding_, lists, options,
                       is_ungrounded(grounding_, options, are_leaders))),
      candidates_(graph(),
                  rules_of(options, are_leaders, is_ungrounded(grounding_, options, are_leaders)),
                  resolve_candidates(labels(), graph(), lists, notes_, &names_), tuning()),
      make_objective_(make) {
  if (const GlobalIndex deprived = graph().deprived_followers(); deprived > 0) {
    notes_.push_back(fmt::format(
        "followers that listened to nodes that are left out ({}) have lost those arcs", deprived));
  }
  if (graph().followers() == 0) {
    fail(ErrorKind::usage,
         "every node that the grounded nodes reach is itself grounded, so there is no follower "
         "and no eigenvalue; ground fewer or other nodes");
  }
  if (needs_circuits(options)) find_circuits(lists, /*keeps_cuts=*/false);
}

void Problem::find_circuits(const Lists& lists, bool keeps_cuts) {
  grounded_.graph.set_circuits(
      resolve_circuits(state_.network, candidates_, lists, options_, keeps_cuts, notes_));
}

moves::Limits Problem::limits_of(const Options& run) const {
  moves::Limits limits{run.k.value_or(0), {}, run.sweeps};
  if (run.target) limits.target = measure_of(run.objective).merit(*run.target);
  if (!is_limited_by_cost(run)) return limits;
  GlobalIndex most = run.budget ? moves::count_affordable(candidates_, *run.budget)
                                : moves::Selection(candidates_, {}).count();
  if (candidates_.ground_nodes()) most = std::min(most, graph().followers() - 1);
  limits.moves = std::min<GlobalIndex>(run.k.value_or(most), most);
  // Where each move costs 1, a budget is only another k.
  if (candidates_.has_costs()) limits.budget = run.budget;
  return limits;
}

Task Problem::task_of(const Options& run, search::Observer& observer) {
  const moves::Limits limits = limits_of(run);
  if (!objective_) {
    objective_ = make_objective_(graph(), options_, tuning(), limits.moves);
    objective_->expect(candidates_);
  }
  return {*objective_, candidates_, limits, observer, grounding_.seed};
}

InputCounts Problem::input() const {
  InputCounts input = state_.info.input;
  input.dropped_nodes = state_.info.nodes - graph().nodes();
  input.notes.insert(input.notes.end(), notes_.begin(), notes_.end());
  return input;
}

void Problem::announce() const {
  Monitor monitor(graph().comm(), callbacks_, options_, tuning());
  monitor.notice(report::summarise(input()));
  if (options_.k == 0 && is_limited_by_cost(options_))
    monitor.notice("k is 0, so nothing is chosen; leave k out for no limit on the number");
}

std::string Problem::find_refusal(const Options& run, bool is_one_of_many) {
  search::Observer nobody;
  const Task task = task_of(run, nobody);
  const std::string refusal =
      search::find_refusal(search::method_named(run.method), task, is_one_of_many);
  return refusal.empty() ? refuse_grounding_all_masses(candidates_, task.limits) : refusal;
}

Result Problem::solve(const Options& run) {
  const search::Method& method = search::method_named(run.method);
  const bool is_search = method.search != nullptr;
  Monitor monitor(graph().comm(), callbacks_, run, tuning());
  const Task task = task_of(run, monitor);
  if (const std::string refusal = find_refusal(run, /*is_one_of_many=*/false); !refusal.empty())
    throw Error(ErrorKind::usage, refusal);
  Frontier frontier = plan_frontier(run, run.frontier.value_or(0));
  if (const std::string refusal = frontier.drop_refused(method, task, /*is_one_of_many=*/false);
      !refusal.empty())
    throw Error(ErrorKind::usage, refusal);
  monitor.expect(task.limits.moves, candidates_.are(Question::leaders));
  // What money buys step by step depends on how much there is, as a search's answer does.
  const Design start = run.checkpoint.empty()
                           ? Design()
                           : monitor.resume(Checkpoint(run, labels(), candidates_, *objective_),
                                            task.limits, is_search || task.limits.budget);
  const auto result_of = [&](const search::Outcome& outcome) {
    return describe(run, task, outcome, monitor,
                    moves::edges_of(candidates_, outcome.design.moves()));
  };
  const bool seeks_nearest = sources_of(run) == Sources::nearest && !run.candidate_edges;
  monitor.describe_interims_by([&](const Design& best) {
    Result interim = result_of({best, /*is_closed=*/false});
    if (seeks_nearest)
      interim.caveats.emplace_back("there was no time to find the nearest sources");
    return interim;
  });
  const auto polled = objective_->polling([&](std::string_view phase) { monitor.poll(phase); });
  search::Outcome outcome = search::run(method, task, start);
  monitor.conclude(outcome.design);
  if (!monitor.has_stopped()) account_for_shortfall(run, task, outcome.design);
  if (run.frontier) improve_by_frontier(method, task, frontier, monitor, outcome);
  last_design_ = outcome.design;

  Result result = result_of(outcome);
  result.sampled_sources = monitor.sampled_sources();
  result.cancelled = result.cancelled || (monitor.has_stopped() && is_search);
  if (method.has_guarantee && !monitor.has_stopped()) add_guarantee(task, result);
  if (seeks_nearest) presenter_.take_nearest_sources(graph(), result);
  conclude(task.within(frontier.covering_lower_points(task.limits)), outcome, monitor, result);
  if (run.frontier) conclude_frontier(task, frontier, monitor, result);
  return result;
}

Result Problem::evaluate(std::span<const io::ListedEdge> listed,
                         const std::optional<std::vector<io::ListedEdge>>& removed) {
  Options run = options_;
  run.k = std::ssize(listed);
  run.method = "evaluate";
  const std::vector<graph::NewEdge> added = resolve_added_edges(state_.network, graph(), listed);
  Ends ends;
  std::vector<moves::Move> given;
  for (const auto& [source, target, weight] : added) {
    ends.push_back({source.key, target.key});
    given.emplace_back(moves::move_between(candidates_, source, target)).weight = weight;
  }
  std::optional<Removals> removals;
  if (removed) removals.emplace(state_.network, graph(), added, *removed);
  Monitor monitor(graph().comm(), callbacks_, run, tuning());
  const Task task = task_of(run, monitor);
  const auto result_of = [&](const search::Outcome& outcome) {
    Result result = describe(run, task, outcome, monitor, ends);
    for (std::size_t i = 0; i < result.added.size(); ++i) result.added[i].name = listed[i].name;
    if (removals) result.removed.emplace();
    return result;
  };
  monitor.describe_interims_by([&](const Design& best) {
    return result_of({best, /*is_closed=*/false});
  });
  const auto polled = objective_->polling([&](std::string_view phase) { monitor.poll(phase); });
  const search::Outcome outcome = search::run_given(task, given);
  Result result = result_of(outcome);
  if (removals) {
    result.cancelled = result.cancelled || monitor.has_stopped();
    if (!monitor.has_stopped()) removals->carry_out(*objective_, given, monitor, result);
  }
  conclude(task, outcome, monitor, result);
  return result;
}

Result Problem::outages() {
  Options run = options_;
  run.k = 0;
  run.method = "outages";
  Monitor monitor(graph().comm(), callbacks_, run, tuning());
  const Task task = task_of(run, monitor);
  OutageStudy study(*objective_, labels(), run);
  const auto result_of = [&](const search::Outcome& outcome) {
    Result result = describe(run, task, outcome, monitor, {});
    study.describe(result);
    return result;
  };
  monitor.describe_interims_by([&](const Design& best) {
    return result_of({best, /*is_closed=*/false});
  });
  const auto polled = objective_->polling([&](std::string_view phase) { monitor.poll(phase); });
  const search::Outcome outcome = search::run_given(task, {});
  if (!monitor.has_stopped()) study.carry_out(monitor);
  Result result = result_of(outcome);
  conclude(task, outcome, monitor, result);
  return result;
}

// `ends` are those of the design's moves, and may go on after them.
Result Problem::describe(const Options& run, const Task& task, const search::Outcome& outcome,
                         const Monitor& monitor, const Ends& ends) const {
  const objective::SolverWork work = objective_->work();
  Result result{.method = run.method,
                .ranks = graph().comm().size(),
                .settings = {state_.name, state_.reading, grounding_, run,
                             Access::state(state_.session).petsc_options},
                .input = input(),
                .nodes = graph().nodes(),
                .edges = graph().edges(),
                .grounded = labels().labels_of(grounded_.keys),
                .iterations = work.iterations - earlier_iterations_,
                .core_nodes = work.core_nodes,
                .imbalance = graph().imbalance(),
                .objective = run.objective};
  std::vector<graph::Key> keys;
  for (const auto& [source, target] : std::span(ends).first(outcome.design.size()))
    keys.insert(keys.end(), {source, target});
  describe_design(task, outcome, monitor, labels().labels_of(keys), result);
  name_moves(names_.of(graph().comm(), outcome.design.moves(), ends), result);
  presenter_.name_nodes(result);
  if (!objective_->has_proofs()) {
    result.caveats.emplace_back(
        "the network is too large to factor, so no value is proven from below; independent starts "
        "agreed on each");
  }
  describe_resources(graph().comm(), monitor, state_.read_seconds,
                     graph().comm().max(monitor.seconds()), result);
  return result;
}

Frontier Problem::plan_frontier(const Options& run, std::int64_t points) const {
  return {run, points, [&](const Options& part) { return limits_of(part); }};
}

std::vector<FrontierPoint> Problem::describe(const Options& run, const Task& task,
                                             const Frontier& frontier,
                                             const Monitor& monitor) const {
  std::vector<FrontierPoint> points;
  for (const auto& [limit, limits, design, bound] : frontier.points()) {
    Result part = describe(run, task.within(limits), {design}, monitor,
                           moves::edges_of(candidates_, design.moves()));
    if (sources_of(run) == Sources::nearest && !run.candidate_edges)
      presenter_.take_nearest_sources(graph(), part);
    FrontierPoint& point = points.emplace_back(FrontierPoint{.limit = limit,
                                                             .cost = design.cost(),
                                                             .added = std::move(part.added),
                                                             .leaders = std::move(part.leaders)});
    measure_of(part).set_value(point, design.value);
    if (std::isfinite(bound)) measure_of(part).set_bound(point, bound);
  }
  return points;
}

void Problem::conclude_frontier(const Task& task, Frontier& frontier, Monitor& monitor,
                                Result& result) {
  const Options& run = result.settings.options;
  const parallel::Comm& comm = graph().comm();
  if (run.certify && upper_bound_) {
    const parallel::Stopwatch proving;
    frontier.prove(task, *upper_bound_, monitor);
    result.seconds.certify += comm.max(proving.seconds());
  }
  result.frontier = describe(run, task, frontier, monitor);
  presenter_.name_nodes(result);
  result.cancelled = result.cancelled || monitor.has_stopped();
  describe_resources(comm, monitor, state_.read_seconds,
                     result.seconds.setup + result.seconds.select, result);
}

std::vector<FrontierPoint> Problem::trace_frontier(const Options& run, std::int64_t points,
                                                   bool is_one_of_many, bool& is_cancelled) {
  const search::Method& method = search::method_named(run.method);
  Monitor monitor(graph().comm(), callbacks_, run, tuning());
  const Task task = task_of(run, monitor);
  Frontier frontier = plan_frontier(run, points);
  frontier.drop_refused(method, task, is_one_of_many);
  frontier.search(method, task, last_design_, monitor);
  is_cancelled = monitor.has_stopped();
  earlier_iterations_ = objective_->work().iterations;
  return describe(run, task, frontier, monitor);
}

// If there is no time for this, or if the solver fails, the map has only the final mode.
void Problem::prepare_map(const Design& design, const Result& result, Monitor& monitor,
                          Presenter::Modes& modes) try {
  if (monitor.has_stopped() || !presenter_.can_draw(graph())) return;
  const auto polled =
      objective_->polling([&](std::string_view /*inner*/) { monitor.poll("drawing the network"); });
  if (!result.removed) modes.lags = find_lags(*objective_, design, result.leaders.has_value());
  if (modes.lags || (design.steps.empty() && !result.removed)) return;
  objective_->assign({});
  objective::converges(
      [&] { modes.before = objective_->follower_values(objective_->step_epsilon()); });
} catch (const search::Observer::Stop&) {
}

void Problem::prove(const Task& task, const Design& design, Monitor& monitor, Result& result) try {
  std::string phase = "proving the bounds";
  const auto polled = objective_->polling([&](std::string_view /*inner*/) { monitor.poll(phase); });
  const Measure& measure = measure_of(result);
  // A trace is a sum that is computed outright, with no search that could have missed something.
  if (!measure.is_lowered && objective_->has_proofs())
    result.lambda_lower = search::prove_lower_bound(*objective_, result.lambda_final);
  // Beside grounded nodes, no bound on an eigenvalue covers all absent edges.
  const bool has_no_bound =
      candidates_.are(Question::any_edges) && !graph().grounded().empty() && !measure.is_lowered;
  if (has_no_bound || result.removed) return;
  if (!upper_bound_) {
    upper_bound_ = search::prove_upper_bound(task, design, [&](double bound) {
      phase = fmt::format("proving the bounds (so far {} {} {:.3e})", measure.symbol,
                          measure.bound_sign(), measure.value(bound));
    });
  }
  if (std::isfinite(upper_bound_->value)) measure.set_bound(result, upper_bound_->value);
  result.least_edges = upper_bound_->least_moves;
} catch (const search::Observer::Stop&) {  // The result has what was proven by then.
} catch (const Error& error) {
  // A λ that is confirmed in full and yet cannot be proven may be wrong.
  const bool may_be_wrong =
      !result.lambda_lower && result.confirmed_to <= objective_->final_epsilon();
  if (error.kind() != ErrorKind::no_convergence || may_be_wrong) throw;
  result.caveats.emplace_back(result.lambda_lower ? "rounding errors hid the upper bound"
                                                  : "rounding errors hid both bounds");
}

// The objective has the result's network in place.
void Problem::conclude(const Task& task, const search::Outcome& outcome, Monitor& monitor,
                       Result& result) {
  const Options& run = result.settings.options;
  const parallel::Comm& comm = graph().comm();
  if (outcome.is_closed) add_own_fields(*objective_, labels(), result);
  const double selected = comm.max(monitor.seconds());
  const bool is_presented = run.keep_eigenvector || run.keep_export || run.keep_drawing;
  Presenter::Modes modes;
  if (is_presented) {
    // A stop would now only lose the outputs.
    const auto unpolled = objective_->polling([](std::string_view /*phase*/) {});
    modes.after = objective_->follower_values(outcome.is_closed ? objective_->step_epsilon()
                                                                : linalg::kInfinity);
  }
  // A run that was told to stop has no time for proofs.
  if (run.certify && !monitor.has_stopped()) {
    const parallel::Stopwatch proving;
    prove(task, outcome.design, monitor, result);
    result.seconds.certify = comm.max(proving.seconds());
  }
  if (run.explain && !monitor.has_stopped())
    explain_moves(*objective_, outcome.design, monitor, result);
  result.cancelled = result.cancelled || ((run.certify || run.explain) && monitor.has_stopped());
  if (run.keep_drawing) prepare_map(outcome.design, result, monitor, modes);
  if (is_presented)
    presenter_.present(graph(), modes,
                       candidates_.are(Question::listed_edges) ? candidates_.line_ends() : Ends(),
                       result);
  presenter_.name_nodes(result);
  earlier_iterations_ = objective_->work().iterations;
  describe_resources(comm, monitor, state_.read_seconds, selected, result);
}

}  // namespace groundwire::detail
