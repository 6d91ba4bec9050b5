#pragma once

#include "parallel/petsc.hpp"

namespace groundwire::spectral {

/// Makes an assembled AIJ matrix ask for a vector's entries ahead of their use, where this rank
/// reads more of them than fit the cache. A social network has no order that keeps them together.
void prefetch_in_products(const parallel::Comm& comm, const parallel::Matrix& matrix,
                          PetscInt cached_entries = 400'000);

}  // namespace groundwire::spectral
