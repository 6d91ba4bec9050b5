#include "linalg/schur/supersolution.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/schur/recycled_basis.hpp"
#include "parallel/comm.hpp"

namespace groundwire::linalg {
namespace {

enum class Ending { within_limit, accepted, out_of_iterations, indefinite };

struct RoughSolution {
  Values x;
  Values residual;
  Values direction{};  // The last one.
  int iterations = 0;
};

// Preconditioned conjugate gradients for (K − θM)x = b, until each entry of the residual is below
// its limit, or the caller accepts x. KSPCG offers neither that test at no further product, nor
// the direction along which the matrix turns out not to be positive.
Ending solve_roughly(const Core& core, double theta, const Precondition& precondition,
                     const Values& limit, int most_iterations, RoughSolution& state,
                     const std::function<bool()>& accepts = {}) {
  Values work(core.owned());
  state.direction = work;
  for (double last_weight = kInfinity;
       !core.comm().all(std::ranges::equal(state.residual, limit, std::less<>()));) {
    if (accepts && state.iterations > 0 && accepts()) return Ending::accepted;
    if (state.iterations == most_iterations) return Ending::out_of_iterations;
    ++state.iterations;
    precondition(state.residual, work);
    const double weight = dot(core.comm(), state.residual, work);
    add_scaled(work, weight / std::exchange(last_weight, weight), state.direction);
    std::swap(work, state.direction);
    core.multiply(state.direction, work);
    for (LocalIndex row = 0; row < core.owned(); ++row)
      work[row] -= theta * core.masses()[row] * state.direction[row];
    const double curvature = dot(core.comm(), state.direction, work);
    if (const bool is_positive = curvature > 0; !is_positive) return Ending::indefinite;
    add_scaled(state.x, weight / curvature, state.direction);
    add_scaled(state.residual, -weight / curvature, work);
  }
  return Ending::within_limit;
}

Values scaled(double scale, Values vector) {
  for (double& entry : vector) entry *= scale;
  return vector;
}

Values plus(Values sum, const Values& term) {
  add_scaled(sum, 1, term);
  return sum;
}

// Its row if this rank owns it.
LocalIndex most_important_node(const Core& core, const Values& eigenvector) {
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

// If the eigenvector x fails the test, it gets a small correction c that solves (K − θM)(x + c) = b
// roughly, for some b > 0. The two are multiplied apart, for their sum would round away too much.
ProofAttempt prove_definite(const Core& core, const Precondition& precondition,
                            RecycledBasis& basis, DefinitenessTest& test, const Values& eigenvector,
                            Values image, double theta) {
  // The residual may use this part of b. The rest is for the drift of the recurrence.
  constexpr double kUsablePart = 0.95;
  constexpr int kMostIterations = 1000;
  // A test costs half an iteration, so a long search is tested only now and then.
  constexpr int kIterationsForEachSkip = 4;
  const parallel::Comm& comm = core.comm();
  for (LocalIndex row = 0; row < core.owned(); ++row)
    image[row] -= (theta - core.shift()) * core.masses()[row] * eigenvector[row];
  if (test.passes(eigenvector, image)) return {.is_proven = true};
  if (!basis.prepare(theta)) return {};
  // b goes with the root of the diagonal, as residuals do, and is scaled so that c needs no x.
  Values b = core.masked(core.diagonal());
  for (double& entry : b) entry = std::sqrt(entry);
  b = scaled(dot(comm, eigenvector, image) / dot(comm, eigenvector, b), b);

  RoughSolution correction{Values(core.owned()), b};
  add_scaled(correction.residual, -1, image);
  basis.absorb(correction.residual, correction.x);
  const auto precondition_and_deflate = [&](const Values& input, Values& output) {
    precondition(input, output);
    basis.deflate(input, output);
  };
  const auto corrected_vector = [&] { return core.masked(plus(eigenvector, correction.x)); };
  const auto corrected_image = [&] { return plus(core.residual(correction.x, theta), image); };
  int next_test = 1;
  const Ending ending = solve_roughly(core, theta, precondition_and_deflate,
                                      core.masked(scaled(kUsablePart, b), kInfinity),
                                      kMostIterations, correction, [&] {
                                        if (correction.iterations < next_test) return false;
                                        next_test += 1 + next_test / kIterationsForEachSkip;
                                        return test.passes(corrected_vector(), corrected_image());
                                      });
  const auto is_positive = [&](Values vector) {
    return comm.all(std::ranges::all_of(core.masked(std::move(vector), 1),
                                        [](double entry) { return entry > 0; }));
  };
  // If the solution fits but is not positive, its negative part refutes the claim.
  const bool is_proven = ending == Ending::accepted ||
                         (ending != Ending::indefinite && is_positive(corrected_vector()) &&
                          is_positive(corrected_image()));
  basis.add(std::move(ending == Ending::indefinite ? correction.direction : correction.x));
  return {is_proven, correction.iterations};
}

GapBound::GapBound(const Core& core, const Precondition& precondition, const Values& eigenvector,
                   int most_iterations)
    : core_(core), grounded_(most_important_node(core, eigenvector)) {
  // The bound loses about this part by the roughness of the solve.
  constexpr double kResidualPart = 0.1;
  const auto with_grounded = [&](Values vector, double value) {
    if (grounded_ != kNoIndex) vector[grounded_] = value;
    return vector;
  };
  const auto precondition_the_rest = [&](const Values& residual, Values& correction) {
    precondition(with_grounded(residual, 0), correction);
    correction = with_grounded(std::move(correction), 0);
  };
  RoughSolution solution{Values(core.owned()), core.masked(core.masses())};
  has_converged_ = solve_roughly(core, 0, precondition_the_rest,
                                 with_grounded(scaled(kResidualPart, core.masses()), kInfinity),
                                 most_iterations, solution) == Ending::within_limit;
  supersolution_ = std::move(solution.x);
  reproject();
}

void GapBound::reproject() {
  stiffness_ = core_.residual(supersolution_, core_.shift());
  for (LocalIndex row = 0; row < core_.owned(); ++row)
    stiffness_[row] = supersolution_[row] > 0 ? stiffness_[row] / supersolution_[row] : -kInfinity;
  if (grounded_ != kNoIndex) stiffness_[grounded_] = kInfinity;
}

double GapBound::second_eigenvalue() const {
  const Values stiffness = core_.masked(stiffness_, kInfinity);
  double least = kInfinity;
  for (LocalIndex row = 0; row < core_.owned(); ++row)
    least = std::min(least, stiffness[row] / core_.masses()[row]);
  return core_.shift() + core_.comm().min(least);
}

}  // namespace groundwire::linalg
