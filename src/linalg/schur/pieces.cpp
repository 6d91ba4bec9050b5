// Each row joins the centre that is nearest by resistance, as Dijkstra's method finds it. So the
// way from a row to its centre avoids weak couplings.
#include "linalg/schur/pieces.hpp"

#include <numeric>
#include <queue>

#include "linalg/sparse_matrix.hpp"

namespace groundwire::linalg {

Pieces grow_pieces(const Core& core, GlobalIndex wanted) {
  const Rows own(Blocks(core.comm(), core.stiffness_matrix()).own);
  Pieces pieces{std::vector(core.owned(), Pieces::kNone), {}, {}};
  // A negative distance keeps the leaders out.
  Values distance = core.masked(Values(core.owned(), kInfinity), -1);
  using Reached = std::pair<double, LocalIndex>;
  std::priority_queue<Reached, std::vector<Reached>, std::greater<>> front;
  std::vector<LocalIndex> nearest_first;
  const auto plant = [&](LocalIndex row) {
    if (distance[row] != kInfinity) return;
    pieces.piece_of[row] = static_cast<int>(pieces.ends.size());
    pieces.ends.push_back(0);
    front.emplace(distance[row] = 0, row);
  };
  const auto grow = [&] {
    while (!front.empty()) {
      const Reached next = front.top();
      front.pop();
      if (next.first > distance[next.second]) continue;
      const int piece = pieces.piece_of[nearest_first.emplace_back(next.second)];
      ++pieces.ends[piece];
      own.for_each(static_cast<PetscInt>(next.second), [&](PetscInt other, double entry) {
        if (const bool is_nearer = entry < 0 && next.first - 1 / entry < distance[other];
            !is_nearer)
          return;
        pieces.piece_of[other] = piece;
        front.emplace(distance[other] = next.first - 1 / entry, other);
      });
    }
  };
  for (GlobalIndex piece = 0; piece < wanted && core.owned() > 0; ++piece)
    plant(static_cast<LocalIndex>((2 * piece + 1) * core.owned() / (2 * wanted)));
  grow();
  for (LocalIndex row = 0; row < core.owned(); ++row) {
    plant(row);
    grow();
  }

  std::partial_sum(pieces.ends.begin(), pieces.ends.end(), pieces.ends.begin());
  std::vector<LocalIndex> unfilled = pieces.ends;
  pieces.order.resize(nearest_first.size());
  for (const LocalIndex row : nearest_first) pieces.order[--unfilled[pieces.piece_of[row]]] = row;
  return pieces;
}

}  // namespace groundwire::linalg
