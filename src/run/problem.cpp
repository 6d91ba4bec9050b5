#include "run/problem.hpp"

#include "design/moves/knapsack.hpp"
#include "parallel/runtime.hpp"
#include "report/text/summary.hpp"
#include "run/removals.hpp"
#include "run/resolve.hpp"

namespace groundwire::detail {
namespace {

using Ends = std::vector<std::array<graph::Key, 2>>;

// What a run has found as edges from each leader to itself.
void turn_into_leaders(Result& result) {
  std::vector<Leader>& leaders = result.leaders.emplace();
  for (AddedEdge& step : std::exchange(result.added, {}))
    leaders.push_back(
        {std::move(step.target), step.lambda, step.iterations, step.seconds, step.cost});
}

// Collective. `selected` is the time at which the design was chosen.
void measure(const parallel::Comm& comm, const Monitor& monitor, double read_seconds,
             double selected, Result& result) {
  result.seconds.read = read_seconds;
  result.seconds.setup = std::min(selected, comm.max(monitor.setup_seconds()));
  result.seconds.select = selected - result.seconds.setup;
  result.seconds.total = read_seconds + comm.max(monitor.seconds());
  const double memory = parallel::peak_memory_mib();
  result.peak_memory_mib = {comm.max(memory), comm.sum(memory)};
}

// For a design whose last eigenvalue there was no time to confirm. It has what its last step had
// when the method told of it: the steps' ε, or no more than an upper bound.
void mark_as_unclosed(const spectral::System& system, const design::Design& design,
                      const design::Limits& limits, const Monitor& monitor, Result& result) {
  result.cancelled = true;
  if (!monitor.has_first_eigenvalue() || (!design.steps.empty() && !design.steps.back().lambda)) {
    result.confirmed_to = linalg::kInfinity;
    result.caveats.emplace_back("the run was stopped before λ was confirmed: it may be lower");
  } else if (!design.steps.empty()) {
    result.confirmed_to = system.step_epsilon();
    result.caveats.push_back(fmt::format(
        "the run was stopped when λ was confirmed only to a relative {:g}", result.confirmed_to));
  }
  if (limits.is_reached_by(design.lambda) &&
      !limits.is_reached_by(design.lambda / (1 + result.confirmed_to)))
    result.target_reached.reset();
  const Options& run = result.settings.options;
  if (run.keep_eigenvector || run.keep_export || run.keep_drawing)
    result.caveats.emplace_back("there was no time to finish the eigenvector");
}

void add_guarantee(const spectral::System& system, const design::MoveSet& moves,
                   Result& result) try {
  design::GuaranteeFinding finding = design::find_guarantee(system, moves);
  result.guarantee = finding.bounds;
  result.guarantee_note = std::move(finding.note);
} catch (const design::Observer::Stop&) {
  result.cancelled = true;
}

}  // namespace

Problem::Problem(const Network& network, Grounding grounding, const Lists& lists,
                 const Options& options, const Callbacks& callbacks, design::Question question)
    : state_(Access::state(network)),
      grounding_(std::move(grounding)),
      options_(options),
      callbacks_(callbacks),
      presenter_(state_.network, lists),
      notes_(lists.notes),
      grounded_(ground(state_.network, grounding_, lists, options)),
      moves_(graph_, options, resolve_offer(labels(), graph_, lists, notes_), tuning(), question) {
  if (const GlobalIndex deprived = graph_.deprived_followers(); deprived > 0) {
    notes_.push_back(fmt::format(
        "followers that listened to nodes that are left out ({}) have lost those arcs", deprived));
  }
  if (graph_.followers() == 0) {
    fail(ErrorKind::usage,
         "every node that the grounded nodes reach is itself grounded, so there is no follower "
         "and no eigenvalue; ground fewer or other nodes");
  }
}

design::Limits Problem::limits_of(const Options& run) const {
  design::Limits limits{run.k, run.target, run.sweeps};
  const bool seeks_cheapest = run.target && (moves_.is_listed() || run.candidates);
  if (!run.budget && !seeks_cheapest) return limits;
  GlobalIndex most = run.budget ? design::count_affordable(moves_, *run.budget) : moves_.count();
  if (moves_.grounds()) most = std::min(most, graph_.followers() - 1);
  limits.moves = run.k == 0 ? most : std::min(run.k, most);
  // Where each move costs 1, a budget is only another k.
  if (moves_.candidates().has_costs()) limits.money = run.budget;
  return limits;
}

void Problem::account_for_shortfall(const Options& run, const design::Design& design,
                                    Monitor& monitor) {
  const design::Limits limits = limits_of(run);
  if (monitor.has_stopped() || limits.is_reached_by(design.lambda)) return;
  if (run.budget && limits.moves == 0) {
    double cheapest = std::numeric_limits<double>::infinity();
    for (LocalIndex candidate = 0; candidate < moves_.size(); ++candidate) {
      if (moves_.room(candidate) > 0)
        cheapest = std::min(cheapest, moves_.candidates().cost(candidate));
    }
    cheapest = graph_.comm().min(cheapest);
    monitor.notice(fmt::format("the budget {:g} buys nothing: {}", *run.budget,
                               std::isinf(cheapest) || cheapest <= *run.budget
                                   ? "no candidate is left"
                                   : fmt::format("the cheapest candidate costs {:g}", cheapest)));
  }
  if (run.budget || run.k == 0 || design.size() == limits.moves || design.lambda == 0) return;
  if (moves_.may_harm())
    return monitor.notice(fmt::format("only {} of {} arcs are chosen, as further ones lowered λ",
                                      design.size(), run.k));
  fail(ErrorKind::usage,
       "after {} edges the limit for each node allows no more; lower k or raise the limit",
       design.size());
}

InputCounts Problem::input() const {
  InputCounts input = state_.info.input;
  input.dropped_nodes = state_.info.nodes - graph_.nodes();
  input.notes.insert(input.notes.end(), notes_.begin(), notes_.end());
  return input;
}

void Problem::announce() const {
  Monitor monitor(graph_.comm(), callbacks_, options_, tuning());
  monitor.notice(report::summarise(input()));
  if (!parallel::petsc_has("hypre") && options_.preconditioner == "auto")
    monitor.notice(
        "this PETSc has no hypre, so on a network with hubs the preconditioner auto uses GAMG");
}

std::string Problem::find_refusal(const Options& run, bool is_one_of_many) const {
  return design::find_refusal(design::method_named(run.method), moves_, limits_of(run), tuning(),
                              is_one_of_many);
}

Result Problem::solve(const Options& run) {
  if (const std::string refusal = find_refusal(run, /*is_one_of_many=*/false); !refusal.empty())
    throw Error(ErrorKind::usage, refusal);
  const design::Method& method = design::method_named(run.method);
  const bool is_search = method.search != nullptr;
  const design::Limits limits = limits_of(run);
  Monitor monitor(graph_.comm(), callbacks_, run, tuning());
  monitor.expect(limits.moves, moves_.are_leaders());
  // What money buys step by step depends on how much there is, as a search's answer does.
  const design::Design start = run.checkpoint.empty()
                                   ? design::Design()
                                   : monitor.resume(Checkpoint(run, labels(), moves_, tuning()),
                                                    limits, is_search || limits.money);
  if (!system_)
    system_.emplace(graph_, options_, tuning(), std::vector<spectral::Move>(), limits.moves);
  system_->set_pulse([&](std::string_view phase) { monitor.pulse(phase); });
  const auto result_of = [&](const design::Design& design, bool is_closed) {
    Result result = describe(run, design, monitor, is_closed);
    name_edges(moves_.edges_of(design.moves()), result);
    if (moves_.are_leaders()) turn_into_leaders(result);
    return result;
  };
  monitor.describe_interims_by([&](const design::Design& best) {
    Result interim = result_of(best, /*is_closed=*/false);
    if (run.sources == "nearest" && !run.candidate_edges)
      interim.caveats.emplace_back("there was no time to find the nearest sources");
    return interim;
  });
  const auto [design, sampled_sources] =
      design::run(method, *system_, moves_, {limits, monitor}, start, grounding_.seed);
  monitor.conclude(design);
  account_for_shortfall(run, design, monitor);

  Result result = result_of(soundest(design, monitor), !system_->has_given_up());
  result.sampled_sources = sampled_sources;
  result.cancelled = result.cancelled || (monitor.has_stopped() && is_search);
  if (method.has_guarantee && !moves_.are_leaders() && !moves_.is_listed() &&
      system_->directed() == nullptr && !monitor.has_stopped())
    add_guarantee(*system_, moves_, result);
  conclude(*system_, design, monitor, result);
  return result;
}

Result Problem::evaluate(std::span<const io::ListedEdge> listed,
                         const std::optional<std::vector<io::ListedEdge>>& removed) {
  Options run = options_;
  run.k = std::ssize(listed);
  run.method = "evaluate";
  std::vector<std::array<graph::Key, 2>> ends;
  std::vector<design::Move> given;
  const std::vector<graph::NewEdge> added = resolve_added_edges(state_.network, graph_, listed);
  std::optional<Removals> removals;
  if (removed) removals.emplace(state_.network, graph_, options_, tuning(), added, *removed);
  for (const auto& [source, target, weight] : added) {
    ends.push_back({source.key, target.key});
    given.push_back(moves_.move_between(source, target));
    given.back().weight = weight;
  }
  Monitor monitor(graph_.comm(), callbacks_, run, tuning());
  system_.emplace(graph_, options_, tuning(), design::changes_of(given));
  system_->set_pulse([&](std::string_view phase) { monitor.pulse(phase); });
  const auto result_of = [&](const design::Design& design, bool is_closed) {
    Result result = describe(run, design, monitor, is_closed);
    name_edges(std::span(ends).first(design.size()), result);
    if (removals) result.removed.emplace();
    return result;
  };
  monitor.describe_interims_by(
      [&](const design::Design& best) { return result_of(best, /*is_closed=*/false); });
  const design::Design design = design::run_given(*system_, given, monitor);
  Result result = result_of(soundest(design, monitor), !system_->has_given_up());
  if (removals && monitor.has_stopped()) {
    result.cancelled = true;
    removals.reset();
  }
  if (removals) removals->carry_out(monitor, result);
  conclude(removals ? removals->system() : *system_, design, monitor, result);
  if (removals) removals->restore_old_edges(result);
  return result;
}

// A system that has given up leaves mere upper bounds in steps that look solved. The monitor has
// the same moves, as they were before the stop.
const design::Design& Problem::soundest(const design::Design& design,
                                        const Monitor& monitor) const {
  return system_->has_given_up() && monitor.best().lambda > 0 ? monitor.best() : design;
}

Result Problem::describe(const Options& run, const design::Design& design, const Monitor& monitor,
                         bool is_closed) const {
  const design::Limits limits = limits_of(run);
  const bool is_reached = limits.is_reached_by(design.lambda);
  Result result{.method = run.method,
                .ranks = graph_.comm().size(),
                .settings = {state_.name, state_.reading, grounding_, run,
                             Access::state(state_.session).petsc_options},
                .input = input(),
                .nodes = graph_.nodes(),
                .edges = graph_.edges(),
                .grounded = labels().labels_of(grounded_.keys),
                .lambda_final = design.lambda,
                .added = std::vector<AddedEdge>(design.steps.size()),
                .cancelled = monitor.has_stopped() && design.size() < limits.moves && !is_reached,
                .iterations = system_->iterations() - earlier_iterations_,
                .core_nodes = system_->core_nodes(),
                .imbalance = graph_.imbalance(),
                .resumed_edges = std::min(design.size(), monitor.resumed_moves())};
  if (moves_.are_leaders()) result.leaders.emplace();
  if (run.budget || moves_.candidates().has_costs()) result.cost = design.cost();
  result.caveats = report::list_caveats(result);
  if (run.target) result.target_reached = is_reached;
  // Each value bounds its own eigenvalue from above, and so all earlier ones too. Only an arc
  // between followers can lower λ.
  const auto may_lower = [&](const design::Move& move) {
    return move.is_link() && system_->directed() != nullptr;
  };
  double least = design.lambda;
  for (std::size_t place = design.steps.size(); place-- > 0;) {
    const auto& [move, lambda, iterations, seconds] = design.steps[place];
    least = std::min(least, lambda.value_or(std::isinf(least) ? design.lambda : least));
    result.unsolved_edges += lambda ? 0 : 1;
    result.added[place] = {{}, {}, move.weight, least, iterations, seconds};
    if (result.cost) result.added[place].cost = move.cost;
    if (may_lower(move)) least = std::numeric_limits<double>::infinity();
  }
  result.lambda_initial = std::min(system_->initial().lambda, least);
  const auto note_bracket = [&](std::string_view name, double lambda, double epsilon) {
    if (epsilon > system_->final_epsilon())
      result.caveats.push_back(report::explain_bracket(name, lambda, epsilon));
  };
  note_bracket("λ before", result.lambda_initial, system_->initial_epsilon());
  if (is_closed && !design.steps.empty())
    note_bracket("λ after", result.lambda_final, design.epsilon);
  result.confirmed_to = std::max(system_->initial_epsilon(), design.epsilon);
  if (!is_closed) mark_as_unclosed(*system_, design, limits, monitor, result);
  if (result.unsolved_edges > 0) {
    result.caveats.push_back(
        fmt::format("there was no time to find λ after {} of the steps; they show an upper bound",
                    result.unsolved_edges));
  }
  measure(graph_.comm(), monitor, state_.read_seconds, graph_.comm().max(monitor.seconds()),
          result);
  return result;
}

void Problem::name_edges(std::span<const std::array<graph::Key, 2>> edges, Result& result) const {
  std::vector<graph::Key> ends;
  for (const auto& [source, target] : edges) ends.insert(ends.end(), {source, target});
  std::vector<std::string> names = labels().labels_of(ends);
  for (std::size_t end = 0; end < names.size(); ++end)
    (end % 2 == 0 ? result.added[end / 2].source : result.added[end / 2].target) =
        std::move(names[end]);
}

void Problem::prove(spectral::System& last, const design::Design& design, Monitor& monitor,
                    Result& result) try {
  const auto show = [&](const std::string& phase) {
    last.set_pulse([&monitor, phase](std::string_view /*inner*/) { monitor.pulse(phase); });
  };
  show("proving the bounds");
  result.lambda_lower = design::prove_lower_bound(last, result.lambda_final);
  if (moves_.has_any_edge() || result.removed) return;
  if (!ceiling_)
    ceiling_ = design::prove_ceiling(
        *system_, moves_, limits_of(result.settings.options), design,
        [&](double bound) { show(fmt::format("proving the bounds (so far λ ≤ {:.3e})", bound)); });
  result.upper_bound = ceiling_->upper_bound;
  result.least_edges = ceiling_->least_moves;
} catch (const design::Observer::Stop&) {  // The result has what was proven by then.
} catch (const Error& error) {
  // A λ that is confirmed in full and yet cannot be proven may be wrong.
  const bool is_in_doubt = !result.lambda_lower && result.confirmed_to <= last.final_epsilon();
  if (error.kind() != ErrorKind::no_convergence || is_in_doubt) throw;
  result.caveats.emplace_back(result.lambda_lower ? "rounding errors hid the upper bound"
                                                  : "rounding errors hid both bounds");
}

void Problem::conclude(spectral::System& last, const design::Design& design, Monitor& monitor,
                       Result& result) {
  const Options& run = result.settings.options;
  const parallel::Comm& comm = graph_.comm();
  const double selected = comm.max(monitor.seconds());
  system_->set_pulse({});
  presenter_.present(last, result, moves_.is_listed() ? moves_.candidates().line_ends() : Ends());
  // A run that was told to stop has no time for proofs.
  if (run.certify && !monitor.has_stopped()) {
    const parallel::Stopwatch proving;
    prove(last, design, monitor, result);
    last.set_pulse({});
    result.seconds.certify = comm.max(proving.seconds());
  }
  result.cancelled = result.cancelled || (run.certify && monitor.has_stopped());
  earlier_iterations_ = system_->iterations();
  measure(comm, monitor, state_.read_seconds, selected, result);
}

}  // namespace groundwire::detail
