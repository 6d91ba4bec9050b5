#include "run/choices.hpp"

#include <fmt/ranges.h>

#include "objective/lowest/lowest_eigenvalue.hpp"
#include "objective/perron/perron_eigenvalue.hpp"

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

moves::Rules rules_of(const Options& options, bool are_leaders) {
  using moves::Question;
  if (are_leaders) return {Question::leaders, options.gain.value_or(linalg::kInfinity)};
  const Question unlisted = options.any_edge ? Question::any_edges : Question::edges;
  return {options.candidate_edges ? Question::listed_edges : unlisted, options.edge_weight,
          options.max_per_node};
}

std::unique_ptr<objective::Objective> make_objective(const graph::GroundedGraph& graph,
                                                     const Options& options, const Tuning& tuning,
                                                     GlobalIndex expected_moves) {
  const linalg::SolverOptions solver = solver_options_of(options);
  switch (objective_of(options)) {
    case ObjectiveKind::connectivity:
      fail(ErrorKind::usage, "this build has no objective connectivity");

    case ObjectiveKind::trace:
      fail(ErrorKind::usage, "this build has no objective trace");

    case ObjectiveKind::worst_outage:
      fail(ErrorKind::usage, "this build has no objective worst-outage");

    case ObjectiveKind::lambda:
      break;
  }
  if (graph.graph().is_directed())
    return std::make_unique<objective::PerronEigenvalue>(graph, solver, tuning, expected_moves);
  return std::make_unique<objective::LowestEigenvalue>(graph, solver, tuning, expected_moves);
}

}  // namespace groundwire::detail
