// A test that B = K − θM is positive definite, from a positive vector u that is only roughly a
// supersolution. By Picone's identity, with x = u·φ entry by entry,
//
//     xᵀBx = Σ wᵢⱼuᵢuⱼ (φᵢ − φⱼ)² + Σ uᵢ(Bu)ᵢ φᵢ²,
//
// where w are the couplings. The first sum is a Laplacian's form, so any of its edges may be left
// out. Gaussian elimination that drops all fill, as modified incomplete Cholesky does, thus errs on
// the safe side: if its pivots are positive, B is positive definite. A row's uᵢ(Bu)ᵢ is called its
// surplus. A supersolution needs a surplus in every row, and so twice the digits that λ has. Here a
// row that falls short borrows from its neighbours, and SLEPc's vector is mostly good enough.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "linalg/schur/pieces.hpp"

namespace groundwire::linalg {

/// Each piece of the core is eliminated on its own, from its rim to its centre. Before that, u is
/// scaled piece by piece, by a small exact solve, so that no piece has to borrow from another. All
/// but the accessor are collective.
class DefinitenessTest {
 public:
  /// The core must outlive this. It may take any moves, but must not free a leader.
  DefinitenessTest(const Core& core, const Tuning& tuning);
  ~DefinitenessTest();

  /// Whether B could be proven positive definite. `image` is B times the vector, and both are 0 at
  /// the leaders. It costs about as much as two products.
  [[nodiscard]] bool passes(const Values& vector, const Values& image);
  /// A new leader may cut a piece in two. The test stays right, but may then keep failing.
  [[nodiscard]] bool has_new_leaders() const { return core_.leaders().size() != leaders_; }

 private:
  // Two neighbouring pieces, by their numbers over all ranks. Each pair is listed both ways.
  struct Border {
    int piece;
    int other;
  };
  // The couplings of one row that cross one border.
  struct Crossing {
    LocalIndex place;
    LocalIndex border;
  };
  // A coupling to a later row of the same piece. Its weight is in `unit_`s, and rounded down: the
  // rest of it is left out, as any edge may be.
  struct Later {
    LocalIndex place;
    float weight;
  };
  class PieceSystem;

  void list_entries(const std::vector<int>& piece_of);
  void follow_matrix();
  [[nodiscard]] Values by_place(const Values& by_row) const;
  [[nodiscard]] bool project(const Values& by_row, const Values& ordered, const Values& image,
                             const Values& pulls) const;
  [[nodiscard]] bool eliminate(const Values& vector, Values& image, std::span<double> losses) const;

  const Core& core_;
  std::size_t leaders_;
  Pieces pieces_;
  int first_piece_ = 0;
  // The test has its own copy of the couplings, by the rows' places in the pieces' order.
  std::vector<LocalIndex> place_of_;
  std::uint32_t revision_ = 0;  // Of the core's matrix, when they were last copied.
  double unit_ = 0;
  std::vector<Later> later_;
  std::vector<LocalIndex> later_starts_{0};
  std::vector<Crossing> crossings_;
  std::vector<LocalIndex> crossing_starts_{0};
  SlicedRows<double> crossing_weights_;  // A row for each crossing.
  std::vector<Border> borders_;          // Of all ranks.
  std::unique_ptr<PieceSystem> system_;  // Null if there are too many pieces.
};

}  // namespace groundwire::linalg
