// What the solver for nonsymmetric M-matrices hands back.
#pragma once

#include <cstdint>
#include <vector>

namespace groundwire::linalg {

/// Of an eigenvector. The left one is that of the transposed matrix.
enum class Side { right, left };

/// The preconditioners of the core, from the cheapest. Each gives way to the next if it fails.
enum class Preconditioning {
  smoother,
  multigrid,
  factor,
  settled  ///< The one that the user has named, or the multigrid where the factor is too large.
};

/// What is proven of the least real eigenvalue of a matrix with several irreducible blocks.
struct PerronRoot {
  double lower = 0;  ///< For all blocks.
  double upper = 0;  ///< For this one.
  std::int64_t block = 0;
};

/// The two ways to get a vector together with its product.
enum class Evidence {
  /// Multiply the vector by the matrix's own weights. That cancels where λ is far below them.
  product,
  /// Take the vector as the product, and solve for what it is the product of. That is dearer, but
  /// subtracts nothing.
  solve
};

/// There is a vector, within a factor of 1 ± `spread` of `vector` in each entry, whose exact
/// product with the matrix is within `error` of `product`.
struct ProvenProduct {
  std::vector<double> vector;
  std::vector<double> product;
  std::vector<double> error;
  double spread = 0;
};

}  // namespace groundwire::linalg
