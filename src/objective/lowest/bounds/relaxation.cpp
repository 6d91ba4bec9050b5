// λ is concave in the weights, so the best choice of *parts* of lines is a convex problem. Its dual
// is the least, over Z ⪰ 0 with ⟨Z, M⟩ = 1, of ⟨Z, A⟩ plus the knapsack of the values w·vᵀZv. Frank
// and Wolfe's steps solve both in a small subspace, with Z a soft minimum over the lowest pairs.
// Between rounds, inverse iteration at the present choice adds what the subspace lacks.
#include "objective/lowest/bounds/relaxation.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/dense_spectrum.hpp"
#include "linalg/ritz_basis.hpp"

namespace groundwire::objective {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using linalg::RitzBasis;
using Spectrum = linalg::DenseSpectrum;

constexpr Index kModes = 5;
// The gap between the bound and the choice's own λ at which more rounds are not worth their time.
constexpr double kCloseGap = 1.5e-3;

struct RelaxationSize {
  int capacity;
  int rounds;
  int steps;
};
constexpr RelaxationSize kMidSize{40, 14, 80};
constexpr RelaxationSize kLarge{20, 5, 12};

class Relaxation {
 public:
  Relaxation(LowestEigenvalue& lowest, const Selection& selection, const Design& design,
             const RelaxationSize& size)
      : lowest_(lowest),
        selection_(selection),
        size_(size),
        first_line_(selection.candidates().first_line()),
        basis_(
            lowest.comm(), [this](std::span<const double> vector) { return image_of(vector); },
            first_line_, size.capacity, RitzBasis::Wanted::lowest),
        parts_(VectorXd::Zero(selection.candidates().size() - first_line_)),
        sigma_(0.05 * design.value),
        modes_{lowest.pencil().ones(), lowest.initial_vector(), lowest.pencil().random_vector()} {
    for (const moves::Step& step : design.steps) {
      const LocalIndex candidate = selection.candidates().find(step.move);
      if (candidate != kNoIndex && candidate >= first_line_) ++parts_[candidate - first_line_];
    }
  }

  // Returns the choice's λ in the new subspace, which errs upwards.
  double enlarge() {
    constexpr double kTolerance = 1e-7;
    constexpr int kPowers = 2;
    linalg::Inverse inverse = lowest_.inverse(chosen(), -sigma_, kTolerance);
    for (int power = 0; power < kPowers; ++power) {
      if (basis_.size() + kModes > size_.capacity) {
        const MatrixXd kept =
            spectrum_.vectors.leftCols(size_.capacity - 2 * kModes).colwise().normalized();
        basis_.shrink(basis_.pairs().coefficients * kept);
      }
      for (const Values& mode : modes_)
        basis_.add(inverse.solve(lowest_.pencil().times_masses(mode)));
      project();
      modes_ = vectors_of(spectrum_.vectors.leftCols(std::min(kModes, basis_.size())));
    }
    return spectrum_.values[0];
  }

  // Returns the factors F of the best Z = FFᵀ that it has met, and of their mean.
  std::array<std::vector<Values>, 2> descend(int round) {
    constexpr double kSoftness = 0.03;
    MatrixXd best;
    double least = std::numeric_limits<double>::infinity();
    MatrixXd mean = MatrixXd::Zero(basis_.size(), basis_.size());
    for (int step = 0; step < size_.steps; ++step) {
      lowest_.poll("proving the bounds");
      const double rate = 2.0 / (step + 4 + 4 * round);
      const MatrixXd factor = soft_minimum(kSoftness / std::sqrt(1 + round));
      const VectorXd squares = (across_ * factor).rowwise().squaredNorm();
      const moves::Packing packing =
          moves::pack(selection_, [&](LocalIndex candidate, LocalIndex /*earlier*/) {
            return candidates_.weight(candidate) * squares[candidate - first_line_];
          });
      const double bound =
          basis_.pairs().values.dot(factor.rowwise().squaredNorm()) + packing.value;
      if (step == 0 || bound < least) std::tie(least, best) = std::tie(bound, factor);
      mean += (step + 1.0) * factor * factor.transpose();
      step_towards(packing, rate);
    }
    const Index kept = std::min(kModes, basis_.size());
    modes_ = vectors_of(spectrum_.vectors.leftCols(kept));
    const Spectrum mixed(mean);
    return {vectors_of(best),
            vectors_of(mixed.vectors.rightCols(kept) *
                       mixed.values.tail(kept).cwiseAbs().cwiseSqrt().asDiagonal())};
  }

 private:
  // Ax, and then vᵀx for each line.
  [[nodiscard]] Values image_of(std::span<const double> vector) const {
    Values image(vector.begin(), vector.end());
    const Values product = lowest_.pencil().multiply(image, 0).value;
    candidates_.project(image);
    std::ranges::copy(product, image.begin());
    return image;
  }

  [[nodiscard]] std::vector<matrix::Update> chosen() const {
    constexpr double kLeastPart = 1e-3;
    std::vector<matrix::Update> changes;
    for (LocalIndex line = 0; line < parts_.size(); ++line) {
      if (parts_[line] > kLeastPart)
        changes.emplace_back(candidates_.move(first_line_ + line)).weight *= parts_[line];
    }
    return lowest_.comm().gather_everywhere(changes);
  }

  // From here on, coordinates are those of A's Ritz vectors.
  [[nodiscard]] std::vector<Values> vectors_of(const MatrixXd& coordinates) const {
    std::vector<Values> vectors(coordinates.cols(), Values(first_line_));
    for (Index column = 0; column < coordinates.cols(); ++column)
      linalg::as_eigen(vectors[column]) =
          basis_.vectors() * (basis_.pairs().coefficients * coordinates.col(column)).eval();
    return vectors;
  }

  void add_line(MatrixXd& matrix, LocalIndex line, double part) const {
    const VectorXd row = across_.row(line);
    matrix.noalias() += part * candidates_.weight(first_line_ + line) * row * row.transpose();
  }

  void project() {
    across_ = basis_.images().bottomRows(parts_.size()) * basis_.pairs().coefficients;
    added_.setZero(basis_.size(), basis_.size());
    for (LocalIndex line = 0; line < parts_.size(); ++line) {
      if (parts_[line] > 0) add_line(added_, line, parts_[line]);
    }
    lowest_.comm().sum_each(added_);
    if (lowest_.pencil().has_masses()) {
      const Values roots = lowest_.pencil().times_root_masses(lowest_.pencil().ones());
      MatrixXd weighted = basis_.vectors() * basis_.pairs().coefficients;
      weighted.array().colwise() *= Eigen::Map<const Eigen::ArrayXd>(roots.data(), first_line_);
      masses_ = weighted.transpose() * weighted;
      lowest_.comm().sum_each(masses_);
    }
    decompose();
  }

  // M may be singular, so with masses it finds each 1/(λ + σ).
  void decompose() {
    constexpr double kLeastPart = 1e-12;
    const MatrixXd stiffness = added_ + MatrixXd(basis_.pairs().values.asDiagonal());
    if (masses_.size() == 0) {
      spectrum_ = Spectrum(stiffness);
      return;
    }
    const Spectrum inverse(masses_, stiffness + sigma_ * masses_);
    const Eigen::ArrayXd values =
        inverse.values.reverse().array().max(kLeastPart * inverse.values.maxCoeff());
    spectrum_.values = 1 / values - sigma_;
    spectrum_.vectors = inverse.vectors.rowwise().reverse() * values.rsqrt().matrix().asDiagonal();
  }

  [[nodiscard]] MatrixXd soft_minimum(double softness) const {
    const Index kept = std::min(kModes, basis_.size());
    const VectorXd values = spectrum_.values.head(kept);
    const VectorXd shares =
        ((values[0] - values.array()) / (softness * (std::abs(values[0]) + sigma_))).exp();
    return spectrum_.vectors.leftCols(kept) * (shares / shares.sum()).cwiseSqrt().asDiagonal();
  }

  void step_towards(const moves::Packing& packing, double rate) {
    MatrixXd vertex = MatrixXd::Zero(basis_.size(), basis_.size());
    parts_ *= 1 - rate;
    for (const moves::Item& item : packing.items) {
      if (item.candidate.rank != lowest_.comm().rank()) continue;
      parts_[item.candidate.index - first_line_] += rate * item.part;
      add_line(vertex, item.candidate.index - first_line_, item.part);
    }
    lowest_.comm().sum_each(vertex);
    added_ += rate * (vertex - added_);
    decompose();
  }

  LowestEigenvalue& lowest_;
  const Selection& selection_;
  const Candidates& candidates_ = selection_.candidates();
  RelaxationSize size_;
  LocalIndex first_line_;
  RitzBasis basis_;
  VectorXd parts_;  // By line.
  double sigma_;
  std::vector<Values> modes_;
  MatrixXd across_;  // vᵀx, by line and Ritz vector.
  MatrixXd added_;   // What the parts add to A.
  MatrixXd masses_;  // M, or nothing for the identity.
  Spectrum spectrum_;
};

}  // namespace

void relax(LowestEigenvalue& lowest, const Selection& selection, const Design& design,
           Proofs& proofs) {
  const bool is_mid_size = selection.comm().sum<GlobalIndex>(selection.candidates().size()) <=
                           lowest.tuning().most_mid_size_nodes;
  const RelaxationSize& size = is_mid_size ? kMidSize : kLarge;
  Relaxation relaxation(lowest, selection, design, size);
  for (int round = 0; round < size.rounds; ++round) {
    if (proofs.bound() < relaxation.enlarge() * (1 + kCloseGap) && round > 0) return;
    for (const std::vector<Values>& mixture : relaxation.descend(round))
      proofs.by_quotient(mixture);
  }
}

}  // namespace groundwire::objective
