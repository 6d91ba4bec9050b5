#pragma once

#include <optional>
#include <vector>

#include "linalg/kernels/sliced_rows.hpp"
#include "linalg/preconditioners/interpolation.hpp"
#include "parallel/halo.hpp"

namespace groundwire::linalg {

/// Carries vectors between a multigrid level and the next coarser one, by an interpolation P and
/// its transpose, both in single precision. All but the accessors are collective.
class Transfer {
 public:
  /// Copies P. If it `gathers`, every rank has the whole of each coarse vector.
  Transfer(const parallel::Comm& comm, const Interpolation& matrix, bool gathers);

  // This rank's entries of a vector.
  [[nodiscard]] LocalIndex fine_rows() const { return fine_rows_; }
  [[nodiscard]] LocalIndex coarse_rows() const { return coarse_rows_; }

  /// coarse = Pᵀ fine.
  void to_coarse(const double* fine, double* coarse) const;
  /// fine += P coarse.
  void add_to_fine(const double* coarse, double* fine) const;
  /// The change of the Galerkin product PᵀA P, on all ranks. A row may come several times.
  [[nodiscard]] RankOneChange to_coarse(const RankOneChange& change) const;

 private:
  parallel::Comm comm_;
  GlobalIndex first_row_ = 0;
  LocalIndex fine_rows_ = 0;
  LocalIndex coarse_rows_ = 0;
  std::optional<parallel::Halo> halo_;    // Of the coarse vectors, unless they are whole.
  std::vector<PetscInt> global_columns_;  // For the columns of P as this rank numbers them.
  SlicedRows<float> interpolation_;
  SlicedRows<float> restriction_;
};

}  // namespace groundwire::linalg
