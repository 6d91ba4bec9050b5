#pragma once

#include <functional>

#include "objective/lowest/exhaustive/subspace.hpp"

namespace groundwire::objective {

/// What the search starts from.
struct DenseStart {
  double floor = 0;  ///< What a design must exceed.
  double shift = 0;  ///< Makes A positive definite.
  Values probe;      ///< In the subspace. The nearer to the best design's eigenvector, the better.
};

/// Collective. The best unsolved design in the subspace and within the empty selection's limits,
/// which allow two moves or more, and among equals the first; an empty one if none exceeds the
/// floor. `report` is called now and then on all ranks.
Design branch_and_bound(LowestEigenvalue& lowest, const Selection& selection,
                        const Subspace& subspace, const DenseStart& start,
                        const std::function<void(const Design&)>& report);

}  // namespace groundwire::objective
