#pragma once

#include <memory>

#include "linalg/schur/core.hpp"

namespace groundwire::linalg {

class RitzBasis;

/// SLEPc's LOBPCG multiplies by K four times in an iteration, though only one of the four vectors
/// is new: the others are combinations of earlier ones. While this lives, the core's matrix
/// remembers its products and combines them, so K must not change meanwhile. Everything is
/// collective.
class ProductMemory {
 public:
  /// With room for fewer than three vectors it would gain nothing, and does nothing.
  ProductMemory(const Core& core, GlobalIndex room);
  ProductMemory(const ProductMemory&) = delete;
  ProductMemory& operator=(const ProductMemory&) = delete;
  ~ProductMemory();

 private:
  using Multiply = PetscErrorCode (*)(Mat, Vec, Vec);

  static PetscErrorCode multiply(Mat matrix, Vec input, Vec output);

  const Core& core_;
  Multiply plain_ = nullptr;
  parallel::Vector input_;
  parallel::Vector output_;
  std::unique_ptr<RitzBasis> basis_;
};

}  // namespace groundwire::linalg
