// Walks through the designs in order, with a dense G = A⁻¹ on every rank following by rank-one
// updates. Any unit vector b gives λ ≤ 1/bᵀGb, and a move lowers bᵀGb by exactly
// (vᵀGb)²/(1/w + vᵀGv). So a last move is refused in a few operations, and few reach an
// eigensolver. Further up, the bound of docs/proofs.md cuts whole branches. The ranks take the
// branches of the first two moves in turn, and meet after equal work to share their best
// eigenvalue.
#include "design/exact/branch_and_bound.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <limits>
#include <numeric>

#include "design/certify/proven_bounds.hpp"
#include "design/exact/best_move.hpp"
#include "spectral/ritz_basis.hpp"

namespace groundwire::design {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr GlobalIndex kSharedDepth = 2;
constexpr GlobalIndex kWorkBetweenMeetings = 5'000'000;
constexpr std::size_t kMostProbes = 6;
// The bound on a branch is about at its best with σ so many times λ.
constexpr double kBranchSigma = 10;
// Up to this order all eigenvalues are found, for the cap that interlacing gives.
constexpr Index kMostRowsForCap = 600;

// The followers count from 0. One more row of zeros stands for ground, so every v is e₁ − e₂.
struct DenseChoice : Choice {
  Index first = 0;
  Index second = 0;

  [[nodiscard]] double across(const VectorXd& vector) const {
    return vector[first] - vector[second];
  }
};

// Gb and bᵀGb for a unit vector b.
struct Probe {
  VectorXd image;
  double energy = 0;
};

// A matrix less hhᵀ, the update of one more move, which is not always worth carrying out.
struct Updated {
  const MatrixXd& base;
  VectorXd h;

  [[nodiscard]] VectorXd times(const VectorXd& vector) const {
    return base * vector - h * h.dot(vector);
  }
  [[nodiscard]] double in_series(const DenseChoice& choice) const {
    return 1 / choice.move.weight + base(choice.first, choice.first) -
           2 * base(choice.second, choice.first) + base(choice.second, choice.second) -
           choice.across(h) * choice.across(h);
  }
  /// The h of a further move.
  [[nodiscard]] VectorXd next(const DenseChoice& choice) const {
    return (base.col(choice.first) - base.col(choice.second) - h * choice.across(h)) /
           std::sqrt(in_series(choice));
  }
};

// One of the two inverses at some depth, with the probe of the constant vector.
struct Level {
  MatrixXd matrix;
  Probe probe;
};

// Lanczos, which may stop as soon as the largest eigenvalue is known to exceed `enough`.
std::pair<double, VectorXd> largest_pair(const spectral::Operator& apply, const VectorXd& start,
                                         double enough) {
  constexpr double kResidual = 1e-11;
  constexpr int kCapacity = 32;
  spectral::RitzBasis basis(parallel::Comm(MPI_COMM_SELF), apply, start.size(), kCapacity,
                            spectral::RitzBasis::Wanted::highest);
  for (Values next(start.begin(), start.end()); basis.add(next);) {
    const auto& [values, coefficients] = basis.pairs();
    next = basis.residual(coefficients.col(0), values[0]);
    if (values[0] > enough || spectral::as_eigen(next).norm() <= kResidual * values[0]) break;
  }
  return {basis.pairs().values[0], basis.vectors() * basis.pairs().coefficients.col(0)};
}

class DesignSearch {
 public:
  DesignSearch(System& system, const MoveSet& moves, GlobalIndex count, double floor,
               const std::function<void(const Design&)>& report)
      : comm_(system.comm()),
        count_(count),
        report_(report),
        shared_floor_(floor),
        sigma_(moves.has_links() ? 0 : kBranchSigma * floor) {
    for (LocalIndex node = 0; node < system.graph().graph().owned(); ++node) {
      if (system.graph().is_follower(node)) nodes_.push_back({comm_.rank(), node});
    }
    nodes_ = comm_.gather_everywhere(nodes_);
    const Index ground = std::ssize(nodes_);
    const auto row_of = [&](Address node) {
      return std::ranges::lower_bound(nodes_, node) - nodes_.begin();
    };
    for (const Choice& choice : gather_choices(moves))
      choices_.push_back({choice, row_of(choice.move.node),
                          choice.move.is_link() ? row_of(choice.move.other) : ground});
    for (const Address node : nodes_) spare_.push_back(moves.spare_at(node));
    spare_.push_back(kNoIndex);
    copies_from_.resize(choices_.size() + 1);
    for (std::size_t choice = choices_.size(); choice-- > 0;)
      copies_from_[choice] = copies_from_[choice + 1] + choices_[choice].copies;
    constant_ = VectorXd::Constant(ground + 1, 1 / std::sqrt(ground));
    constant_[ground] = 0;
  }

  Design run(System& system) {
    const Level first = gather_level(system, 0);
    if (const Index rows = std::ssize(nodes_); count_ < rows && rows <= kMostRowsForCap) {
      const VectorXd values =
          Eigen::SelfAdjointEigenSolver<MatrixXd>(first.matrix, Eigen::EigenvaluesOnly)
              .eigenvalues();
      if (values[rows - count_] > 1e-4 * values[rows]) cap_ = 1 / values[rows - count_];
    }
    branch(first, sigma_ == 0 ? Level() : gather_level(system, sigma_), 0);
    while (!meet(/*is_done=*/true)) {
    }
    return agreed_;
  }

 private:
  // The system's inverse subtracts nothing, so unlike a dense inversion it suits any weights.
  [[nodiscard]] Level gather_level(System& system, double sigma) const {
    spectral::Inverse inverse = system.inverse({}, -sigma, /*tolerance=*/1e-13);
    MatrixXd matrix = MatrixXd::Zero(constant_.size(), constant_.size());
    Values entries;
    for (Index column = 0; column < std::ssize(nodes_); ++column) {
      inverse.solve(Move{nodes_[column]}, entries);
      for (Index row = 0; row < std::ssize(nodes_); ++row) {
        if (nodes_[row].rank == comm_.rank()) matrix(row, column) = entries[nodes_[row].index];
      }
    }
    comm_.sum_each(matrix);
    const VectorXd image = matrix * constant_;
    return {std::move(matrix), {image, image.dot(constant_)}};
  }

  [[nodiscard]] Updated with(const Level& level, const DenseChoice& choice) const {
    return {level.matrix, Updated{level.matrix, VectorXd::Zero(constant_.size())}.next(choice)};
  }
  [[nodiscard]] Probe probe_after(const Level& level, const Updated& next) const {
    const double part = next.h.dot(constant_);
    return {level.probe.image - part * next.h, level.probe.energy - part * part};
  }
  [[nodiscard]] Level level_after(const Level& level, const DenseChoice& choice) {
    if (level.matrix.size() == 0) return {};
    work(level.matrix.size());
    const Updated next = with(level, choice);
    return {level.matrix - next.h * next.h.transpose(), probe_after(level, next)};
  }

  [[nodiscard]] bool fits(const DenseChoice& choice) const {
    return choice.copies > 0 && spare_[choice.first] > 0 && spare_[choice.second] > 0;
  }
  void use(DenseChoice& choice, int times) {
    choice.copies -= times;
    spare_[choice.first] -= times;
    spare_[choice.second] -= times;
  }

  // What a design must exceed. This rank's own best comes earlier in order, but another's may not.
  [[nodiscard]] double threshold() const {
    return std::max(shared_floor_, best_lambda_ * (1 + kTie));
  }

  [[nodiscard]] bool is_hopeless(const Level& shifted, std::size_t from, GlobalIndex left) {
    if (shifted.matrix.size() == 0) return false;
    gains_.clear();
    for (const DenseChoice& choice : std::span(choices_).subspan(from)) {
      for (GlobalIndex earlier = 0; earlier < std::min(left, choice.copies); ++earlier)
        gains_.push_back(move_gain(choice.move.weight, shifted.probe.image[choice.first],
                                   shifted.matrix(choice.first, choice.first), earlier));
    }
    if (std::ssize(gains_) < left) return true;
    std::ranges::nth_element(gains_, gains_.begin() + left - 1, std::greater<>());
    const double energy =
        shifted.probe.energy - std::accumulate(gains_.begin(), gains_.begin() + left, 0.0);
    return energy * (threshold() + sigma_) > 1 + kTie;
  }

  // NOLINTNEXTLINE(misc-no-recursion): as deep as the design has moves.
  void branch(const Level& level, const Level& shifted, std::size_t from) {
    const GlobalIndex depth = std::ssize(chosen_) + 1;
    const GlobalIndex left = count_ - depth;
    const GlobalIndex shared_depth = std::min(kSharedDepth, count_ - 1);
    for (std::size_t place = from; place < choices_.size(); ++place) {
      DenseChoice& choice = choices_[place];
      if (choice.copies + copies_from_[place + 1] <= left) return;
      if (!fits(choice) || (depth == shared_depth && ++branches_ % comm_.size() != comm_.rank()))
        continue;
      if (depth >= shared_depth && threshold() > cap_) continue;
      use(choice, 1);
      chosen_.push_back(place);
      if (left == 1) {
        const Updated inverse = with(level, choice);
        try_last_moves(inverse, probe_after(level, inverse), place);
      } else if (const Level next = level_after(shifted, choice);
                 depth < shared_depth || !is_hopeless(next, place, left)) {
        branch(level_after(level, choice), next, place);
      }
      chosen_.pop_back();
      use(choice, -1);
    }
  }

  void try_last_moves(const Updated& inverse, const Probe& constant, std::size_t from) {
    work(8 * (std::ssize(choices_) + constant_.size()));
    std::vector<Probe> probes;
    for (std::size_t place = from; place < choices_.size() && threshold() <= cap_; ++place) {
      const DenseChoice& choice = choices_[place];
      if (!fits(choice)) continue;
      const double in_series = inverse.in_series(choice);
      const auto refutes = [&](const Probe& probe) {
        const double x = choice.across(probe.image);
        return (probe.energy * in_series - x * x) * threshold() > in_series;
      };
      if (refutes(constant) || std::ranges::any_of(probes, refutes)) continue;

      const auto with_move = [&, h = inverse.next(choice)](std::span<const double> values) {
        work(inverse.base.size());
        const VectorXd vector = Eigen::Map<const VectorXd>(values.data(), constant_.size());
        const VectorXd image = inverse.times(vector) - h * h.dot(vector);
        return Values(image.begin(), image.end());
      };
      const auto [value, vector] = largest_pair(with_move, constant_, 1 / threshold());
      if (value * threshold() < 1) {
        best_lambda_ = 1 / value;
        (best_ = chosen_).push_back(place);
      }
      if (probes.size() == kMostProbes) probes.erase(probes.begin());
      const VectorXd image = inverse.times(vector);
      probes.push_back({image, image.dot(vector)});
    }
  }

  void work(GlobalIndex operations) {
    if ((work_ += operations) > kWorkBetweenMeetings) meet(/*is_done=*/false);
  }

  // Returns whether all ranks are done.
  bool meet(bool is_done) {
    work_ = 0;
    const double lambda = comm_.max(best_lambda_);
    shared_floor_ = std::max(shared_floor_, lambda * (1 - kTie));
    const std::vector<std::size_t> tied = comm_.gather_everywhere(
        best_lambda_ >= lambda * (1 - kTie) ? best_ : std::vector<std::size_t>());
    std::vector<std::size_t> first;
    for (auto design = tied.begin(); design != tied.end(); design += count_) {
      if (const std::vector<std::size_t> places(design, design + count_);
          first.empty() || places < first)
        first = places;
    }
    agreed_ = {.lambda = lambda, .sweeps = 1};
    for (const std::size_t place : first) agreed_.steps.push_back({choices_[place].move});
    report_(agreed_);
    return comm_.all(is_done);
  }

  parallel::Comm comm_;
  GlobalIndex count_;
  const std::function<void(const Design&)>& report_;
  double shared_floor_;
  double sigma_;
  std::vector<Address> nodes_;  // By row.
  std::vector<DenseChoice> choices_;
  std::vector<GlobalIndex> spare_;  // By row: how many more moves may touch it.
  std::vector<GlobalIndex> copies_from_;
  VectorXd constant_;
  double cap_ = std::numeric_limits<double>::infinity();  // k moves cannot lift λ above λₖ₊₁.
  std::vector<std::size_t> chosen_;
  std::vector<std::size_t> best_;  // On this rank.
  double best_lambda_ = 0;
  Design agreed_;
  Values gains_;
  GlobalIndex branches_ = 0;
  GlobalIndex work_ = 0;
};

}  // namespace

std::vector<Choice> gather_choices(const MoveSet& moves) {
  struct Ranked : Choice {
    parallel::Scored rank;
  };
  std::vector<Ranked> all;
  for (LocalIndex candidate = 0; candidate < moves.size(); ++candidate) {
    if (moves.room(candidate) > 0)
      all.push_back(
          {{moves.move(candidate), moves.room(candidate)}, moves.contestant(candidate, 0)});
  }
  all = moves.comm().gather_everywhere(all);
  std::ranges::sort(all, &parallel::Scored::beats, &Ranked::rank);
  return {all.begin(), all.end()};
}

Design branch_and_bound(System& system, const MoveSet& moves, GlobalIndex count, double floor,
                        const std::function<void(const Design&)>& report) {
  return DesignSearch(system, moves, count, floor, report).run(system);
}

}  // namespace groundwire::design
