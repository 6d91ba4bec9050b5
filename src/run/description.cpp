#include "run/description.hpp"

#include <cmath>

#include "parallel/runtime.hpp"
#include "report/text/summary.hpp"

namespace groundwire::detail {
namespace {

// Each value bounds its own step from above, and so all earlier ones too, unless a move between
// them can lower it. Returns the bound that this gives for the value without moves.
double describe_steps(const search::Task& task, const moves::Design& design,
                      std::vector<std::string> ends, Result& result) {
  result.added.resize(design.steps.size());
  double least = design.value;
  for (std::size_t place = design.steps.size(); place-- > 0;) {
    const moves::Step& step = design.steps[place];
    least = std::min(least, step.value.value_or(std::isinf(least) ? design.value : least));
    result.unsolved_edges += step.value ? 0 : 1;
    result.added[place] = {std::move(ends[2 * place]),
                           std::move(ends[2 * place + 1]),
                           step.move.weight,
                           least,
                           step.iterations,
                           step.seconds};
    if (result.cost) result.added[place].cost = step.move.cost;
    if (step.move.is_link() && task.objective.can_fall_by_links()) least = linalg::kInfinity;
  }
  return least;
}

// A leader has been described as an edge from itself to itself.
void turn_into_leaders(Result& result) {
  for (AddedEdge& step : std::exchange(result.added, {}))
    result.leaders->push_back(
        {std::move(step.target), step.lambda, step.iterations, step.seconds, step.cost});
}

// For a design whose last value there was no time to confirm. It has what its last step had when
// the method told of it: the steps' ε, or no more than an upper bound.
void mark_as_unclosed(const search::Task& task, const moves::Design& design, const Monitor& monitor,
                      Result& result) {
  result.cancelled = true;
  if (!monitor.has_first_eigenvalue() || (!design.steps.empty() && !design.steps.back().value)) {
    result.confirmed_to = linalg::kInfinity;
    result.caveats.emplace_back("the run was stopped before λ was confirmed: it may be lower");
  } else if (!design.steps.empty()) {
    result.confirmed_to = task.objective.step_epsilon();
    result.caveats.push_back(fmt::format(
        "the run was stopped when λ was confirmed only to a relative {:g}", result.confirmed_to));
  }
  if (task.limits.is_reached_by(design.value) &&
      !task.limits.is_reached_by(design.value / (1 + result.confirmed_to)))
    result.target_reached.reset();
  const Options& run = result.settings.options;
  if (run.keep_eigenvector || run.keep_export || run.keep_drawing)
    result.caveats.emplace_back("there was no time to finish the eigenvector");
}

}  // namespace

void describe_design(const search::Task& task, const search::Outcome& outcome,
                     const Monitor& monitor, std::vector<std::string> ends, Result& result) {
  const moves::Design& design = outcome.design;
  const Options& run = result.settings.options;
  const objective::Bracket initial = monitor.initial().value_or(objective::Bracket());
  const bool is_reached = task.limits.is_reached_by(design.value);
  result.lambda_final = design.value;
  result.cancelled = monitor.has_stopped() && design.size() < task.limits.moves && !is_reached;
  result.resumed_edges = std::min(design.size(), monitor.resumed_moves());
  if (task.candidates.are(moves::Question::leaders)) result.leaders.emplace();
  if (run.budget || task.candidates.has_costs()) result.cost = design.cost();
  if (run.target) result.target_reached = is_reached;
  result.lambda_initial =
      std::min(initial.value, describe_steps(task, design, std::move(ends), result));
  if (result.leaders) turn_into_leaders(result);
  for (std::size_t i = 0; result.leaders && task.candidates.has_gains() && i < design.steps.size();
       ++i)
    (*result.leaders)[i].gain = design.steps[i].move.weight;

  result.caveats = report::list_caveats(result);
  const auto note_bracket = [&](std::string_view name, double lambda, double epsilon) {
    if (epsilon > task.objective.final_epsilon() && std::isfinite(epsilon))
      result.caveats.push_back(report::explain_bracket(name, lambda, epsilon));
  };
  note_bracket("λ before", result.lambda_initial, initial.epsilon);
  if (outcome.is_closed && !design.steps.empty())
    note_bracket("λ after", result.lambda_final, design.epsilon);
  result.confirmed_to = std::max(initial.epsilon, design.epsilon);
  if (!outcome.is_closed) mark_as_unclosed(task, design, monitor, result);
  if (result.unsolved_edges > 0) {
    result.caveats.push_back(
        fmt::format("there was no time to find λ after {} of the steps; they show an upper bound",
                    result.unsolved_edges));
  }
}

void describe_resources(const parallel::Comm& comm, const Monitor& monitor, double read_seconds,
                        double selected, Result& result) {
  result.seconds.read = read_seconds;
  result.seconds.setup = std::min(selected, comm.max(monitor.setup_seconds()));
  result.seconds.select = selected - result.seconds.setup;
  result.seconds.total = read_seconds + comm.max(monitor.seconds());
  const double memory = parallel::peak_memory_mib();
  result.peak_memory_mib = {comm.max(memory), comm.sum(memory)};
}

}  // namespace groundwire::detail
