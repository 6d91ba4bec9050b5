#pragma once

#include <span>
#include <vector>

#include "parallel/halo.hpp"
#include "parallel/petsc.hpp"
#include "spectral/factor.hpp"

namespace groundwire::spectral {

/// A value for each core node that this rank owns.
using CoreVector = std::vector<double>;

/// What is left after every rank's elimination: the pencil K y = μ M y on distributed Mats, with
/// K = S + shift·M, so that μ approximates λ. With nothing eliminated, K is the grounded Laplacian
/// and M the identity. All but the accessors are collective.
class Core {
 public:
  /// The factor must outlive this. Call load before anything else.
  Core(const parallel::Comm& comm, const Subdomain& domain, const Factor& factor);

  [[nodiscard]] const parallel::Comm& comm() const { return comm_; }
  [[nodiscard]] LocalIndex owned() const { return halo_.owned(); }
  [[nodiscard]] GlobalIndex size() const { return size_; }
  [[nodiscard]] GlobalIndex nonzeros() const { return nonzeros_; }
  /// The most nonzeros in one row.
  [[nodiscard]] GlobalIndex longest_row() const { return longest_row_; }
  [[nodiscard]] double shift() const { return factor_.shift(); }
  [[nodiscard]] Mat stiffness_matrix() const { return stiffness_.raw(); }
  [[nodiscard]] Mat mass_matrix() const { return mass_.raw(); }
  [[nodiscard]] const CoreVector& masses() const { return masses_; }
  [[nodiscard]] const CoreVector& diagonal() const { return diagonal_; }

  /// Takes over all values, after Factor::eliminate and Factor::weigh.
  void load();
  /// Takes over the masses, after Factor::weigh.
  void load_masses();
  /// Takes over a change that the factor of the rank `origin` has made. Returns this rank's rows of
  /// it.
  RankOneChange apply(const RankOneChange& change, int origin);

  /// K − θM as a new matrix.
  [[nodiscard]] parallel::Matrix shifted_matrix(double theta) const;

  /// (K − θM) y, accurate even where it nearly cancels.
  [[nodiscard]] CoreVector residual(const CoreVector& vector, double theta) const;
  /// K y, faster and less accurate.
  void multiply(const CoreVector& vector, CoreVector& product) const;
  [[nodiscard]] double dot(const CoreVector& left, const CoreVector& right) const;
  /// yᵀM y.
  [[nodiscard]] double mass_of(const CoreVector& vector) const;
  /// From a vector as the factor gives it.
  [[nodiscard]] CoreVector sum_at_owners(std::span<const double> parts) const {
    return halo_.sum_at_owners(parts);
  }
  /// The vector as the factor takes it.
  [[nodiscard]] std::vector<double> with_ghosts(CoreVector vector) const;

 private:
  template <class T, class Make>
  std::vector<T> send_entries(const Make& make) const;
  void create_matrices();
  void set_diagonal(const parallel::Matrix& matrix, const CoreVector& diagonal) const;

  parallel::Comm comm_;
  const Factor& factor_;
  parallel::Halo halo_;
  std::vector<PetscInt> global_rows_;  // Of the owned nodes and the ghosts.
  GlobalIndex size_ = 0;
  GlobalIndex nonzeros_ = 0;
  GlobalIndex longest_row_ = 0;
  std::vector<PetscInt> row_starts_;
  std::vector<LocalIndex> slot_of_entry_;  // For each entry that arrives from send_entries.
  CoreVector masses_;
  CoreVector shifted_diagonal_;  // Of S.
  CoreVector diagonal_;          // Of K.
  parallel::Matrix stiffness_;
  parallel::Matrix mass_;
  parallel::Vector input_;
  parallel::Vector output_;
};

}  // namespace groundwire::spectral
