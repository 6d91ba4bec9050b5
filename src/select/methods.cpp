#include "select/methods.hpp"

#include <array>

#include "select/fewest_edges.hpp"

namespace groundwire::select {

std::span<const Method> methods() {
  static constexpr std::array kMethods = {
      Method{.name = "fast", .extend = select_fast},
      Method{.name = "refine", .search = search_refine, .takes_sweeps = true},
      Method{.name = "greedy",
             .extend = select_greedy,
             .objection = object_to_greedy,
             .takes_any_edge = true,
             .has_guarantee = true},
      Method{.name = "optimum",
             .search = search_optimum,
             .objection = object_to_optimum,
             .takes_any_edge = true,
             .is_exhaustive = true},
      Method{.name = "degree", .extend = select_degree, .objection = object_to_ranking},
      Method{.name = "eigenvector", .extend = select_eigenvector, .objection = object_to_ranking},
      Method{
          .name = "betweenness", .extend = select_betweenness, .objection = object_to_path_ranking},
      Method{.name = "closeness", .extend = select_closeness, .objection = object_to_path_ranking},
      Method{.name = "k-center", .extend = select_k_center},
      Method{.name = "eigen-approx", .extend = select_eigen_approx},
  };
  return kMethods;
}

std::string find_objection(const Method& method, const Task& task, bool is_one_of_many) {
  if (task.any_edge && !method.takes_any_edge) return "it joins only grounded nodes to followers";
  const Rules& rules = task.candidates.rules();
  if (const GlobalIndex count = task.candidates.count(); !task.any_edge && task.budget > count) {
    return fmt::format(
        "k is {}, but only {} {} between grounded nodes and followers {} absent{}", task.budget,
        count, count == 1 ? "edge" : "edges", count == 1 ? "is" : "are",
        rules.followers || rules.max_per_node
            ? " and allowed; lower k, or allow more candidates or more edges for each"
            : "; lower k or ground more nodes");
  }
  return method.objection == nullptr ? "" : method.objection(task, is_one_of_many);
}

Selection run(const Method& method, const Task& task) {
  if (method.search != nullptr)
    return task.target ? search_fewest_edges(method, task) : method.search(task);
  Selection selection(task);
  if (selection.wants_more()) method.extend(selection);
  selection.finish();
  return selection;
}

}  // namespace groundwire::select
