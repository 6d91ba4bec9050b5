#include "run/problem.hpp"

#include "certify/lower_bound.hpp"
#include "certify/upper_bound.hpp"
#include "parallel/memory.hpp"
#include "report/input_summary.hpp"
#include "run/choices.hpp"
#include "run/node_values.hpp"
#include "run/resolve.hpp"
#include "select/guarantee.hpp"

namespace groundwire::detail {

Problem::Problem(const Network& network, const Grounding& grounding, const Lists& lists,
                 const Options& options)
    : state_(Access::state(network)),
      grounding_(grounding),
      grounded_keys_(
          resolve_grounding(state_.network, grounding, lists.grounded, options.largest_component)),
      graph_(state_.network, grounded_keys_,
             resolve_joined_edges(state_.network, lists.edges, options.largest_component)) {
  if (graph_.followers() == 0) {
    fail(ErrorKind::usage,
         "every node that the grounded nodes reach is itself grounded, so there is no follower "
         "and no eigenvalue; ground fewer or other nodes");
  }
  rules_ = {options.edge_weight, options.max_per_node,
            resolve_candidates(labels(), graph_, lists.candidates)};
}

InputCounts Problem::input() const {
  InputCounts input = state_.info.input;
  input.dropped_nodes = state_.info.nodes - graph_.nodes();
  return input;
}

void Problem::announce(const Options& options, const Monitor& monitor) const {
  monitor.notice(report::summarise(input()));
  if (!parallel::petsc_has("hypre") &&
      chosen_settings(options).preconditioner == spectral::PreconditionerKind::automatic) {
    monitor.notice("this PETSc has no hypre, so the preconditioner auto uses GAMG");
  }
}

select::Task Problem::task(const Options& options) const {
  return {select::Candidates(graph_, rules_),
          chosen_settings(options),
          options.k,
          options.target,
          options.any_edge,
          options.sweeps,
          grounding_.seed};
}

Result Problem::solve(const Options& options, Monitor& monitor) {
  const select::Method& method = chosen_method(options);
  select::Task task = this->task(options);
  if (const std::string objection = select::find_objection(method, task, /*is_one_of_many=*/false);
      !objection.empty()) {
    throw Error(ErrorKind::usage, objection);
  }
  std::optional<io::Checkpoint> checkpoint;
  if (!options.checkpoint.empty())
    checkpoint.emplace(options.checkpoint, labels(), task, options.method);
  monitor.attach(task, options.method, std::move(checkpoint));
  const select::Selection selection = select::run(method, task);
  monitor.conclude(selection.draft(), method.search != nullptr);

  Result result = describe(options, task, selection, monitor);
  result.resumed_edges = std::ssize(task.resumed.steps);
  result.cancelled = result.cancelled || (monitor.has_stopped() && method.search != nullptr);
  if (method.has_guarantee) {
    select::GuaranteeFinding finding = select::find_guarantee(task);
    result.guarantee = finding.bounds;
    result.guarantee_note = std::move(finding.note);
  }
  conclude(task, selection, monitor, result);
  return result;
}

Result Problem::evaluate(std::span<const io::ListedEdge> listed, Options options,
                         Monitor& monitor) {
  const std::vector<graph::NewEdge> edges = resolve_added_edges(labels(), graph_, listed);
  options.k = std::ssize(edges);
  options.method = "evaluate";
  select::Task task = this->task(options);
  monitor.attach(task, options.method);
  select::Selection selection(task, edges);
  while (selection.wants_more()) selection.add(edges[selection.steps().size()]);
  selection.finish();
  Result result = describe(options, task, selection, monitor);
  conclude(task, selection, monitor, result);
  return result;
}

Result Problem::describe(const Options& options, const select::Task& task,
                         const select::Selection& selection, const Monitor& monitor) const {
  Result result{.method = options.method,
                .ranks = graph_.comm().size(),
                .settings = {state_.name, state_.reading, grounding_, options,
                             Access::state(state_.session).petsc_options},
                .input = input(),
                .nodes = graph_.nodes(),
                .edges = graph_.edges(),
                .grounded = labels().labels_of(grounded_keys_),
                .lambda_initial = selection.initial().lambda,
                .lambda_final = selection.lambda(),
                .sampled_sources = selection.sampled_sources,
                .cancelled = monitor.has_stopped() && std::ssize(selection.steps()) < options.k &&
                             !task.is_reached_by(selection.lambda()),
                .core_nodes = selection.system().core_nodes(),
                .imbalance = graph_.imbalance()};
  if (options.target) result.target_reached = task.is_reached_by(result.lambda_final);
  result.iterations = selection.system().iterations();
  std::vector<graph::Key> ends;
  for (const select::Step& step : selection.steps())
    ends.insert(ends.end(), {step.edge.source.key, step.edge.target.key});
  const std::vector<std::string> names = labels().labels_of(ends);
  for (const select::Step& step : selection.steps()) {
    const std::size_t first = 2 * result.added.size();
    result.added.push_back({names[first], names[first + 1], step.edge.weight, step.lambda,
                            step.iterations, step.seconds});
  }
  return result;
}

const Problem::Limits& Problem::prove_limits(const select::Task& task,
                                             const select::Selection& selection) {
  if (limits_ && limits_->budget == task.budget && limits_->target == task.target) return *limits_;
  certify::UpperBound bounds(task, selection.initial());
  Limits limits{task.budget, task.target, bounds.for_edges(task.budget, selection.lambda())};
  if (task.target) {
    limits.least_edges = bounds.least_edges(*task.target, task.is_reached_by(selection.lambda())
                                                              ? std::ssize(selection.steps())
                                                              : task.budget + 1);
  }
  return limits_.emplace(limits);
}

void Problem::conclude(const select::Task& task, const select::Selection& selection,
                       const Monitor& monitor, Result& result) {
  const Options& options = result.settings.options;
  const parallel::Comm& comm = graph_.comm();
  const double selected = comm.max(monitor.seconds());
  // A run that was told to stop has no time for proofs.
  if (options.certify && !result.cancelled) {
    result.lambda_lower =
        certify::prove_lower_bound(selection.system().matrix(), task.settings, result.lambda_final);
    if (!options.any_edge) {
      const Limits& limits = prove_limits(task, selection);
      result.upper_bound = limits.upper_bound;
      result.least_edges = limits.least_edges;
    }
    result.seconds.certify = comm.max(monitor.seconds()) - selected;
  }
  if (options.keep_eigenvector)
    result.eigenvector = share_eigenvector(labels(), selection.system());
  if (options.keep_drawing) result.drawing = gather_drawing(labels(), selection.system());

  result.seconds.read = state_.read_seconds;
  result.seconds.setup = std::min(selected, comm.max(monitor.setup_seconds()));
  result.seconds.select = selected - result.seconds.setup;
  result.seconds.total = state_.read_seconds + comm.max(monitor.seconds());
  const double memory = parallel::peak_memory_mib();
  result.peak_memory_mib = {comm.max(memory), comm.sum(memory)};
}

}  // namespace groundwire::detail
