// The witness is the eigenvector x plus a small correction c that solves (K − θM)(x + c) = b
// roughly, for some b > 0. The two are multiplied apart, for their sum would round away too much.
#include "spectral/witness.hpp"

#include <algorithm>
#include <cmath>

namespace groundwire::spectral {
namespace {

// The residual may use this part of b. The rest is for the drift of the recurrence.
constexpr double kUsablePart = 0.95;

// In proportion to the root of the diagonal, as residuals tend to be, and scaled so that c needs
// nothing of x.
CoreVector choose_right_side(const Core& core, const CoreVector& eigenvector,
                             const CoreVector& image) {
  CoreVector right_side = core.diagonal();
  for (double& entry : right_side) entry = std::sqrt(entry);
  const double scale = core.dot(eigenvector, image) / core.dot(eigenvector, right_side);
  for (double& entry : right_side) entry *= scale;
  return right_side;
}

bool sum_is_positive(const Core& core, const CoreVector& first, const CoreVector& second) {
  return core.comm().all(std::ranges::equal(
      first, second, [](double left, double right) { return left + right > 0; }));
}

}  // namespace

WitnessSearch search_witness(const Core& core, const ConjugateGradients::Precondition& precondition,
                             Subspace& subspace, const CoreVector& eigenvector, CoreVector image,
                             double theta, int most_iterations) {
  WitnessSearch search;
  if (!subspace.prepare(theta)) return search;

  for (LocalIndex row = 0; row < core.owned(); ++row) {
    image[row] -= (theta - core.shift()) * core.masses()[row] * eigenvector[row];
  }
  const CoreVector right_side = choose_right_side(core, eigenvector, image);
  CoreVector correction(core.owned());
  CoreVector residual(core.owned());
  std::ranges::transform(right_side, image, residual.begin(), std::minus<>());
  subspace.absorb(residual, correction);
  const auto precondition_and_deflate = [&](const CoreVector& input, CoreVector& output) {
    precondition(input, output);
    subspace.deflate(output);
  };
  ConjugateGradients solver(core, theta, precondition_and_deflate, std::move(correction),
                            std::move(residual));

  while (!solver.residual_is_below(kUsablePart, right_side) &&
         search.iterations < most_iterations) {
    ++search.iterations;
    if (solver.step()) continue;
    subspace.add(solver.direction());
    return search;
  }
  // If the solution fits but is not positive, its negative part refutes the claim.
  search.is_proven = sum_is_positive(core, eigenvector, solver.solution()) &&
                     sum_is_positive(core, image, core.residual(solver.solution(), theta));
  subspace.add(solver.solution());
  return search;
}

}  // namespace groundwire::spectral
