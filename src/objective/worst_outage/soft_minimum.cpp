#include "objective/worst_outage/soft_minimum.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace groundwire::objective {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

// Rounding errors can leave nothing of a difference of resistances. It keeps this part of them.
constexpr double kLeastDifference = 1e-12;

MatrixXd rows_of(const MatrixXd& matrix, const SoftMinimum::Terminals& rows) {
  return matrix(rows, Eigen::all);
}

MatrixXd columns_of(const MatrixXd& matrix, const SoftMinimum::Terminals& columns) {
  return matrix(Eigen::all, columns);
}

// L⁻¹ for the Cholesky factor L, row by row.
MatrixXd invert_factor(const MatrixXd& matrix) {
  MatrixXd inverse = MatrixXd::Identity(matrix.rows(), matrix.rows());
  for (Index row = 0; row < matrix.rows(); ++row) {
    const VectorXd factor = inverse.topLeftCorner(row, row) * matrix.col(row).head(row);
    const VectorXd earlier = inverse.topLeftCorner(row, row).transpose() * factor;
    inverse.row(row).head(row) = -earlier;
    inverse.row(row) /= std::sqrt(
        std::max(matrix(row, row) - factor.squaredNorm(), kLeastDifference * matrix(row, row)));
  }
  return inverse;
}

}  // namespace

SoftMinimum::SoftMinimum(const ReducedInverse& inverse, const VectorXd& impedances,
                         Terminals design, Terminals failing, int doublings)
    : inverse_(inverse),
      impedances_(impedances),
      design_(std::move(design)),
      failing_(std::move(failing)),
      doublings_(doublings) {
  const MatrixXd& couplings = inverse.between_terminals();
  MatrixXd among_moves = couplings(design_, design_);
  among_moves.diagonal() += impedances(design_);
  reducer_ = invert_factor(among_moves);
  reduced_drops_ = reducer_ * rows_of(inverse.drops(), design_);
  reduced_couplings_ = reducer_ * MatrixXd(couplings(design_, failing_));
  MatrixXd on_modes = inverse.between_modes();
  on_modes.noalias() -= reduced_drops_.transpose() * reduced_drops_;
  spectrum_ = linalg::DenseSpectrum(on_modes);
  MatrixXd drops = rows_of(inverse.drops(), failing_);
  drops.noalias() -= reduced_couplings_.transpose() * reduced_drops_;
  drops_.noalias() = drops * spectrum_.vectors;

  const double top = highest_ = spectrum_.values.maxCoeff();
  slacks_.resize(std::ssize(failing_));
  heights_.resize(std::ssize(failing_));
  for (Index outage = 0; const Index terminal : failing_) {
    const double resistance =
        couplings(terminal, terminal) - reduced_couplings_.col(outage).squaredNorm();
    slacks_[outage] =
        std::max(impedances[terminal] - resistance, kLeastDifference * impedances[terminal]);
    heights_[outage] = lift(outage);
    highest_ = std::max(highest_, heights_[outage++]);
  }
  for (const double height : spectrum_.values) sum_ += power(height);
  for (const double height : heights_) sum_ += power(height) - power(top);
  merit_ = std::pow(sum_, -std::ldexp(1.0, -doublings)) / highest_;
}

double SoftMinimum::power(double height) const {
  // Smaller powers would end as denormal numbers, which are slow.
  constexpr double kNegligible = 1e-20;
  double power = height / highest_;
  for (int doubling = 0; doubling < doublings_ && power > kNegligible; ++doubling) power *= power;
  return power > kNegligible ? power : 0;
}

// The root ν of Σ dropₖ²/(ν − μₖ) = slack above all μₖ. The sum's reciprocal is concave, so
// Newton's method rises to it from below.
double SoftMinimum::lift(Index outage) const {
  constexpr int kMostSteps = 12;
  constexpr double kAccuracy = 1e-7;
  const Eigen::ArrayXd weights = drops_.row(outage).array().square() / slacks_[outage];
  const auto poles = spectrum_.values.array();
  double root = (poles + weights).maxCoeff() * (1 + kLeastDifference);
  for (int step = 0; step < kMostSteps; ++step) {
    const Eigen::ArrayXd nearness = (root - poles).inverse();
    const double sum = (weights * nearness).sum();
    if (sum < 1 + kAccuracy) break;
    root += sum * (sum - 1) / (weights * nearness.square()).sum();
  }
  return root;
}

std::vector<SoftMinimum::Mode> SoftMinimum::modes(Index intact, Index after_outages,
                                                  double least_part) const {
  const Index count = spectrum_.values.size();
  std::vector<Mode> modes;
  for (Index mode = count - 1; mode >= std::max<Index>(0, count - intact); --mode) {
    const double height = spectrum_.values[mode];
    if (modes.empty() || power(height) >= least_part * sum_)
      modes.push_back({height, power(height), -1, spectrum_.vectors.col(mode)});
  }
  std::vector<Index> order(failing_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](Index outage) { return heights_[outage]; });
  order.resize(std::min(std::ssize(order), after_outages));
  for (const Index outage : order) {
    const double term = power(heights_[outage]) - modes.front().term;
    if (term < least_part * sum_) break;
    const VectorXd parts =
        drops_.row(outage).transpose().array() / (heights_[outage] - spectrum_.values.array());
    if (parts.squaredNorm() > 0)
      modes.push_back({heights_[outage], term, outage, spectrum_.vectors * parts.normalized()});
  }
  return modes;
}

// An outage acts as the current that cancels its circuit's.
double SoftMinimum::current_of(const Mode& mode) const {
  if (mode.outage < 0) return 0;
  const VectorXd parts = spectrum_.vectors.transpose() * mode.shape;
  return drops_.row(mode.outage).dot(parts) / slacks_[mode.outage];
}

// Lᵀ times the currents in the design's moves.
VectorXd SoftMinimum::reaction_to(const Mode& mode) const {
  VectorXd reaction = reduced_drops_ * mode.shape;
  if (mode.outage >= 0) reaction += current_of(mode) * reduced_couplings_.col(mode.outage);
  return reaction;
}

ReducedInverse::Load SoftMinimum::load_of(const Mode& mode) const {
  ReducedInverse::Load load{mode.shape, {}};
  const VectorXd currents = reducer_.transpose() * reaction_to(mode);
  for (Index move = 0; move < currents.size(); ++move)
    load.currents.emplace_back(design_[move], -currents[move]);
  if (mode.outage >= 0) load.currents.emplace_back(failing_[mode.outage], current_of(mode));
  return load;
}

// A move lowers a mode's height by up to drop²/(1/w + vᵀGv), with the drop along it.
Eigen::ArrayXd SoftMinimum::gains(const Eigen::ArrayXd& can_fail) const {
  constexpr Index kIntactModes = 4;
  constexpr Index kOutages = 10;
  constexpr double kLeastPart = 2e-3;
  const MatrixXd& couplings = inverse_.between_terminals();
  const MatrixXd reduced = columns_of(couplings, design_) * reducer_.transpose();
  const Eigen::ArrayXd whole = impedances_.array() + couplings.diagonal().array();
  const Eigen::ArrayXd resistances =
      (whole - reduced.array().square().rowwise().sum()).max(kLeastDifference * whole);
  Eigen::ArrayXd lowered_top;
  Eigen::ArrayXd after = Eigen::ArrayXd::Zero(whole.size());
  double before = 0;
  for (const Mode& mode : modes(kIntactModes, kOutages, kLeastPart)) {
    VectorXd drops = inverse_.drops() * mode.shape;
    drops.noalias() -= reduced * reaction_to(mode);
    Eigen::ArrayXd resistance = resistances;
    if (mode.outage >= 0) {
      VectorXd coupling = couplings.col(failing_[mode.outage]);
      drops += current_of(mode) * coupling;
      coupling.noalias() -= reduced * reduced_couplings_.col(mode.outage);
      resistance += coupling.array().square() / slacks_[mode.outage];
    }
    Eigen::ArrayXd terms = mode.height - drops.array().square() / resistance;
    for (double& term : terms) term = power(term);
    if (lowered_top.size() == 0) {
      // The move's own outage brings the slowest mode back.
      lowered_top = terms;
      terms += can_fail * (mode.term - lowered_top);
    } else if (mode.outage >= 0) {
      terms = (terms - lowered_top).max(0);
    }
    after += terms;
    before += mode.term;
  }
  return -std::ldexp(1.0, -doublings_) * (after / before).max(kLeastDifference).log();
}

}  // namespace groundwire::objective
