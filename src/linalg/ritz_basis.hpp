#pragma once

#include <Eigen/Core>
#include <optional>

#include "linalg/basics.hpp"

namespace groundwire::linalg {

inline Eigen::Map<Eigen::VectorXd> as_eigen(Values& values) {
  return {values.data(), std::ssize(values)};
}

/// Rayleigh and Ritz's method: a few distributed vectors V with their images BV, on which the
/// symmetric B is projected. All but the accessors are collective.
class RitzBasis {
 public:
  enum class Wanted { lowest, highest };
  /// The wanted end first.
  struct Pairs {
    Eigen::VectorXd values;
    Eigen::MatrixXd coefficients;
  };

  /// It holds at most `capacity` vectors. B may return further entries after a vector's `rows`,
  /// which must be linear in it too; the images carry them along.
  RitzBasis(const parallel::Comm& comm, Operator apply, LocalIndex rows, int capacity,
            Wanted wanted);

  [[nodiscard]] Eigen::Index size() const { return projection_.cols(); }
  [[nodiscard]] bool is_full() const { return size() == vectors_.cols(); }
  [[nodiscard]] auto vectors() const { return vectors_.leftCols(size()); }
  [[nodiscard]] auto images() const { return images_.leftCols(size()); }
  /// The basis must not be empty.
  [[nodiscard]] const Pairs& pairs() const;
  /// (B − ν)Vx.
  [[nodiscard]] Values residual(const Eigen::VectorXd& x, double value) const;

  void clear();
  /// False if the vector adds nothing. A full basis first shrinks to its better half.
  bool add(Values vector);
  /// Keeps only these combinations of the vectors.
  void shrink(const Eigen::MatrixXd& kept);

 private:
  template <class Dense>
  [[nodiscard]] Dense summed(Dense parts) const {
    comm_.sum_each(parts);
    return parts;
  }

  parallel::Comm comm_;
  Operator apply_;
  Wanted wanted_;
  Eigen::MatrixXd vectors_;
  Eigen::MatrixXd images_;
  Eigen::MatrixXd projection_;          // VᵀB V
  Eigen::MatrixXd gram_;                // VᵀV, near the identity.
  mutable std::optional<Pairs> pairs_;  // Reset by every change.
};

}  // namespace groundwire::linalg
