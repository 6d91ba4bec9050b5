#pragma once

#include <functional>

#include "design/moves/move_set.hpp"

namespace groundwire::design {

/// Eigenvalues that differ by less than this part are equal, and the first label wins.
inline constexpr double kTie = 1e-10;

/// Collective, as are the finder's calls. Each returns the move that truly raises λ most for its
/// price, which must be taken and made before the next. The system and the set must outlive the
/// finder.
std::function<Move()> make_best_move_finder(System& system, const MoveSet& moves);

}  // namespace groundwire::design
