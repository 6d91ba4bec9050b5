#include "objective/lowest/supersolution.hpp"

#include <cmath>
#include <limits>

#include "parallel/phase.hpp"

namespace groundwire::objective {

bool has_supersolution(const matrix::Pencil& pencil, matrix::Orderings& orderings, double sigma) {
  constexpr double kTolerance = 1e-8;
  const parallel::LoggedPhase phase("GwLowerBound");
  linalg::Inverse shifted = orderings.inverse(pencil.updates(), sigma, kTolerance);
  return finds_supersolution(pencil, shifted, sigma);
}

// v is a sum of corrections that is never rounded, so each one adds digits.
bool finds_supersolution(const matrix::Pencil& pencil, linalg::Inverse& shifted, double sigma) {
  constexpr int kMostCorrections = 5;
  constexpr double kUlp = std::numeric_limits<double>::epsilon();
  linalg::Values residual = pencil.ones();
  // Lower bounds on the entries of v and of (A − σM)v.
  linalg::Values least_entry(residual.size());
  linalg::Values least_product(residual.size());
  for (int correction = 0; correction < kMostCorrections; ++correction) {
    const linalg::Values part = shifted.solve(residual);
    const auto [product, error] = pencil.multiply(part, sigma);
    bool holds = true;
    for (LocalIndex node = 0; node < part.size(); ++node) {
      if (!pencil.is_follower(node)) continue;
      residual[node] -= product[node];
      least_entry[node] +=
          part[node] - 2 * kUlp * (std::abs(least_entry[node]) + std::abs(part[node]));
      least_product[node] +=
          product[node] - (2 * error[node] + 2 * kUlp * std::abs(least_product[node]));
      holds = holds && least_entry[node] > 0 && least_product[node] > 0;
    }
    if (pencil.comm().all(holds)) return true;
  }
  return false;
}

}  // namespace groundwire::objective
