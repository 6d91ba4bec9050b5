// The accelerator of the upper bound. It seeks the vectors that give the best proofs.
#include "objective/lowest/bounds/relaxation.hpp"
#include "objective/lowest/bounds/resolvent_search.hpp"
#include "objective/lowest/by_inverse.hpp"
#include "objective/lowest/modes/low_modes.hpp"

namespace groundwire::objective {
namespace {

// Modes above the bound so far would be of no use. A looser bound is no error.
void interlace(LowestEigenvalue& lowest, GlobalIndex moves, double lambda, Proofs& proofs) {
  // Beside the k + 1 modes, a few more make the last of those accurate.
  const GlobalIndex most = moves + 3;
  if (!LowModes::can_hold(lowest.graph(), most)) return;
  converges([&] {
    const LowModes modes(lowest, lambda, proofs.bound(), most);
    proofs.by_interlacing(modes.potentials());
  });
}

}  // namespace

bool AcceleratorsByInverse::tighten(const Selection& empty, const Design& known, double enough,
                                    moves::UpperBounds& bounds) {
  // In units of the known design's λ. Among scattered modes, resolvents do not get below the first.
  constexpr double kBeyondResolvents = 1.5;
  constexpr double kWorthInterlacing = 1.05;
  Proofs proofs(lowest_.pencil(), empty, bounds);
  proofs.by_diagonal();
  if (!proofs.take_vectors()) return true;
  proofs.by_quotient({lowest_.pencil().ones()});
  proofs.by_quotient({lowest_.initial_vector()});
  if (empty.limits().moves == 0 || empty.is_exhausted() || proofs.bound() <= enough) return true;
  const double lambda = known.value > 0 ? known.value : proofs.bound();
  if (std::isinf(lambda)) return true;
  const bool interlaces_first = has_scattered_modes(empty.candidates());
  if (interlaces_first) {
    interlace(lowest_, empty.limits().moves, lambda, proofs);
    if (proofs.bound() <= std::max(enough, kBeyondResolvents * known.value)) return true;
  }
  if (!empty.candidates().has_lines()) {
    converges([&] { search_resolvents(lowest_, empty, lambda, enough, proofs); });
  } else if (known.value > 0) {
    relax(lowest_, empty, known, proofs);
  }
  if (!interlaces_first && proofs.bound() > std::max(enough, kWorthInterlacing * known.value) &&
      (!lowest_.is_large() || lowest_.settings().profile.has_hubs))
    interlace(lowest_, empty.limits().moves, lambda, proofs);
  return true;
}

}  // namespace groundwire::objective
