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
  const Measure& measure = measure_of(result);
  result.added.resize(design.steps.size());
  double least = design.value;
  for (std::size_t place = design.steps.size(); place-- > 0;) {
    const moves::Step& step = design.steps[place];
    least = std::min(least, step.value.value_or(std::isinf(least) ? design.value : least));
    result.unsolved_edges += step.value ? 0 : 1;
    result.added[place] = {std::move(ends[2 * place]),
                           std::move(ends[2 * place + 1]),
                           step.move.weight,
                           0,
                           step.iterations,
                           step.seconds};
    measure.set_value(result.added[place], least);
    if (result.cost) result.added[place].cost = step.move.cost;
    if (step.move.is_link() && task.objective.can_fall_by_links()) least = linalg::kInfinity;
  }
  return least;
}

// A leader has been described as an edge from itself to itself.
void turn_into_leaders(Result& result) {
  for (AddedEdge& step : std::exchange(result.added, {}))
    result.leaders->push_back({std::move(step.target), step.lambda, step.iterations, step.seconds,
                               step.cost, std::move(step.name), step.trace});
}

// For a design whose last value there was no time to confirm. It has what its last step had when
// the method told of it: the steps' ε, or no more than an upper bound.
void mark_as_unclosed(const search::Task& task, const moves::Design& design, const Monitor& monitor,
                      Result& result) {
  const Measure& measure = measure_of(result);
  result.cancelled = true;
  if (!monitor.has_first_eigenvalue() || (!design.steps.empty() && !design.steps.back().value)) {
    result.confirmed_to = linalg::kInfinity;
    result.caveats.push_back(
        fmt::format("the run was stopped before {} was confirmed: it may be {}", measure.noun,
                    measure.pick("lower", "higher")));
  } else if (!design.steps.empty() && task.objective.sampling_error() == 0) {
    result.confirmed_to = task.objective.step_epsilon();
    result.caveats.push_back(
        fmt::format("the run was stopped when {} was confirmed only to a relative {:g}",
                    measure.noun, result.confirmed_to));
  }
  if (task.limits.is_reached_by(design.value) &&
      !task.limits.is_reached_by(design.value / (1 + result.confirmed_to)))
    result.target_reached.reset();
  const Options& run = result.settings.options;
  if (run.keep_eigenvector || run.keep_export || run.keep_drawing)
    result.caveats.emplace_back("there was no time to finish the eigenvector");
}

}  // namespace

void note_error(const objective::Objective& objective, std::string_view when, double value,
                double epsilon, Result& result) {
  result.confirmed_to = std::max(result.confirmed_to, epsilon);
  if (epsilon <= std::max(objective.final_epsilon(), objective.sampling_error()) ||
      std::isinf(epsilon))
    return;
  result.caveats.push_back(report::explain_bracket(
      fmt::format("{} {}", measure_of(result).symbol, when), value, epsilon));
}

void account_for_sampling(const objective::Objective& objective, Result& result) {
  const double error = objective.sampling_error();
  if (error == 0) return;
  const std::string cause = fmt::format("the network is too large to factor, so {} is estimated",
                                        measure_of(result).noun);
  result.confirmed_to = std::max(result.confirmed_to, error);
  std::erase_if(result.caveats, [&](const std::string& text) { return text.starts_with(cause); });
  result.caveats.push_back(
      fmt::format("{} from random samples, to a relative {:.2g} at five standard errors; a smaller "
                  "--epsilon draws more",
                  cause, error));
}

void describe_design(const search::Task& task, const search::Outcome& outcome,
                     const Monitor& monitor, std::vector<std::string> ends, Result& result) {
  const moves::Design& design = outcome.design;
  const Options& run = result.settings.options;
  const objective::Bracket initial = monitor.initial().value_or(objective::Bracket());
  const bool is_reached = task.limits.is_reached_by(design.value);
  const Measure& measure = measure_of(result);
  measure.set_final(result, design.value);
  result.cancelled = monitor.has_stopped() && design.size() < task.limits.moves && !is_reached;
  result.resumed_edges = std::min(design.size(), monitor.resumed_moves());
  if (task.candidates.are(moves::Question::leaders)) result.leaders.emplace();
  if (run.budget || task.candidates.has_costs()) result.cost = design.cost();
  if (run.target) result.target_reached = is_reached;
  measure.set_initial(
      result, std::min(initial.value, describe_steps(task, design, std::move(ends), result)));
  if (result.leaders) turn_into_leaders(result);
  for (std::size_t i = 0; result.leaders && task.candidates.has_gains() && i < design.steps.size();
       ++i)
    (*result.leaders)[i].gain = design.steps[i].move.weight;

  result.caveats = report::list_caveats(result);
  note_error(task.objective, "before", initial_of(result), initial.epsilon, result);
  if (outcome.is_closed && !design.steps.empty())
    note_error(task.objective, "after", final_of(result), design.epsilon, result);
  account_for_sampling(task.objective, result);
  if (!outcome.is_closed) mark_as_unclosed(task, design, monitor, result);
  if (result.unsolved_edges > 0 && outcome.is_closed && !monitor.has_stopped()) {
    result.caveats.push_back(fmt::format(
        "the edges were chosen all at once, so {} was found after only {} of the {} steps; the "
        "others show the next value that is known, as an upper bound",
        measure.noun, design.size() - result.unsolved_edges, design.size()));
  } else if (result.unsolved_edges > 0) {
    result.caveats.push_back(fmt::format(
        "there was no time to find {} after {} of the steps; they show {}", measure.noun,
        result.unsolved_edges, measure.pick("an upper bound", "a lower bound")));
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
