#include "objective/at_once/at_once.hpp"
#include "objective/lowest/by_inverse.hpp"

namespace groundwire::objective {

// Fast stays the paper's method. For fewer moves Refine's swaps are affordable, and see each
// exactly.
bool AcceleratorsByInverse::has_many_moves(const Selection& empty, Care care) const {
  constexpr GlobalIndex kManyMoves = 300;
  return care == Care::thorough && are_many_lines(empty, kManyMoves);
}

std::optional<Design> AcceleratorsByInverse::choose_at_once(
    const Selection& empty, Care care, const std::function<void(const Design&)>& hear) {
  if (!has_many_moves(empty, care)) return std::nullopt;
  return choose_by_relaxation(lowest_, empty, care, hear);
}

}  // namespace groundwire::objective
