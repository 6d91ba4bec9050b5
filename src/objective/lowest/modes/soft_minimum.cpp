#include "objective/lowest/modes/soft_minimum.hpp"

#include <algorithm>
#include <cmath>

namespace groundwire::objective {

double soft_minimum(const Eigen::VectorXd& values, int power) {
  const double sum = (values.array().max(0) / values[0]).pow(power).sum();
  return 1 / (values[0] * std::pow(sum, 1.0 / power));
}

// No eigenvalue is needed. The term multiplies det(I − tD) by g(t) = 1 + Σ tʲ⁺¹ zᵀDʲz, so it takes
// the p-th coefficient of t·g′/g off the sum of the p-th powers. Newton's identities give that.
Eigen::VectorXd soft_gains(const Eigen::VectorXd& values, const Eigen::MatrixXd& terms, int power) {
  // The sum keeps at least the second value's share, and that must stand out from rounding errors.
  constexpr double kLeastSum = 1e-9;
  // Smaller powers are left out, as subnormal numbers are slow.
  constexpr double kNegligible = 1e-30;
  const Eigen::ArrayXd ratios = values.array().max(0) / values[0];
  const double second = ratios.size() > 1 ? ratios[1] : 0;
  while (power > 1 && std::pow(second, power) < kLeastSum) power /= 2;

  // From the highest power down, so that each convolution below is a plain dot product.
  Eigen::MatrixXd powers(power, ratios.size());
  Eigen::ArrayXd raised = Eigen::ArrayXd::Ones(ratios.size());
  for (int row = power; row-- > 0;) {
    powers.row(row) = raised;
    raised = (raised < kNegligible).select(0, raised * ratios);
  }
  const double sum = raised.sum();
  const Eigen::MatrixXd squares = terms.cwiseAbs2() / values[0];
  const Eigen::MatrixXd moments = powers * squares;
  Eigen::VectorXd gains(terms.cols());
  Eigen::VectorXd falls(power);
  for (Eigen::Index term = 0; term < terms.cols(); ++term) {
    const auto series = moments.col(term);
    for (int j = 0; j < power; ++j)
      falls[j] = (j + 1) * series[power - 1 - j] - falls.head(j).dot(series.tail(j));
    gains[term] = std::pow(sum / std::max(sum - falls[power - 1], kLeastSum), 1.0 / power) - 1;
  }
  return gains;
}

// The secular equation, by bisection.
double fall_of_highest(const Eigen::VectorXd& values, const Eigen::ArrayXd& squares, double least) {
  constexpr int kHalvings = 24;
  const auto falls_by = [&](double fall) {
    return 1 + (squares / (values[0] - values.array() - fall)).sum() < 0;
  };
  double most = std::min(squares[0], values[0] - (values.size() > 1 ? values[1] : 0));
  if (most <= least || (least > 0 && !falls_by(least))) return 0;
  for (int step = 0; step < kHalvings; ++step) {
    const double middle = (least + most) / 2;
    (falls_by(middle) ? least : most) = middle;
  }
  return most;
}

}  // namespace groundwire::objective
