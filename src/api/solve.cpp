#include "groundwire/solve.hpp"

#include "api/choices.hpp"
#include "api/resolve.hpp"
#include "api/state.hpp"
#include "parallel/agreement.hpp"
#include "parallel/memory.hpp"
#include "report/input_summary.hpp"

namespace groundwire {
namespace {

// What solve and evaluate share: the grounded graph before, and the result after.
class Run {
 public:
  using AddEdges = std::function<void(spectral::GroundedSystem&, select::Selection&)>;

  Run(const Network& network, const Grounding& grounding, const Options& options,
      const Callbacks& callbacks)
      : state_(detail::Access::state(network)),
        callbacks_(callbacks),
        settings_{state_.name, state_.reading, grounding, options,
                  detail::Access::state(state_.session).petsc_options},
        grounded_keys_(
            detail::resolve_grounding(state_.network, grounding, options.largest_component)),
        graph_(state_.network, grounded_keys_) {
    if (graph_.followers() == 0) {
      fail(ErrorKind::usage,
           "every node that the grounded nodes reach is itself grounded, so there is no follower "
           "and no eigenvalue; ground fewer or other nodes");
    }
  }

  [[nodiscard]] const graph::GroundedGraph& graph() const { return graph_; }
  [[nodiscard]] const graph::Labels& labels() const { return state_.network.labels; }
  Result::Settings& settings() { return settings_; }

  /// `known_edges` are those that `add_edges` will add, if they are known beforehand.
  Result perform(std::span<const graph::NewEdge> known_edges, const AddEdges& add_edges) const {
    const parallel::QuietPetscErrors quiet;
    const parallel::Comm& comm = graph_.comm();
    Result result = describe_problem();
    const std::string changes = report::summarise(result.input);
    call_back([&] {
      if (callbacks_.notice && !changes.empty()) callbacks_.notice(changes);
    });

    spectral::Settings settings = detail::chosen_settings(settings_.options);
    settings.expected_edges = settings_.options.k;
    spectral::GroundedSystem system(graph_, std::move(settings), known_edges);
    select::Selection selection(system, settings_.options.k,
                                [&](const select::Selection& so_far) { return observe(so_far); });
    const double setup_seconds = comm.max(stopwatch_.seconds());
    add_edges(system, selection);
    selection.finish();

    describe_selection(selection, result);
    result.iterations = system.iterations();
    result.core_nodes = system.core_nodes();
    const double seconds = comm.max(stopwatch_.seconds());
    result.seconds = {state_.read_seconds, setup_seconds, seconds - setup_seconds, 0,
                      state_.read_seconds + seconds};
    const double memory = parallel::peak_memory_mib();
    result.peak_memory_mib = {comm.max(memory), comm.sum(memory)};
    return result;
  }

 private:
  void call_back(const std::function<void()>& calls) const {
    parallel::fail_together(graph_.comm(), [&] {
      try {
        calls();
      } catch (const Error&) {
        throw;
      } catch (const std::exception& error) {
        fail(ErrorKind::internal, "a callback threw: {}", error.what());
      } catch (...) {
        fail(ErrorKind::internal, "a callback threw something that is no std::exception");
      }
    });
  }

  [[nodiscard]] bool observe(const select::Selection& selection) const {
    bool cancels = false;
    call_back([&] {
      if (callbacks_.progress) {
        callbacks_.progress(
            {std::ssize(selection.steps()), settings_.options.k, selection.lambda()});
      }
      cancels = callbacks_.cancel && callbacks_.cancel();
    });
    return !graph_.comm().any(cancels);
  }

  [[nodiscard]] Result describe_problem() const {
    Result result{.method = settings_.options.method,
                  .ranks = graph_.comm().size(),
                  .settings = settings_,
                  .input = state_.info.input,
                  .nodes = graph_.nodes(),
                  .edges = graph_.edges(),
                  .grounded = labels().labels_of(grounded_keys_),
                  .imbalance = graph_.imbalance()};
    result.input.dropped_nodes = state_.info.nodes - graph_.nodes();
    return result;
  }

  void describe_selection(const select::Selection& selection, Result& result) const {
    std::vector<graph::Key> ends;
    for (const select::Step& step : selection.steps()) {
      ends.insert(ends.end(), {step.edge.source.key, step.edge.target.key});
    }
    const std::vector<std::string> names = labels().labels_of(ends);
    for (const select::Step& step : selection.steps()) {
      const std::size_t first = 2 * result.added.size();
      result.added.push_back({names[first], names[first + 1], step.edge.weight, step.lambda,
                              step.iterations, step.seconds});
    }
    result.lambda_initial = selection.lambda_initial();
    result.lambda_final = selection.lambda();
    result.cancelled = std::ssize(result.added) < settings_.options.k;
  }

  parallel::Stopwatch stopwatch_;
  const detail::NetworkState& state_;
  const Callbacks& callbacks_;
  Result::Settings settings_;
  std::vector<graph::Key> grounded_keys_;
  graph::GroundedGraph graph_;
};

}  // namespace

Result solve(const Network& network, const Grounding& grounding, const Options& options,
             const Callbacks& callbacks) {
  validate(grounding, options);
  const Run run(network, grounding, options, callbacks);
  select::Candidates candidates(run.graph());
  if (const GlobalIndex count = candidates.count(); options.k > count) {
    fail(ErrorKind::usage,
         "k is {}, but only {} edges between grounded nodes and followers are absent; lower k or "
         "ground more nodes",
         options.k, count);
  }
  return run.perform({}, [&](spectral::GroundedSystem& system, select::Selection& selection) {
    detail::chosen_method(options).select(system, candidates, selection);
  });
}

Result evaluate(const Network& network, const Grounding& grounding, const Options& options,
                const Callbacks& callbacks) {
  validate(grounding, options);
  Run run(network, grounding, options, callbacks);
  const std::vector<graph::NewEdge> resolved =
      detail::resolve_edges(run.labels(), run.graph(), options.edges);
  run.settings().options.k = std::ssize(resolved);
  run.settings().options.method = "evaluate";
  return run.perform(resolved,
                     [&](spectral::GroundedSystem& /*system*/, select::Selection& selection) {
                       while (selection.wants_more())
                         selection.add(resolved[selection.steps().size()]);
                     });
}

}  // namespace groundwire
