#pragma once

#include <vector>

#include "linalg/schur/core.hpp"

namespace groundwire::linalg {

/// One rank's rows of the core, split into connected pieces that have grown around centres. Each
/// row but a centre has a later neighbour in its piece. Leaders are in no piece.
struct Pieces {
  static constexpr int kNone = -1;

  std::vector<int> piece_of;      ///< By row.
  std::vector<LocalIndex> order;  ///< Piece by piece, each from its rim to its centre.
  std::vector<LocalIndex> ends;   ///< By piece, where it ends in `order`.
};

/// Makes so many pieces, and one more for each part of this rank's rows that they do not reach.
/// It does not communicate.
Pieces grow_pieces(const Core& core, GlobalIndex wanted);

}  // namespace groundwire::linalg
