#include "run/choices.hpp"

#include <fmt/ranges.h>

#include "objective/connectivity/algebraic_connectivity.hpp"
#include "objective/lowest/lowest_eigenvalue.hpp"
#include "objective/perron/perron_eigenvalue.hpp"
#include "objective/trace/coherence.hpp"
#include "objective/worst_outage/worst_outage.hpp"
#include "run/outages.hpp"

namespace groundwire::detail {
namespace {

template <class Choice>
Choice choice_named(std::string_view what, const std::string& name,
                    std::initializer_list<std::pair<std::string_view, Choice>> choices) {
  std::vector<std::string_view> names;
  for (const auto& [known, choice] : choices) {
    if (known == name) return choice;
    names.push_back(known);
  }
  fail(ErrorKind::usage, "there is no {} '{}'; choose one of {}", what, name,
       fmt::join(names, ", "));
}

std::unique_ptr<objective::Objective> make_lambda(const graph::GroundedGraph& graph,
                                                  const linalg::SolverOptions& solver,
                                                  const Tuning& tuning,
                                                  GlobalIndex expected_moves) {
  if (graph.graph().is_directed())
    return std::make_unique<objective::PerronEigenvalue>(graph, solver, tuning, expected_moves);
  return std::make_unique<objective::LowestEigenvalue>(graph, solver, tuning, expected_moves);
}

}  // namespace

ObjectiveKind objective_of(const Options& options) {
  return choice_named<ObjectiveKind>("objective", options.objective,
                                     {{"lambda", ObjectiveKind::lambda},
                                      {"connectivity", ObjectiveKind::connectivity},
                                      {"trace", ObjectiveKind::trace},
                                      {"worst-outage", ObjectiveKind::worst_outage}});
}

linalg::SolverOptions solver_options_of(const Options& options) {
  using Eigensolver = linalg::EigensolverKind;
  using Preconditioner = linalg::PreconditionerKind;
  return {options.epsilon,
          choice_named<Eigensolver>(
              "eigensolver", options.eigensolver,
              {{"lobpcg", Eigensolver::lobpcg}, {"krylov-schur", Eigensolver::krylov_schur}}),
          choice_named<Preconditioner>("preconditioner", options.preconditioner,
                                       {{"auto", Preconditioner::by_profile},
                                        {"gamg", Preconditioner::gamg},
                                        {"boomeramg", Preconditioner::boomeramg},
                                        {"jacobi", Preconditioner::jacobi},
                                        {"cholesky", Preconditioner::cholesky}}),
          options.condense, options.petsc_prefix};
}

Sources sources_of(const Options& options) {
  return choice_named<Sources>("choice of sources", options.sources,
                               {{"turns", Sources::turns}, {"nearest", Sources::nearest}});
}

bool is_limited_by_cost(const Options& options) {
  return options.budget || (options.target && (options.candidate_edges || options.candidates));
}

bool is_given(const Grounding& grounding) {
  return !grounding.labels.empty() || !grounding.file.empty() || grounding.frame ||
         grounding.random_count || grounding.generators;
}

bool is_ungrounded(const Grounding& grounding, const Options& options, bool are_leaders) {
  const ObjectiveKind kind = objective_of(options);
  return !are_leaders && !is_given(grounding) &&
         (kind == ObjectiveKind::connectivity || kind == ObjectiveKind::trace);
}

void check_grounding_for_objective(const Grounding& grounding, const Options& options,
                                   bool are_leaders) {
  if (objective_of(options) == ObjectiveKind::connectivity &&
      (are_leaders || is_given(grounding))) {
    fail(ErrorKind::usage,
         "the objective connectivity is λ₂ of the whole Laplacian, in which no node is grounded or "
         "leads; {}, or use the objective lambda",
         are_leaders ? "choose edges with solve" : "name no grounded nodes");
  }
  if (!is_ungrounded(grounding, options, are_leaders)) return;
  for (const auto& [option, is_set] : {std::pair{"--reached-only", options.reached_only},
                                       {"--gain", options.gain.has_value()},
                                       {"--sources", sources_of(options) == Sources::nearest}}) {
    if (is_set)
      fail(ErrorKind::usage, "{} is about grounded nodes, and there are none; leave it out",
           option);
  }
}

moves::Rules rules_of(const Options& options, bool are_leaders, bool is_ungrounded) {
  using moves::Question;
  if (are_leaders) return {Question::leaders, options.gain.value_or(linalg::kInfinity)};
  // Listing the absent edges takes time, so it is left out where nothing is chosen or bounded.
  const bool needs_candidates = options.k || is_limited_by_cost(options) || options.certify;
  const Question unlisted = options.any_edge || (is_ungrounded && needs_candidates)
                                ? Question::any_edges
                                : Question::edges;
  return {options.candidate_edges ? Question::listed_edges : unlisted, options.edge_weight,
          options.max_per_node};
}

std::unique_ptr<objective::Objective> make_objective(const graph::GroundedGraph& graph,
                                                     const Options& options, const Tuning& tuning,
                                                     GlobalIndex expected_moves) {
  const linalg::SolverOptions solver = solver_options_of(options);
  switch (objective_of(options)) {
    case ObjectiveKind::connectivity:
      return objective::make_algebraic_connectivity(graph, solver, tuning, expected_moves);

    case ObjectiveKind::trace:
      if (graph.graph().is_directed()) {
        fail(ErrorKind::usage,
             "the objective trace needs an undirected network: with arcs, the trace of the inverse "
             "is not the followers' variance under noise; use --undirected in place of --directed, "
             "or the objective lambda");
      }
      return std::make_unique<objective::Coherence>(graph, solver, tuning, expected_moves);

    case ObjectiveKind::worst_outage:
      return std::make_unique<objective::WorstOutage>(
          make_lambda(graph, solver, tuning, expected_moves),
          objective::WorstOutage::Rules{.moves_pin = options.gain.has_value(),
                                        .minds_costs = is_limited_by_cost(options)});

    case ObjectiveKind::lambda:
      break;
  }
  return make_lambda(graph, solver, tuning, expected_moves);
}

bool needs_circuits(const Options& options) {
  return objective_of(options) == ObjectiveKind::worst_outage;
}

void add_own_fields(objective::Objective& objective, const graph::Labels& labels, Result& result) {
  // A stop would now only lose the outputs.
  const auto unpolled = objective.polling([](std::string_view /*phase*/) {});
  if (auto* const worst = dynamic_cast<objective::WorstOutage*>(&objective))
    describe_worst_outage(*worst, labels, result);
}

}  // namespace groundwire::detail
