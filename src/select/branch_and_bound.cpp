// Walks through the designs in order, with G = A⁻¹ following by rank-one updates. Any unit vector b
// gives λ ≤ 1/bᵀGb, and an edge z lowers bᵀGb by exactly (zᵀGb)²/(1/W + zᵀGz). So a last edge is
// refused in a few operations, and few reach an eigensolver. Further up, the bound of
// docs/proofs.md cuts whole branches. The ranks take the branches of the first two edges in turn,
// and share their best eigenvalue.
#include "select/branch_and_bound.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <limits>
#include <numeric>

#include "select/best_edge.hpp"

namespace groundwire::select {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using Choice = DenseProblem::Choice;

constexpr GlobalIndex kSharedDepth = 2;
constexpr GlobalIndex kBranchesBetweenMeetings = 8;
constexpr std::size_t kMostProbes = 6;
constexpr double kLanczosResidual = 1e-11;
// Up to this order all eigenvalues are found, for the cap that interlacing gives.
constexpr Eigen::Index kMostRowsForCap = 600;

double across(const VectorXd& vector, const Choice& edge) {
  return vector[edge.first] - vector[edge.second];
}

// A matrix less the rank-one update of one more edge, which is not worth carrying out.
struct Inverse {
  const MatrixXd& base;
  VectorXd update;

  static Inverse with(const MatrixXd& base, const Choice& edge, double weight) {
    const VectorXd response = base.col(edge.first) - base.col(edge.second);
    return {base, response / std::sqrt(1 / weight + across(response, edge))};
  }
  [[nodiscard]] VectorXd times(const VectorXd& vector) const {
    return base * vector - update * update.dot(vector);
  }
  [[nodiscard]] double resistance(const Choice& edge) const {
    const double part = across(update, edge);
    return base(edge.first, edge.first) - 2 * base(edge.second, edge.first) +
           base(edge.second, edge.second) - part * part;
  }
};

// Gb and bᵀGb for a unit vector b.
struct Probe {
  VectorXd image;
  double energy = 0;
};

// One of the two inverses at some depth, with the probe of the constant vector.
struct Level {
  MatrixXd matrix;
  Probe probe;
};

// Lanczos, which may stop as soon as the largest eigenvalue is known to exceed `enough`.
template <class Apply>
std::pair<double, VectorXd> largest_pair(const Apply& apply, const VectorXd& start, double enough) {
  MatrixXd basis = start;
  VectorXd diagonal;
  VectorXd below;
  Eigen::SelfAdjointEigenSolver<MatrixXd> solver;
  for (Eigen::Index size = 1;; ++size) {
    VectorXd next = apply(basis.col(size - 1));
    diagonal.conservativeResize(size);
    diagonal[size - 1] = next.dot(basis.col(size - 1));
    for (int pass = 0; pass < 2; ++pass) next -= basis * (basis.transpose() * next);
    // Eigen's iteration takes entries for negligible by an absolute test.
    solver.computeFromTridiagonal(diagonal / diagonal[0], below / diagonal[0]);
    const double value = diagonal[0] * solver.eigenvalues()[size - 1];
    const double residual = std::abs(solver.eigenvectors()(size - 1, size - 1)) * next.norm();
    if (const bool goes_on =
            value <= enough && residual > kLanczosResidual * value && size < start.size();
        !goes_on) {
      return {value, basis * solver.eigenvectors().col(size - 1)};
    }
    below.conservativeResize(size);
    below[size - 1] = next.norm();
    basis.conservativeResize(Eigen::NoChange, size + 1);
    basis.col(size) = next.normalized();
  }
}

class DesignSearch {
 public:
  DesignSearch(const parallel::Comm& comm, DenseProblem& problem, GlobalIndex edges, double floor,
               const std::function<bool()>& goes_on)
      : comm_(comm),
        problem_(problem),
        edges_(edges),
        goes_on_(goes_on),
        shared_floor_(floor),
        constant_(VectorXd::Ones(problem.ground() + 1)),
        copies_from_(problem.choices.size() + 1) {
    constant_[problem.ground()] = 0;
    constant_.normalize();
    for (std::size_t choice = problem.choices.size(); choice-- > 0;)
      copies_from_[choice] = copies_from_[choice + 1] + problem.choices[choice].copies;
    if (edges < problem.ground() && problem.ground() <= kMostRowsForCap) {
      const Eigen::SelfAdjointEigenSolver<MatrixXd> solver(problem.inverse, Eigen::EigenvaluesOnly);
      const double largest = solver.eigenvalues()[problem.ground()];
      const double next = solver.eigenvalues()[problem.ground() - edges];
      if (next > 1e-4 * largest) cap_ = 1 / next;
    }
  }

  DenseDesign run() {
    const Level first = level_of(problem_.inverse);
    if (edges_ == 1) {
      try_last_edges({first.matrix, VectorXd::Zero(constant_.size())}, first.probe, 0);
    } else {
      branch(first, problem_.sigma == 0 ? Level() : level_of(problem_.shifted_inverse), 0);
    }
    return agree();
  }

 private:
  [[nodiscard]] Level level_of(const MatrixXd& matrix) const {
    const VectorXd image = matrix * constant_;
    return {matrix, {image, image.dot(constant_)}};
  }
  [[nodiscard]] Probe probe_after(const Level& level, const Inverse& next) const {
    const double part = next.update.dot(constant_);
    return {level.probe.image - part * next.update, level.probe.energy - part * part};
  }
  [[nodiscard]] Level level_after(const Level& level, const Choice& edge) const {
    if (level.matrix.size() == 0) return {};
    const Inverse next = Inverse::with(level.matrix, edge, problem_.weight);
    return {level.matrix - next.update * next.update.transpose(), probe_after(level, next)};
  }

  // What a design must exceed. This rank's own best comes earlier in order, but another's may not.
  [[nodiscard]] double threshold() const {
    return std::max(shared_floor_, best_.lambda * (1 + kTie));
  }

  [[nodiscard]] bool is_hopeless(const Level& shifted, std::size_t from, GlobalIndex edges) {
    if (shifted.matrix.size() == 0) return false;
    gains_.clear();
    for (std::size_t choice = from; choice < problem_.choices.size(); ++choice) {
      const Choice& edge = problem_.choices[choice];
      const double stiffness = problem_.weight * shifted.matrix(edge.first, edge.first);
      const double x = shifted.probe.image[edge.first];
      for (GlobalIndex copy = 0; copy < std::min(edges, edge.copies); ++copy) {
        const double before = 1 + static_cast<double>(copy) * stiffness;
        gains_.push_back(problem_.weight * x * x / (before * (before + stiffness)));
      }
    }
    if (std::ssize(gains_) < edges) return true;
    std::ranges::nth_element(gains_, gains_.begin() + edges - 1, std::greater<>());
    const double energy =
        shifted.probe.energy - std::accumulate(gains_.begin(), gains_.begin() + edges, 0.0);
    return energy * (threshold() + problem_.sigma) > 1 + kTie;
  }

  // Whether this rank searches the next of the shared branches.
  bool takes_branch() {
    if (++branches_ % (kBranchesBetweenMeetings * comm_.size()) == 0) {
      shared_floor_ = std::max(shared_floor_, comm_.max(best_.lambda) * (1 - kTie));
      is_stopped_ = !goes_on_();
    }
    return branches_ % comm_.size() == comm_.rank();
  }

  // NOLINTNEXTLINE(misc-no-recursion): as deep as the design has edges.
  void branch(const Level& level, const Level& shifted, std::size_t from) {
    const GlobalIndex depth = std::ssize(chosen_) + 1;
    const GlobalIndex left = edges_ - depth;
    const GlobalIndex shared_depth = std::min(kSharedDepth, edges_ - 1);
    for (std::size_t choice = from; choice < problem_.choices.size() && !is_stopped_; ++choice) {
      if (problem_.choices[choice].copies + copies_from_[choice + 1] <= left) return;
      if (!problem_.fits(choice) || (depth == shared_depth && !takes_branch())) continue;
      if (depth >= shared_depth && threshold() > cap_) continue;
      const Choice edge = problem_.choices[choice];
      problem_.use(choice, 1);
      chosen_.push_back(choice);
      if (left == 1) {
        const Inverse inverse = Inverse::with(level.matrix, edge, problem_.weight);
        try_last_edges(inverse, probe_after(level, inverse), choice);
      } else if (const Level next = level_after(shifted, edge);
                 depth < shared_depth || !is_hopeless(next, choice, left)) {
        branch(level_after(level, edge), next, choice);
      }
      chosen_.pop_back();
      problem_.use(choice, -1);
    }
  }

  void try_last_edges(const Inverse& inverse, const Probe& constant, std::size_t from) {
    std::vector<Probe> probes;
    for (std::size_t choice = from; choice < problem_.choices.size() && threshold() <= cap_;
         ++choice) {
      if (!problem_.fits(choice)) continue;
      const Choice& edge = problem_.choices[choice];
      const double resistance = 1 / problem_.weight + inverse.resistance(edge);
      const auto refutes = [&](const Probe& probe) {
        const double x = across(probe.image, edge);
        return (probe.energy * resistance - x * x) * threshold() > resistance;
      };
      if (refutes(constant) || std::ranges::any_of(probes, refutes)) continue;

      const auto with_edge = [&](const VectorXd& vector) -> VectorXd {
        const VectorXd image = inverse.times(vector);
        const VectorXd response = inverse.base.col(edge.first) - inverse.base.col(edge.second) -
                                  inverse.update * across(inverse.update, edge);
        return image - response * (across(image, edge) / resistance);
      };
      const auto [value, vector] = largest_pair(with_edge, constant_, 1 / threshold());
      if (value * threshold() < 1) {
        best_ = {chosen_, 1 / value};
        best_.choices.push_back(choice);
      }
      if (probes.size() == kMostProbes) probes.erase(probes.begin());
      const VectorXd image = inverse.times(vector);
      probes.push_back({image, image.dot(vector)});
    }
  }

  [[nodiscard]] DenseDesign agree() const {
    const double lambda = comm_.max(best_.lambda);
    const bool is_tied = best_.lambda >= lambda * (1 - kTie);
    const std::vector<std::size_t> tied =
        comm_.gather_everywhere(is_tied ? best_.choices : std::vector<std::size_t>());
    DenseDesign first{{}, lambda};
    for (auto design = tied.begin(); design != tied.end(); design += edges_) {
      const std::vector<std::size_t> choices(design, design + edges_);
      if (first.choices.empty() || choices < first.choices) first.choices = choices;
    }
    return first;
  }

  parallel::Comm comm_;
  DenseProblem& problem_;
  GlobalIndex edges_;
  const std::function<bool()>& goes_on_;
  double shared_floor_;
  VectorXd constant_;
  std::vector<GlobalIndex> copies_from_;
  double cap_ = std::numeric_limits<double>::infinity();  // k edges cannot lift λ above λₖ₊₁.
  std::vector<std::size_t> chosen_;
  std::vector<double> gains_;
  DenseDesign best_;
  GlobalIndex branches_ = 0;
  bool is_stopped_ = false;
};

}  // namespace

DenseDesign branch_and_bound(const parallel::Comm& comm, DenseProblem& problem, GlobalIndex edges,
                             double floor, const std::function<bool()>& goes_on) {
  return DesignSearch(comm, problem, edges, floor, goes_on).run();
}

}  // namespace groundwire::select
