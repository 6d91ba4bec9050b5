#include "groundwire/system.hpp"

#include <cmath>
#include <optional>
#include <utility>

#include "api/call.hpp"
#include "graph/labels/spelling.hpp"
#include "io/text/lines.hpp"
#include "report/text/summary.hpp"
#include "run/near_labels.hpp"
#include "run/node_values.hpp"
#include "run/problem.hpp"
#include "run/resolve.hpp"
#include "run/scenario.hpp"

namespace groundwire {
namespace detail {

/// All but the accessors are collective.
struct SystemState {
  SystemState(Network given, const Grounding& grounding, Options settings, Callbacks hearers)
      : network(std::move(given)), options(std::move(settings)), callbacks(std::move(hearers)) {
    const Lists lists = read_lists(network, grounding, options);
    if (!options.other_masses) only_masses = lists.masses;
    const Problem problem(network, grounding, lists, options, callbacks);
    problem.announce();
    scenario = std::make_unique<Scenario>(problem.graph(), options, tuning());
  }

  [[nodiscard]] const graph::Labels& labels() const {
    return Access::state(network).network.labels;
  }
  [[nodiscard]] const Tuning& tuning() const {
    return Access::state(Access::state(network).session).tuning;
  }

  graph::Node find(const std::string& label) {
    const std::optional<graph::Key> key = keys.find({&label, 1}).front();
    if (const auto node = key ? scenario->find(*key) : std::nullopt) return *node;
    const graph::Graph& whole = Access::state(network).network.graph;
    if (key && whole.locate({&*key, 1}).front()) {
      fail(ErrorKind::usage,
           "{} was left out with its component; ground a node there, or use --all-components",
           io::excerpt(label));
    }
    fail(ErrorKind::usage, "{} is no node of the network; spell it as the network does{}",
         io::excerpt(label), suggest_labels(labels(), whole, label));
  }

  /// With its present weight.
  graph::NewEdge find(const std::string& source, const std::string& target) {
    graph::NewEdge edge{find(source), find(target)};
    edge.weight = scenario->weight(edge);
    return edge;
  }

  void set_weight(graph::NewEdge edge, const std::string& source, double weight) const {
    if (edge.source.key == edge.target.key) throw Error(ErrorKind::usage, explain_loop(source));
    edge.weight = weight;
    scenario->set_weight(edge);
  }

  // NOLINTNEXTLINE(modernize-use-nodiscard): it also leaves the vector in the objective.
  double solve() const try {
    Monitor monitor(scenario->comm(), callbacks, options, tuning());
    objective::Objective& objective = scenario->objective();
    const auto polled = objective.polling([&](std::string_view phase) { monitor.poll(phase); });
    const auto [lambda, epsilon] = objective.final_bracket();
    if (epsilon > objective.final_epsilon())
      monitor.notice(report::explain_bracket("λ", lambda, epsilon));
    return lambda;
  } catch (const search::Observer::Stop&) {
    fail(ErrorKind::cancelled, "cancelled before the eigenvalue was found");
  }

  Network network;  // First, so that its session outlives the rest.
  Options options;
  Callbacks callbacks;
  graph::KeyFinder keys{Access::comm(network), labels()};
  /// Set if a node that is not in here has no mass, and so cannot become a follower.
  std::shared_ptr<const graph::Directory<double>> only_masses;
  std::unique_ptr<Scenario> scenario;
};

}  // namespace detail

namespace {

using detail::SystemState;

void check_weight(double weight) {
  if (const std::string fault = detail::find_weight_fault(weight); !fault.empty())
    throw Error(ErrorKind::usage, fault);
}

// `call` is the function's name and its arguments.
template <class Work>
auto collectively(const std::unique_ptr<SystemState>& state, const std::string& call,
                  const Work& work) {
  if (!state) fail(ErrorKind::usage, "this System was moved from; use the one that it went to");
  const parallel::Comm& comm = detail::Access::comm(state->network);
  const auto checked = [&] {
    detail::require_same_text(comm, call, "the calls of a System");
    return work(*state);
  };
  if constexpr (std::is_void_v<decltype(checked())>) {
    detail::guarded(comm, checked);
  } else {
    std::optional<decltype(checked())> result;
    detail::guarded(comm, [&] { result.emplace(checked()); });
    return std::move(*result);
  }
}

std::string call_text(std::string_view name, const std::string& source, const std::string& target,
                      double weight = 0) {
  return fmt::format("{} {} {} {} {}", name, weight, source.size(), source, target);
}

}  // namespace

System::System(const Network& network, const Grounding& grounding, const Options& options,
               const Callbacks& callbacks) {
  state_ = detail::guarded(detail::Access::comm(network), std::tie(grounding, options), [&] {
    detail::validate(detail::Call::system, grounding, options);
    return std::make_unique<SystemState>(network, grounding, options, callbacks);
  });
}

System::System(System&& other) noexcept = default;
System& System::operator=(System&& other) noexcept = default;
System::~System() = default;

void System::add_edge(const std::string& source, const std::string& target,
                      std::optional<double> weight) {
  const std::string call =
      call_text(weight ? "add_edge" : "add_default_edge", source, target, weight.value_or(0));
  collectively(state_, call, [&](SystemState& state) {
    const double added = weight.value_or(state.options.edge_weight);
    const graph::NewEdge edge = state.find(source, target);
    check_weight(added);
    check_weight(edge.weight + added);
    state.set_weight(edge, source, edge.weight + added);
  });
}

double System::remove_edge(const std::string& source, const std::string& target) {
  return collectively(state_, call_text("remove_edge", source, target), [&](SystemState& state) {
    const graph::NewEdge edge = state.find(source, target);
    if (edge.weight == 0) {
      throw Error(ErrorKind::usage,
                  detail::explain_absence(source, target, state.network.info().directed));
    }
    state.set_weight(edge, source, 0);
    return edge.weight;
  });
}

void System::set_weight(const std::string& source, const std::string& target, double weight) {
  collectively(state_, call_text("set_weight", source, target, weight), [&](SystemState& state) {
    if (weight != 0) check_weight(weight);
    state.set_weight(state.find(source, target), source, std::abs(weight));
  });
}

double System::weight(const std::string& source, const std::string& target) const {
  return collectively(state_, call_text("weight", source, target),
                      [&](SystemState& state) { return state.find(source, target).weight; });
}

std::vector<LabelledEdge> System::edges() const {
  return collectively(state_, "edges", [](SystemState& state) {
    const std::vector<graph::NewEdge> edges = state.scenario->edges();
    std::vector<graph::Key> ends;
    for (const graph::NewEdge& edge : edges)
      ends.insert(ends.end(), {edge.source.key, edge.target.key});
    std::vector<std::string> names = state.labels().labels_of(ends);
    std::vector<LabelledEdge> labelled(edges.size());
    for (std::size_t i = 0; i < edges.size(); ++i)
      labelled[i] = {std::move(names[2 * i]), std::move(names[2 * i + 1]), edges[i].weight};
    return labelled;
  });
}

void System::ground(const std::string& node) {
  collectively(state_, "ground " + node, [&](SystemState& state) {
    detail::Scenario& scenario = *state.scenario;
    const graph::Node found = state.find(node);
    if (scenario.grounded().contains(found.key))
      fail(ErrorKind::usage, "{} is grounded already", io::excerpt(node));
    if (!state.options.gain && std::ssize(scenario.grounded()) + 1 == scenario.nodes()) {
      fail(ErrorKind::usage,
           "{} is the last follower, and without one there is no eigenvalue; free another node "
           "first",
           io::excerpt(node));
    }
    scenario.ground(found);
  });
}

void System::free(const std::string& node) {
  collectively(state_, "free " + node, [&](SystemState& state) {
    const graph::Node found = state.find(node);
    if (!state.scenario->grounded().contains(found.key))
      fail(ErrorKind::usage, "{} is not grounded, so it cannot be freed", io::excerpt(node));
    if (state.only_masses && !state.only_masses->find({&found.key, 1}).front())
      fail(ErrorKind::usage,
           "{} has no mass, so it cannot be freed; list it in --masses, or give --other-masses",
           io::excerpt(node));
    state.scenario->free(found);  // NOLINT(clang-analyzer-unix.Malloc): not C's free.
  });
}

std::vector<std::string> System::grounded() const {
  return collectively(state_, "grounded", [](SystemState& state) {
    const std::set<graph::Key>& keys = state.scenario->grounded();
    return state.labels().labels_of(std::vector(keys.begin(), keys.end()));
  });
}

double System::eigenvalue() {
  return collectively(state_, "eigenvalue", [](SystemState& state) { return state.solve(); });
}

std::vector<NodeValue> System::eigenvector() {
  return collectively(state_, "eigenvector", [](SystemState& state) {
    state.solve();
    objective::Objective& objective = state.scenario->objective();
    return detail::share_eigenvector(state.labels(), objective.graph().graph(),
                                     objective.follower_values(objective.step_epsilon()));
  });
}

std::int64_t System::cut_off() {
  return collectively(state_, "cut_off",
                      [](SystemState& state) { return state.scenario->count_cut_off(); });
}

}  // namespace groundwire
