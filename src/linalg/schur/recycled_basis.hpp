#pragma once

#include <Eigen/Cholesky>
#include <optional>
#include <vector>

#include "linalg/schur/core.hpp"

namespace groundwire::linalg {

/// The span of vectors from recent steps, with the core's pencil projected on it. One move changes
/// little, so this span nearly holds the next eigenvector and its rivals: it gives SLEPc its start,
/// and takes the slow directions out of the search for a proof. Everything is collective.
///
/// Its time goes on reading the vectors V. So they are kept in single precision, without their
/// images, and only roughly orthogonal; then a new vector costs one product and one pass over V.
/// Nothing that is proven rests on their digits.
class RecycledBasis {
 public:
  /// The core must outlive this.
  explicit RecycledBasis(const Core& core);

  /// `image` is Core::residual of the vector at the shift, if that is known.
  void add(Values vector, std::optional<Values> image = {});
  /// Replaces the vector by the one with the least Rayleigh quotient, unless the basis is empty.
  void find_lowest(Values& vector);
  /// Adds the solution that SLEPc has found from the vector of `find_lowest`, with its image as in
  /// `add`. Only the difference of the two vectors is stored, so no digit is lost.
  void add_solution(const Values& solution, const Values& image);

  /// Follows Core::apply, with this rank's rows of the change.
  void apply(const RankOneChange& change);
  /// Keeps the combinations that vanish in a row, which only its owner names, for the core is about
  /// to ground it. False if none is left.
  [[nodiscard]] bool ground(LocalIndex row);
  /// Projects the pencil anew, as a new shift of the core requires.
  void reproject();

  /// Prepares the next two for the matrix K − θM. False if it is not positive definite here.
  [[nodiscard]] bool prepare(double theta);
  /// Moves into the solution what the basis can explain of the residual.
  void absorb(Values& residual, Values& solution);
  /// Makes a preconditioned residual conjugate to the basis.
  void deflate(const Values& residual, Values& direction);

 private:
  [[nodiscard]] Eigen::Index size() const { return gram_.cols(); }
  [[nodiscard]] Eigen::VectorXd entries_in(LocalIndex row) const;
  [[nodiscard]] Values combination(const Eigen::VectorXd& coefficients) const;
  [[nodiscard]] Eigen::MatrixXd overlaps(const Values& first, const Values& second) const;
  [[nodiscard]] Eigen::MatrixXd project(Values vector, std::optional<Values> image = {}) const;
  [[nodiscard]] Eigen::MatrixXd ritz_vectors() const;
  Values store_as_next(const Values& vector);
  void shrink();
  void keep(const Eigen::MatrixXd& combinations);

  const Core& core_;
  std::size_t rows_;
  Eigen::Index capacity_;
  std::vector<float> columns_;
  Eigen::VectorXd scales_;      // Each vector is its column times this, which differs by rank.
  Eigen::MatrixXd gram_;        // VᵀM V
  Eigen::MatrixXd projection_;  // VᵀS V
  bool is_rounded_ = false;     // Whether V has been rounded since those two were summed.
  int shrinks_ = 0;             // Since then.
  Values masses_;               // Those that gram_ has.
  Values lowest_;
  Values image_of_lowest_;
  double theta_ = 0;
  Eigen::LLT<Eigen::MatrixXd> prepared_;
};

}  // namespace groundwire::linalg
