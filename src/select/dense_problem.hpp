// A small problem, whole on every rank, for the exact searches.
#pragma once

#include <Eigen/Core>
#include <string>
#include <vector>

#include "select/task.hpp"

namespace groundwire::select {

inline constexpr GlobalIndex kMostDenseFollowers = 2000;
inline constexpr GlobalIndex kMostAnyEdgeNodes = 500;

/// The followers count from 0 in label order. One more place after them stands for all grounded
/// nodes, with a row and a column of zeros, so that every edge adds W(e₁ − e₂)(e₁ − e₂)ᵀ.
struct DenseProblem {
  struct Choice {
    Eigen::Index first = 0;
    Eigen::Index second = 0;
    GlobalIndex copies = 1;
  };

  std::vector<graph::Node> nodes;
  /// The edges to ground, and then any between followers, each in label order.
  std::vector<Choice> choices;
  std::vector<GlobalIndex> allowance;  ///< How many more edges each node may get.
  double weight = 1;
  Eigen::MatrixXd inverse;  ///< G = A⁻¹.
  double sigma = 0;
  Eigen::MatrixXd shifted_inverse;  ///< (A + σ)⁻¹, if σ is not 0.

  [[nodiscard]] Eigen::Index ground() const { return std::ssize(nodes) - 1; }
  [[nodiscard]] bool fits(std::size_t choice) const {
    return choices[choice].copies > 0 && allowance[choices[choice].first] > 0 &&
           allowance[choices[choice].second] > 0;
  }
  /// Counts a choice as used, or with −1 as free again.
  void use(std::size_t choice, int times);
  /// Uses a choice and updates G.
  void add(std::size_t choice);

  /// An edge to ground gets any grounded node as its source.
  [[nodiscard]] graph::NewEdge edge_of(std::size_t choice) const;
  [[nodiscard]] std::size_t choice_of(const graph::NewEdge& edge) const;
};

/// Collective. The task without its resumed edges. The inverses are left empty.
DenseProblem gather_choices(const Task& task);
/// Collective. The same with the inverses.
DenseProblem gather_problem(const Task& task, double sigma = 0);

/// Collective. Why the task cannot be done with any edge as a candidate, or nothing.
std::string object_to_any_edge(const Task& task);

}  // namespace groundwire::select
