#include "spectral/gap_bound.hpp"

#include <algorithm>
#include <limits>

#include "parallel/argmax.hpp"

namespace groundwire::spectral {
namespace {

// The bound loses about this part by the roughness of the solve.
constexpr double kResidualPart = 0.1;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

// Its row if this rank owns it.
LocalIndex most_important_node(const Core& core, const CoreVector& eigenvector) {
  const int rank = core.comm().rank();
  parallel::Scored best;
  for (LocalIndex row = 0; row < core.owned(); ++row) {
    const double score = core.diagonal()[row] * eigenvector[row] * eigenvector[row];
    if (score > best.score) best = {score, rank, {rank, row}};
  }
  best = parallel::argmax(core.comm(), best);
  return best.address.rank == rank ? best.address.index : kNoIndex;
}

}  // namespace

GapBound::GapBound(const Core& core, const ConjugateGradients::Precondition& precondition,
                   const CoreVector& eigenvector, int most_iterations)
    : core_(core), grounded_(most_important_node(core, eigenvector)) {
  const auto set_grounded = [&](CoreVector& vector, double value) {
    if (grounded_ != kNoIndex) vector[grounded_] = value;
  };
  CoreVector masked;
  const auto precondition_the_rest = [&](const CoreVector& residual, CoreVector& correction) {
    masked = residual;
    set_grounded(masked, 0);
    precondition(masked, correction);
    set_grounded(correction, 0);
  };
  ConjugateGradients solver(core, 0, precondition_the_rest, CoreVector(core.owned()),
                            core.masses());
  CoreVector limit = core.masses();
  set_grounded(limit, kInfinity);
  for (int i = 0; i < most_iterations && !has_converged_ && solver.step(); ++i) {
    has_converged_ = solver.residual_is_below(kResidualPart, limit);
  }
  witness_ = solver.solution();
  reload();
}

void GapBound::reload() {
  stiffness_ = core_.residual(witness_, core_.shift());
  for (LocalIndex row = 0; row < core_.owned(); ++row) {
    stiffness_[row] = witness_[row] > 0 ? stiffness_[row] / witness_[row] : -kInfinity;
  }
  if (grounded_ != kNoIndex) stiffness_[grounded_] = kInfinity;
}

double GapBound::second_eigenvalue() const {
  double least = kInfinity;
  for (LocalIndex row = 0; row < core_.owned(); ++row) {
    least = std::min(least, stiffness_[row] / core_.masses()[row]);
  }
  return core_.shift() + core_.comm().min(least);
}

double temple_bound(const Core& core, const CoreVector& vector, const CoreVector& residual,
                    double quotient, double second_eigenvalue) {
  double norm_squared = 0;
  for (LocalIndex row = 0; row < core.owned(); ++row) {
    const double mass = core.masses()[row];
    const double entry = residual[row] - (quotient - core.shift()) * mass * vector[row];
    norm_squared += entry * entry / mass;
  }
  return quotient -
         core.comm().sum(norm_squared) / core.mass_of(vector) / (second_eigenvalue - quotient);
}

}  // namespace groundwire::spectral
