// A has no positive entry off its diagonal. So if v > 0 and (A − σ)v > 0 in every entry, then λ >
// σ. How v was found does not matter: only the check, on the graph's own weights, has to be right.
#include "certify/lower_bound.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "parallel/phase.hpp"
#include "spectral/resolvent.hpp"

namespace groundwire::certify {
namespace {

constexpr double kLowerMargin = 1e-3;
constexpr double kWitnessTolerance = 1e-8;
// v is a sum of corrections that is never rounded, so each one adds digits.
constexpr int kMostCorrections = 5;
// For weights that were rounded when they were read, inverted or added up.
constexpr double kWeightRounding = 1e-12;

}  // namespace

double prove_lower_bound(const spectral::GroundedMatrix& matrix, const spectral::Settings& settings,
                         double lambda) {
  const parallel::LoggedPhase phase("GwLowerBound");
  constexpr double kUlp = std::numeric_limits<double>::epsilon();
  const double sigma = lambda * (1 - kLowerMargin);
  spectral::Resolvent resolvent(matrix, settings, sigma, kWitnessTolerance);
  const spectral::NodeVector ones = matrix.ones();
  spectral::NodeVector residual = ones;
  // Lower bounds on the entries of v and of (A − σ)v.
  spectral::NodeVector least_entry(ones.size());
  spectral::NodeVector least_product(ones.size());
  for (int correction = 0; correction < kMostCorrections; ++correction) {
    const spectral::NodeVector part = resolvent.solve(residual);
    const spectral::GroundedMatrix::Product product = matrix.multiply(part, sigma);
    bool holds = true;
    for (std::size_t node = 0; node < ones.size(); ++node) {
      if (ones[node] == 0) continue;
      residual[node] -= product.value[node];
      least_entry[node] +=
          part[node] - 2 * kUlp * (std::abs(least_entry[node]) + std::abs(part[node]));
      least_product[node] += product.value[node] -
                             (2 * product.error[node] + 2 * kUlp * std::abs(least_product[node]));
      holds = holds && least_entry[node] > 0 && least_product[node] > 0;
    }
    if (matrix.comm().all(holds)) return sigma * (1 - kWeightRounding);
  }
  fail(ErrorKind::no_convergence,
       "the eigenvalue {:.6e} could not be proven: either it is wrong, or rounding errors hide the "
       "proof; use the default solver, or more moderate weights",
       lambda);
}

}  // namespace groundwire::certify
