#pragma once

#include <functional>
#include <vector>

#include "select/dense_problem.hpp"

namespace groundwire::select {

struct DenseDesign {
  std::vector<std::size_t> choices{};  ///< Ascending. Empty if there is no design.
  double lambda = 0;
};

/// Collective. The best design of `edges` ≥ 1 choices, and among equals the first. Designs below
/// `floor` are of no interest. `goes_on` is called on all ranks now and then, and ends the search
/// if false.
DenseDesign branch_and_bound(
    const parallel::Comm& comm, DenseProblem& problem, GlobalIndex edges, double floor = 0,
    const std::function<bool()>& goes_on = [] { return true; });

}  // namespace groundwire::select
