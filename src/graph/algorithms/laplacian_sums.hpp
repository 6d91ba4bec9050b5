#pragma once

#include <functional>
#include <optional>
#include <span>

#include "graph/edge_list.hpp"

namespace groundwire::graph {

/// Whether the rows and the columns of a matrix sum to 0, as far as six printed digits can show.
struct LaplacianSums {
  std::optional<Key> uneven_row{};  ///< The first that does not.
  bool has_uneven_column = false;
};

/// Collective. The list's edges are the entries of a matrix, or of one triangle if they are
/// undirected. Edge i off the diagonal has the value −size_of(i). `diagonal` has the places and the
/// values of the others.
LaplacianSums sum_laplacian(const parallel::Comm& comm, const EdgeList& list,
                            std::span<const std::pair<std::size_t, double>> diagonal,
                            const std::function<double(std::size_t)>& size_of);

}  // namespace groundwire::graph
