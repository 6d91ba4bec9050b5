#include "linalg/schur/recycled_basis.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "linalg/dense_spectrum.hpp"
#include "linalg/kernels/kernels.hpp"
#include "parallel/phase.hpp"

namespace groundwire::linalg {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

// As many vectors as take about the time of a product.
RecycledBasis::RecycledBasis(const Core& core)
    : core_(core),
      rows_(core.owned()),
      capacity_(std::clamp<GlobalIndex>(core.nonzeros() / core.size(), 8, 32)),
      columns_(rows_ * capacity_),
      masses_(core.masses()) {}

VectorXd RecycledBasis::entries_in(LocalIndex row) const {
  VectorXd entries(size());
  for (Index column = 0; column < size(); ++column)
    entries[column] = scales_[column] * columns_[column * rows_ + row];
  return entries;
}

Values RecycledBasis::combination(const VectorXd& coefficients) const {
  const VectorXd scaled = coefficients.cwiseProduct(scales_);
  Values vector(rows_);
  kernels::combine({columns_.data(), rows_, rows_}, std::span(scaled.data(), scaled.size()),
                   vector.data());
  return vector;
}

// Vᵀ times each of the two, as two columns.
MatrixXd RecycledBasis::overlaps(const Values& first, const Values& second) const {
  MatrixXd sums = MatrixXd::Zero(scales_.size(), 2);
  kernels::add_overlaps({columns_.data(), rows_, rows_}, first.data(), second.data(),
                        std::span(sums.col(0).data(), scales_.size()),
                        std::span(sums.col(1).data(), scales_.size()));
  sums.array().colwise() *= scales_.array();
  core_.comm().sum_each(sums);
  return sums;
}

// VᵀM x and VᵀS x.
MatrixXd RecycledBasis::project(Values vector, std::optional<Values> image) const {
  if (!image) image = core_.residual(vector, core_.shift());
  std::ranges::transform(vector, masses_, vector.begin(), std::multiplies<>());
  return overlaps(vector, *image);
}

// Their coefficients, the lowest first. The vectors have the norm 1.
MatrixXd RecycledBasis::ritz_vectors() const {
  MatrixXd root = MatrixXd::Identity(size(), size());
  Eigen::LLT<MatrixXd>(gram_).matrixU().solveInPlace(root);
  return root * DenseSpectrum(root.transpose() * (projection_ * root).eval()).vectors;
}

void RecycledBasis::keep(const MatrixXd& combinations) {
  constexpr std::size_t kBlockRows = 512;
  // The largest mass gives the size of a unit vector's entries well enough for a float's range.
  const double scale = rows_ == 0 ? 1 : 1 / std::sqrt(std::ranges::max(masses_));
  MatrixXd scaled = combinations / scale;
  scaled.array().colwise() *= scales_.array();
  MatrixXd block(kBlockRows, combinations.cols());
  for (std::size_t first = 0; first < rows_; first += kBlockRows) {
    const std::size_t rows = std::min(kBlockRows, rows_ - first);
    for (Index column = 0; column < block.cols(); ++column)
      kernels::combine({&columns_[first], rows, rows_},
                       std::span(scaled.col(column).data(), size()), block.col(column).data());
    for (Index column = 0; column < block.cols(); ++column)
      std::copy_n(block.col(column).data(), rows, &columns_[column * rows_ + first]);
  }
  scales_.setConstant(combinations.cols(), scale);
  for (MatrixXd* square : {&gram_, &projection_})
    *square = (combinations.transpose() * (*square * combinations).eval()).eval();
  is_rounded_ = true;
}

// To the better half. Each time may magnify what earlier roundings have left in the small matrices.
void RecycledBasis::shrink() {
  constexpr int kMostShrinks = 5;
  keep(ritz_vectors().leftCols(capacity_ / 2));
  if (++shrinks_ == kMostShrinks) reproject();
}

// Returns the vector as it has been rounded.
Values RecycledBasis::store_as_next(const Values& vector) {
  const Eigen::Map<const VectorXd> entries(vector.data(), std::ssize(vector));
  const double largest = rows_ == 0 ? 0 : entries.cwiseAbs().maxCoeff();
  const double scale = std::isnormal(largest) ? largest : 1;
  scales_.conservativeResize(size() + 1);
  scales_[size()] = scale;
  float* const column = columns_.data() + size() * rows_;
  Values rounded(rows_);
  for (std::size_t row = 0; row < rows_; ++row) {
    column[row] = static_cast<float>(vector[row] * (1 / scale));
    rounded[row] = column[row] * scale;
  }
  return rounded;
}

void RecycledBasis::add(Values vector, std::optional<Values> image) {
  // A vector with a smaller part outside the span would magnify the rounding errors of the others.
  // It is orthogonalised first, and twice is enough.
  constexpr double kLeastNewPart = 0.03;
  constexpr int kMostPasses = 3;
  if (size() == capacity_) shrink();
  const parallel::LoggedPhase phase("GwRecycle");
  const Index last = size();
  for (int pass = 0; pass < kMostPasses; ++pass) {
    const MatrixXd products = project(store_as_next(vector), std::exchange(image, {}));
    const double norm = std::sqrt(products(last, 0));
    const VectorXd cosines = products.col(0).head(last) / norm;
    const VectorXd parts = last == 0 ? cosines : Eigen::LLT<MatrixXd>(gram_).solve(cosines).eval();
    if (std::isnormal(norm) && 1 - cosines.dot(parts) > kLeastNewPart * kLeastNewPart *
                                                            std::max(1.0, parts.squaredNorm())) {
      scales_[last] /= norm;
      for (const auto& [square, index] : {std::pair(&gram_, 0), {&projection_, 1}}) {
        square->conservativeResize(last + 1, last + 1);
        square->col(last) = products.col(index) / norm;
        square->row(last) = products.col(index).transpose() / norm;
        (*square)(last, last) /= norm;
      }
      return;
    }
    scales_.conservativeResize(last);
    if (!std::isnormal(norm)) return;
    add_scaled(vector, -norm, combination(parts));
  }
}

void RecycledBasis::find_lowest(Values& vector) {
  if (size() == 0) return;
  // Shrinking later would round the vector from which the solution's difference is taken.
  if (size() == capacity_) shrink();
  const parallel::LoggedPhase phase("GwRecycle");
  vector = lowest_ = combination(ritz_vectors().col(0));
  // SLEPc begins with this product, and so gets it for nothing.
  image_of_lowest_ = core_.residual(lowest_, core_.shift());
}

void RecycledBasis::add_solution(const Values& solution, const Values& image) {
  // Below this squared norm, the two images have cancelled too many digits.
  constexpr double kLeastDifference = 1e-11;
  if (size() == 0) {
    add(solution);
    if (size() == 0) return;
    lowest_ = combination(VectorXd::Ones(1));
    image_of_lowest_ = core_.residual(lowest_, core_.shift());
  }
  std::array<double, 3> sums{};
  auto& [overlap, lowest_squared, solution_squared] = sums;
  for (std::size_t row = 0; row < rows_; ++row) {
    overlap += solution[row] * masses_[row] * lowest_[row];
    lowest_squared += lowest_[row] * masses_[row] * lowest_[row];
    solution_squared += solution[row] * masses_[row] * solution[row];
  }
  core_.comm().sum_each(sums);
  const double part = overlap / lowest_squared;
  const auto difference = [&](const Values& whole, Values known) {
    for (std::size_t row = 0; row < rows_; ++row) known[row] = whole[row] - part * known[row];
    return known;
  };
  std::optional<Values> its_image = difference(image, std::move(image_of_lowest_));
  if (1 - part * overlap / solution_squared < kLeastDifference) its_image.reset();
  add(difference(solution, std::move(lowest_)), std::move(its_image));
}

// A move changes only a few masses, and a new ceiling all of them.
void RecycledBasis::apply(const RankOneChange& change) {
  constexpr Index kBlockRows = 64;
  const parallel::LoggedPhase phase("GwRecycle");
  // One reduction carries the change of the Gram matrix and, as a last column, Vᵀz.
  MatrixXd sums = MatrixXd::Zero(size(), size() + 1);
  for (const auto& [row, z] : change.entries) sums.col(size()) += z * entries_in(row);
  MatrixXd entries(size(), kBlockRows);
  MatrixXd weighted(size(), kBlockRows);
  Index filled = 0;
  const auto flush = [&] {
    sums.leftCols(size()).noalias() +=
        weighted.leftCols(filled) * entries.leftCols(filled).transpose();
    filled = 0;
  };
  for (LocalIndex row = 0; row < rows_; ++row) {
    const double mass = core_.masses()[row];
    if (mass == masses_[row]) continue;
    entries.col(filled) = entries_in(row);
    weighted.col(filled) = (mass - std::exchange(masses_[row], mass)) * entries.col(filled);
    if (++filled == kBlockRows) flush();
  }
  flush();
  core_.comm().sum_each(sums);
  gram_ += sums.leftCols(size());
  if (!change.is_infinite())
    projection_ += change.scale * sums.col(size()) * sums.col(size()).transpose();
}

// A reflection leaves only the first vector with an entry in the row.
bool RecycledBasis::ground(LocalIndex row) {
  const parallel::LoggedPhase phase("GwRecycle");
  if (size() < 2) return false;
  VectorXd normal = row == kNoIndex ? VectorXd::Zero(size()).eval() : entries_in(row);
  core_.comm().sum_each(normal);
  normal[0] += std::copysign(normal.norm(), normal[0]);
  normal.normalize();
  const MatrixXd reflection = MatrixXd::Identity(size(), size()) - 2 * normal * normal.transpose();
  keep(reflection.rightCols(size() - 1));
  for (Index column = 0; column < size() && row != kNoIndex; ++column)
    columns_[column * rows_ + row] = 0;
  return true;
}

void RecycledBasis::reproject() {
  const parallel::LoggedPhase phase("GwRecycle");
  masses_ = core_.masses();
  for (Index column = 0; column < size(); ++column) {
    Values vector(rows_);
    for (std::size_t row = 0; row < rows_; ++row)
      vector[row] = scales_[column] * columns_[column * rows_ + row];
    const MatrixXd products = project(std::move(vector));
    gram_.col(column) = products.col(0);
    projection_.col(column) = products.col(1);
  }
  is_rounded_ = false;
  shrinks_ = 0;
}

bool RecycledBasis::prepare(double theta) {
  // So near to the lowest Ritz value, the rounding of the vectors may matter.
  constexpr double kClose = 1e-5;
  const auto is_below_all = [&](double value) {
    return prepared_.compute(projection_ - (value - core_.shift()) * gram_).info() ==
           Eigen::Success;
  };
  if (is_rounded_ && !is_below_all(theta * (1 + kClose))) reproject();
  return is_below_all(theta_ = theta);
}

void RecycledBasis::absorb(Values& residual, Values& solution) {
  const Values step = combination(prepared_.solve(VectorXd(overlaps(residual, residual).col(0))));
  add_scaled(solution, 1, step);
  add_scaled(residual, -1, core_.residual(step, theta_));
}

// The residual should be orthogonal to the basis. Whatever rounding has left of it there is solved
// for as well, or conjugate gradients would stall (A-DEF2 of Tang, Nabben, Vuik and Erlangga,
// 2009).
void RecycledBasis::deflate(const Values& residual, Values& direction) {
  const MatrixXd products = overlaps(residual, core_.residual(direction, theta_));
  add_scaled(direction, 1,
             combination(prepared_.solve(VectorXd(products.col(0) - products.col(1)))));
}

}  // namespace groundwire::linalg
