#pragma once

#include <set>
#include <span>
#include <vector>

#include "linalg/schur/core_matrix.hpp"

namespace groundwire::linalg {

class PartialExpansion;

/// What a vector on the core says about λ.
struct Estimate {
  double core_quotient = 0;  ///< μ, its Rayleigh quotient in the core.
  double quotient = 0;       ///< ρ ≥ λ, that of the expanded vector in the whole matrix.
  /// Masses that are lumped for a ceiling σ lower μ by about softness·(μ − shift)(σ − μ).
  double softness = 0;
};

/// The Schur complement S that all ranks' eliminations leave, as the pencil K y = μ M y on
/// distributed Mats. K = S + shift·M, so that μ approximates λ. With nothing eliminated, K is the
/// matrix itself and M the identity. A leader keeps its row, but without couplings and with an
/// eigenvalue far above the lowest. All but the accessors are collective.
class Core {
 public:
  /// The elimination must outlive this. M is 0 while its factor has no masses.
  explicit Core(Elimination& elimination);
  Core(const Core&) = delete;
  Core& operator=(const Core&) = delete;
  ~Core() = default;

  [[nodiscard]] const parallel::Comm& comm() const { return comm_; }
  [[nodiscard]] const Elimination& elimination() const { return elimination_; }
  [[nodiscard]] LocalIndex owned() const { return halo_.owned(); }
  [[nodiscard]] GlobalIndex size() const { return size_; }
  [[nodiscard]] GlobalIndex nonzeros() const { return stiffness_.nonzeros(); }
  [[nodiscard]] double shift() const { return factor_.shift(); }
  [[nodiscard]] double ceiling() const { return factor_.ceiling(); }
  [[nodiscard]] const CoreMatrix& stiffness() const { return stiffness_; }
  /// Its products are those of `multiply`.
  [[nodiscard]] Mat stiffness_matrix() const { return stiffness_.raw(); }
  [[nodiscard]] Mat mass_matrix() const { return mass_.raw(); }
  [[nodiscard]] const Values& masses() const { return masses_; }
  [[nodiscard]] const Values& diagonal() const { return stiffness_.diagonal(); }
  /// The rows of the whole core that are grounded.
  [[nodiscard]] const std::set<GlobalIndex>& leaders() const { return leaders_; }
  /// This rank's index of a row of the whole core, or kNoIndex.
  [[nodiscard]] LocalIndex own_row(GlobalIndex row) const {
    return row >= first_row_ && row < first_row_ + owned() ? row - first_row_ : kNoIndex;
  }
  /// The vector with `value` in the leaders' rows.
  [[nodiscard]] Values masked(Values vector, double value = 0) const;
  // Vecs without storage, through which PETSc borrows two arrays for one call.
  [[nodiscard]] const parallel::Vector& input() const { return input_; }
  [[nodiscard]] const parallel::Vector& output() const { return output_; }

  /// Follows Elimination::eliminate.
  void assemble();
  /// Follows Elimination::apply. Returns this rank's rows of a finite change, but for the leaders'.
  RankOneChange apply(const RankOneChange& change);
  /// Makes μ a lower bound on λ between the two values; see Factor. A new shift costs ten times as
  /// much as a new ceiling. False if eliminated nodes are too heavy for this ceiling, which leaves
  /// the core of no use.
  [[nodiscard]] bool move_window(double shift, double ceiling);

  /// (K − θM) y, accurate even where it nearly cancels. It is 0 at the leaders, whatever y is.
  [[nodiscard]] Values residual(std::span<const double> vector, double theta) const;
  /// K y.
  void multiply(std::span<const double> vector, std::span<double> product) const;
  /// yᵀM y.
  [[nodiscard]] double mass_of(const Values& vector) const;

  /// Writes the vector's extension to all nodes to `by_node`. `residual` is the one at the shift.
  Estimate expand(const Values& vector, const Values& residual, std::span<double> by_node);
  /// The same for a part of the nodes. That may raise the quotient by about the relative `loss`.
  Estimate expand(const Values& vector, const Values& residual, PartialExpansion& part,
                  double loss);
  [[nodiscard]] Values restrict_to_core(std::span<const double> by_node) const;
  /// The vector as the factor takes it.
  [[nodiscard]] Values with_ghosts(Values vector) const;

 private:
  template <class Extend>
  Estimate estimate(const Values& vector, const Values& residual, const Extend& extend);
  void assemble_masses();
  void raise_least_masses();
  void lift_leaders(Values& diagonal);

  Elimination& elimination_;
  parallel::Comm comm_;
  const parallel::Halo& halo_;
  Factor& factor_;
  GlobalIndex size_;
  GlobalIndex first_row_;
  std::set<GlobalIndex> leaders_;
  Values masses_;
  Values ground_;            // The sums of S's rows, without the leaders' columns.
  Values shifted_diagonal_;  // Of S.
  Values row_sums_;          // Of K.
  CoreMatrix stiffness_;
  parallel::Matrix mass_;
  parallel::Vector input_;
  parallel::Vector output_;
  bool has_light_nodes_ = false;  // Whether any has a mass below 1.
};

}  // namespace groundwire::linalg
