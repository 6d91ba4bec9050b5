#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "linalg/elimination/elimination.hpp"
#include "linalg/kernels/sliced_rows.hpp"
#include "parallel/petsc.hpp"

namespace groundwire::linalg {

/// This rank's rows of the core's matrix. Their couplings lie in slices, for the kernels, and a
/// distributed AIJ Mat has a copy, for PETSc's preconditioners. A move rewrites only its own rows
/// of both. All but the accessors are collective.
class CoreMatrix {
 public:
  /// Σ wᵢⱼ(xᵢ − xⱼ) for each row i.
  struct Flows {
    double scale = 1;
    std::span<const double> sums;

    double operator[](std::size_t row) const { return scale * sums[row]; }
  };

  /// With the elimination's pattern, and all entries 0. The elimination must outlive this.
  explicit CoreMatrix(const Elimination& elimination);

  /// Its entries are those at the last `publish`.
  [[nodiscard]] Mat raw() const { return matrix_.raw(); }
  [[nodiscard]] GlobalIndex nonzeros() const { return nonzeros_; }
  /// The negated entries off the diagonal. Their columns are the halo's items.
  [[nodiscard]] const SlicedRows<double>& couplings() const { return couplings_; }
  [[nodiscard]] const parallel::Halo& halo() const { return *halo_; }
  [[nodiscard]] const Values& diagonal() const { return diagonal_; }
  /// It counts the changes of the couplings.
  [[nodiscard]] std::uint32_t revision() const { return revision_; }
  [[nodiscard]] std::uint32_t last_revision_of(LocalIndex row) const { return revisions_[row]; }

  /// Takes all couplings from the factor, and returns their sum in each row.
  Values assemble();
  /// Follows a finite change, off the diagonal.
  void apply(const RankOneChange& change);
  /// Takes out all couplings of these rows, and adds each to the `ground` of its ends.
  void decouple(const std::set<GlobalIndex>& rows, Values& ground);
  /// Brings the Mat up to date, with this diagonal.
  void publish(Values diagonal);

  /// The vector as the couplings take it.
  [[nodiscard]] Values with_ghosts(std::span<const double> x) const;
  /// The last product is used again if x is its input or the negative of that. With
  /// `accepts_any_multiple`, any multiple of the input will do. That adds a rounding error of the
  /// size of x, not of its differences, so no proof may rest on it. The result is valid until the
  /// next call.
  [[nodiscard]] Flows flows(std::span<const double> x, bool accepts_any_multiple) const;

 private:
  template <class Visit>
  void for_each_own_entry(const Visit& visit) const;
  template <class T, class Make>
  std::vector<T> send_foreign_entries(const Make& make) const;
  void slice();
  [[nodiscard]] LocalIndex column_of(GlobalIndex row) const;
  void begin_revision();
  [[nodiscard]] std::optional<double> multiple_of_input(std::span<const double> x,
                                                        std::span<const double> ghosts) const;

  const Analysis& analysis_;
  const Factor& factor_;
  parallel::Comm comm_;
  LocalIndex owned_;
  GlobalIndex first_row_;
  GlobalIndex nonzeros_ = 0;
  parallel::Matrix matrix_;
  Mat own_block_ = nullptr;
  Mat foreign_block_ = nullptr;
  std::span<const PetscInt> ghost_rows_;
  std::optional<parallel::Halo> halo_;
  SlicedRows<double> couplings_;
  Values diagonal_;
  // For the entries of this rank's factor, and then for those that other ranks send.
  std::vector<LocalIndex> slot_of_entry_;
  std::vector<std::uint32_t> revisions_;
  std::uint32_t revision_ = 0;
  std::uint32_t published_ = 0;
  // The last product. The input has its ghosts, and is empty if the product no longer holds.
  mutable Values input_;
  mutable Values flows_;
};

}  // namespace groundwire::linalg
