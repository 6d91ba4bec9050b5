// The accelerator of the upper bound. It seeks the vectors that give the best proofs.
#include <algorithm>
#include <array>

#include "objective/lowest/bounds/relaxation.hpp"
#include "objective/lowest/bounds/resolvent_search.hpp"
#include "objective/lowest/by_inverse.hpp"

namespace groundwire::objective {
namespace {

// The first eigenvector is tried with its entries cut off at these parts of their mean.
constexpr std::array kClips = {0.3, 0.6, 0.9};

Values clipped_eigenvector(const LowestEigenvalue& lowest, double part) {
  const double mean = dot(lowest.comm(), lowest.initial_vector(), lowest.pencil().ones()) /
                      static_cast<double>(lowest.graph().followers());
  Values clipped = lowest.initial_vector();
  for (double& entry : clipped) entry = std::min(entry, part * mean);
  return clipped;
}

}  // namespace

bool AcceleratorsByInverse::tighten(const Selection& empty, const Design& known, double enough,
                                    moves::UpperBounds& bounds) {
  Proofs proofs(lowest_.pencil(), empty, bounds);
  proofs.by_diagonal();
  if (!proofs.take_vectors()) return true;
  proofs.by_quotient({lowest_.pencil().ones()});
  proofs.by_quotient({lowest_.initial_vector()});
  for (const double part : kClips) proofs.by_quotient({clipped_eigenvector(lowest_, part)});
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
