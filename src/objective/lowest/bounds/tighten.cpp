// The accelerator of the upper bound. It seeks the vectors that give the best proofs.
#include "objective/lowest/bounds/relaxation.hpp"
#include "objective/lowest/bounds/resolvent_search.hpp"
#include "objective/lowest/by_inverse.hpp"

namespace groundwire::objective {

bool AcceleratorsByInverse::tighten(const Selection& empty, const Design& known, double enough,
                                    moves::UpperBounds& bounds) {
  Proofs proofs(lowest_.pencil(), empty, bounds);
  proofs.by_diagonal();
  if (!proofs.take_vectors()) return true;
  proofs.by_quotient({lowest_.pencil().ones()});
  proofs.by_quotient({lowest_.initial_vector()});
  if (empty.limits().moves == 0 || empty.is_exhausted() || proofs.bound() <= enough) return true;
  if (!empty.candidates().has_lines()) {
    const double lambda = known.value > 0 ? known.value : proofs.bound();
    // A looser bound is no error.
    converges([&] { search_resolvents(lowest_, empty, lambda, enough, proofs); });
  } else if (known.value > 0) {
    relax(lowest_, empty, known, proofs);
  }
  return true;
}

}  // namespace groundwire::objective
