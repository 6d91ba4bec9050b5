// The ways to choose edges. A new one is a file of its own, and a line here and in methods.cpp.
#pragma once

#include <span>
#include <string_view>

#include "select/candidates.hpp"
#include "select/selection.hpp"

namespace groundwire::select {

/// Collective. Adds candidates to the selection for as long as it wants more.
using Select = void(spectral::GroundedSystem& system, Candidates& candidates, Selection& selection);

Select select_fast;
Select select_eigen_approx;

/// Collective. The follower that Fast would join next.
graph::Node best_by_fast_score(spectral::GroundedSystem& system, const Candidates& candidates);

struct Method {
  std::string_view name;
  Select* select;
};

std::span<const Method> methods();

}  // namespace groundwire::select
