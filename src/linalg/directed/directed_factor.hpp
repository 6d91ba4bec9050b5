#pragma once

#include <span>
#include <vector>

#include "linalg/directed/root.hpp"
#include "linalg/elimination/pattern.hpp"

namespace groundwire::linalg {

/// The negated entries (first, second) and (second, first) of a nonsymmetric matrix.
struct ArcPair {
  LocalIndex first = 0;
  LocalIndex second = 0;
  double forwards = 0;
  double backwards = 0;
};

/// A sum for each row, with a running bound on its rounding error (Wilkinson).
struct RowSums {
  explicit RowSums(std::size_t rows) : value(rows), error(rows) {}

  /// The term may have been rounded twice.
  void add(LocalIndex row, double term) {
    value[row] += term;
    error[row] += 2 * std::abs(term) + std::abs(value[row]);
  }

  Values value;
  Values error;  ///< In units of the machine's epsilon.
};

/// One rank's partial LDU factorisation of a nonsymmetric M-matrix, on the pattern of its
/// symmetrised graph. As in the algorithm of Grassmann, Taksar and Heyman (1985), a pivot comes
/// from its row's couplings and its product with a positive vector, the *witness*. While those
/// products are not negative, nothing is subtracted. Vectors go by position. Nothing here
/// communicates.
class DirectedFactor {
 public:
  /// The pattern must outlive this.
  DirectedFactor(const FactorPattern& pattern, std::span<const ArcPair> arcs);

  [[nodiscard]] const FactorPattern& pattern() const { return pattern_; }

  /// This rank's part of each row's weights off the diagonal.
  [[nodiscard]] Values degrees() const;
  /// This rank's part of the matrix, or of its transpose, times a vector. `ground` is the sum of
  /// each owned row.
  [[nodiscard]] RowSums multiply(Side side, const Values& ground, const Values& vector) const;
  /// `products` is this rank's part of the matrix times the witness.
  void eliminate(Values witness, Values products);

  // The two halves of a linear solve. In between, the core's part of the right side is to be
  // replaced with the core's solution.
  void substitute_forwards(Side side, std::span<double> vector) const;
  void substitute_backwards(Side side, std::span<double> vector) const;
  /// The second half on the right side, in two parts. `vector` gets what is due to the core's
  /// solution, and `own` what the eliminated nodes' load adds. That must be 0 on the core.
  void substitute_backwards_apart(std::span<double> vector, std::span<double> own) const;
  /// In place of the second half, for an eigenvector with this eigenvalue. The masses are lumped as
  /// `old` has them, which was the first half's right side.
  void extend_eigenvector(Side side, double lambda, std::span<const double> old,
                          std::span<double> vector) const;

  /// With the witness 1 and no negative product, a solve's rounding errors change no entry by more
  /// than so many times the machine's epsilon, relatively. docs/developers/proofs.md counts them.
  [[nodiscard]] double roundings() const;

  [[nodiscard]] const Values& witness() const { return witness_; }
  /// An eliminated node's pivot, and a core row's product with the witness.
  [[nodiscard]] const Values& pivots() const { return ground_; }
  /// Calls `visit(row, column, weight)` for each slot of the core and its mirror image.
  template <class Visit>
  void for_each_core_arc(const Visit& visit) const {
    pattern_.for_each_core_coupling([&](LocalIndex first, LocalIndex second, LocalIndex slot) {
      visit(first, second, upper_[slot]);
      visit(second, first, lower_[slot]);
    });
  }
  /// This rank's part of S y, as a sum of differences, or of Sᵀy. The bound on its error is
  /// rigorous if the witness is 1.
  [[nodiscard]] RowSums multiply_core(Side side, std::span<const double> core) const;

 private:
  struct Original {
    LocalIndex position;
    LocalIndex slot;
    double upper;
    double lower;
  };
  struct Fill {
    double upper = 0;
    double lower = 0;
  };
  struct Waiting {
    LocalIndex next = kNoIndex;
    LocalIndex slot = 0;
  };

  void gather_fill(LocalIndex position);
  void divide_by_pivot(LocalIndex position);
  void enqueue(LocalIndex column, LocalIndex slot);

  const FactorPattern& pattern_;
  std::vector<Original> originals_;
  // By slot, the position's row and its column. They are divided by the pivot once it is
  // eliminated.
  Values upper_;
  Values lower_;
  // By position.
  Values witness_;
  Values ground_;
  std::vector<Fill> fill_;
  std::vector<Waiting> waiting_;
  std::vector<LocalIndex> first_waiting_;
};

}  // namespace groundwire::linalg
