// A soft minimum of eigenvalues, by those of the inverse: (Σ μᵢᵖ)^(−1/p). It is 1/μ₁ where the
// other modes are far, and unlike that it rises with each mode that is near.
#pragma once

#include <Eigen/Core>

namespace groundwire::objective {

/// The values μ come largest first.
double soft_minimum(const Eigen::VectorXd& values, int power);

/// For each column z, by what part it rises when zzᵀ is taken off the diagonal matrix of the
/// values.
Eigen::VectorXd soft_gains(const Eigen::VectorXd& values, const Eigen::MatrixXd& terms, int power);

/// How far the highest value falls by such a term, whose entries have these squares. It is 0 unless
/// that is more than `least`, which costs little to tell.
double fall_of_highest(const Eigen::VectorXd& values, const Eigen::ArrayXd& squares, double least);

}  // namespace groundwire::objective
