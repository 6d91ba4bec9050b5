#include "linalg/schur/product_memory.hpp"

#include <algorithm>

#include "linalg/ritz_basis.hpp"
#include "linalg/sparse_matrix.hpp"
#include "parallel/phase.hpp"

namespace groundwire::linalg {
namespace {

// A Mat's operations carry no context, and only one solve runs at a time.
thread_local ProductMemory* active_memory = nullptr;

using AnyFunction = void (*)();

}  // namespace

ProductMemory::ProductMemory(const Core& core, GlobalIndex room) : core_(core) {
  constexpr GlobalIndex kMostVectors = 16;
  if (room < 3) return;
  const parallel::LoggedPhase phase("GwProductMemory");
  input_ = parallel::empty_vector(core.comm(), core.owned());
  output_ = parallel::empty_vector(core.comm(), core.owned());
  const auto multiply_plainly = [this](std::span<const double> vector) {
    Values product(vector.size());
    GROUNDWIRE_PETSC(plain_(core_.stiffness_matrix(), parallel::Borrowed(input_, vector).raw(),
                            parallel::Borrowed(output_, product).raw()));
    return product;
  };
  basis_ = std::make_unique<RitzBasis>(core.comm(), multiply_plainly, core.owned(),
                                       std::min(room, kMostVectors), RitzBasis::Wanted::lowest);
  GROUNDWIRE_PETSC(MatGetOperation(core.stiffness_matrix(), MATOP_MULT,
                                   reinterpret_cast<AnyFunction*>(&plain_)));
  GROUNDWIRE_PETSC(MatSetOperation(core.stiffness_matrix(), MATOP_MULT,
                                   reinterpret_cast<AnyFunction>(multiply)));
  active_memory = this;
}

ProductMemory::~ProductMemory() {
  if (plain_ == nullptr) return;
  static_cast<void>(
      MatSetOperation(core_.stiffness_matrix(), MATOP_MULT, reinterpret_cast<AnyFunction>(plain_)));
  active_memory = nullptr;
}

// Once it is full, nearly every vector has something new, and looking would be wasted.
PetscErrorCode ProductMemory::multiply(Mat matrix, Vec input, Vec output) {
  const ProductMemory& memory = *active_memory;
  if (memory.basis_->is_full()) return memory.plain_(matrix, input, output);
  return on_arrays(input, output, [&](const double* vector, double* product) {
    memory.basis_->multiply({vector, memory.core_.owned()}, product);
  });
}

}  // namespace groundwire::linalg
