#include "run/scope.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "graph/directory.hpp"
#include "groundwire/detail/measure.hpp"
#include "io/text/lines.hpp"
#include "run/masses.hpp"
#include "run/resolve.hpp"

namespace groundwire::detail {
namespace {

graph::Scope scope_of(const graph::Network& network, const Grounding& grounding,
                      const Options& options, bool is_grounded) {
  using Kept = graph::Scope::Kept;
  if (options.all_components && network.lone_nodes > 0) {
    fail(ErrorKind::usage,
         "--all-components would have to join {} nodes that the file only declares; remove them",
         network.lone_nodes);
  }
  if (options.all_components && options.candidate_edges && network.graph.is_directed()) {
    fail(ErrorKind::usage,
         "with --directed, --all-components needs arcs from grounded nodes, as one between "
         "followers may leave λ at 0; use --candidates in place of --candidate-edges");
  }
  if (options.all_components) return {Kept::all, options.gain};
  const bool is_largest =
      options.largest_component || (grounding.random_count && !options.reached_only);
  return {is_grounded ? Kept::reached : Kept::largest, options.gain, is_largest};
}

graph::Scope ungrounded_scope_of(const graph::Network& network, const Options& options) {
  if (network.graph.is_directed()) {
    fail(ErrorKind::usage,
         "without grounded nodes the objective {} needs a symmetric Laplacian, and so has no "
         "meaning for arcs; say --undirected in place of --directed",
         options.objective);
  }
  if (options.largest_component) return {graph::Scope::Kept::largest};
  if (network.lone_nodes > 0) {
    fail(ErrorKind::usage,
         "the objective {} would have to join {} nodes that the file only declares; remove them, "
         "or say --largest-component",
         options.objective, network.lone_nodes);
  }
  return {graph::Scope::Kept::all};
}

// The first few labels of the nodes that are left out.
std::vector<std::string> show_left_out(const graph::Network& network,
                                       const graph::GroundedGraph& solved) {
  constexpr std::size_t kShown = 3;
  const graph::Graph& graph = solved.graph();
  const auto roles =
      graph::Directory<graph::Role>(graph.comm(), graph.owned(), [&](LocalIndex node) {
        return graph::Directory<graph::Role>::Entry{graph.keys()[node], solved.role(node)};
      }).find(network.graph.keys());
  std::vector<graph::Key> keys;
  for (LocalIndex node = 0; node < roles.size(); ++node) {
    if (roles[node].value_or(graph::Role::left_out) == graph::Role::left_out)
      keys.push_back(network.graph.keys()[node]);
  }
  const auto least = [&](std::vector<graph::Key> all) {
    std::ranges::sort(all);
    all.resize(std::min(all.size(), kShown));
    return all;
  };
  std::vector<std::string> labels =
      network.labels.labels_of(least(graph.comm().gather_everywhere(least(keys))));
  std::ranges::transform(labels, labels.begin(), io::excerpt);
  return labels;
}

io::Question question_on_reach(const graph::Network& network, const Grounded& grounded,
                               GlobalIndex nodes, const Measure& measure) {
  const std::vector<std::string> shown = show_left_out(network, grounded.graph);
  io::Question question{
      .text =
          fmt::format("{}: {} {} of the {} nodes{}{}, so {} is {}", network.origin.name,
                      grounded.keys.empty() ? "a leader in the largest component would not reach"
                                            : "no grounded node reaches",
                      nodes - grounded.graph.nodes(), nodes, shown.empty() ? "" : ", such as ",
                      fmt::join(shown, ", "), measure.noun, measure.pick("0", "infinite")),
      .answers = {{"--largest-component", "keep only the largest component"},
                  {"--all-components", "keep them, to be joined"}}};
  if (!grounded.keys.empty())
    question.answers.insert(question.answers.begin(), {"--reached-only", "leave them out"});
  return question;
}

}  // namespace

Grounded ground(const graph::Network& network, const Grounding& grounding, const Lists& lists,
                const Options& options, bool is_ungrounded) {
  std::optional<Grounded> grounded;
  io::unless_asking(lists.questions, [&] {
    const std::vector<graph::Key> keys =
        resolve_grounding(network, grounding, lists.grounded, options.largest_component);
    grounded = {keys, graph::GroundedGraph(
                          network, keys,
                          resolve_joined_edges(network, lists.edges, options.largest_component),
                          is_ungrounded ? ungrounded_scope_of(network, options)
                                        : scope_of(network, grounding, options, !keys.empty()))};
  });
  Grounded& result = grounded.value();  // NOLINT(bugprone-unchecked-optional-access): it is set.
  io::Questions questions = lists.questions;
  const GlobalIndex nodes = network.graph.count_nodes() + network.lone_nodes;
  const bool is_settled = options.largest_component || grounding.random_count ||
                          (options.reached_only && !result.keys.empty());
  if (result.graph.nodes() < nodes && !is_settled)
    questions.push_back(question_on_reach(network, result, nodes, measure_of(options.objective)));
  io::ask(questions);
  if (lists.masses)
    give_masses(*lists.masses, options.other_masses, network.labels, result.graph, is_ungrounded);
  return std::move(result);
}

}  // namespace groundwire::detail
