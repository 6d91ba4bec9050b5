// Greedy (Algorithm 1 of Zhou, Sun, Li and Zhang): again and again, add the edge that raises λ
// most.
#include "select/best_edge.hpp"
#include "select/branch_and_bound.hpp"
#include "select/methods.hpp"

namespace groundwire::select {
namespace {

// Above this Greedy takes minutes, where the other methods take seconds.
constexpr GlobalIndex kMostNodesAmongMany = 150'000;

void select_greedy_from_any_edge(Selection& selection) {
  DenseProblem problem = gather_problem(selection.task());
  for (const Step& step : selection.steps()) problem.add(problem.choice_of(step.edge));
  while (selection.wants_more()) {
    const DenseDesign best = branch_and_bound(parallel::Comm(MPI_COMM_SELF), problem, 1);
    if (best.choices.empty()) {
      fail(ErrorKind::usage,
           "after {} edges the limit for each node allows no more; lower k or raise the limit",
           selection.steps().size());
    }
    selection.join_or_add(problem.edge_of(best.choices.front()));
    selection.confirm(best.lambda);
    problem.add(best.choices.front());
  }
}

}  // namespace

void select_greedy(Selection& selection) {
  if (selection.task().any_edge) return select_greedy_from_any_edge(selection);
  BestEdge edges(selection.system(), selection.candidates());
  while (selection.wants_more()) {
    const BestEdge::Choice best = edges.find();
    selection.join(best.follower);
    selection.confirm(best.lambda);
    edges.join(best.follower);
  }
}

std::string object_to_greedy(const Task& task, bool is_one_of_many) {
  if (task.any_edge) return object_to_any_edge(task);
  if (is_one_of_many && task.graph().nodes() > kMostNodesAmongMany)
    return fmt::format("it is slow above {} nodes", kMostNodesAmongMany);
  return {};
}

}  // namespace groundwire::select
