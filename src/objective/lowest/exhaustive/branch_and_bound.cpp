// Walks through the designs in order, with a dense G = A⁻¹ on every rank following by rank-one
// updates. Any unit vector b gives λ ≤ 1/bᵀGb, and a move lowers bᵀGb by exactly
// (vᵀGb)²/(1/w + vᵀGv). So a last move is refused in a few operations, and few reach an
// eigensolver. Further up, the bound of docs/developers/proofs.md cuts whole branches. The ranks
// take the branches of the first two moves in turn, and meet after equal work to share their best
// eigenvalue.
#include "objective/lowest/exhaustive/branch_and_bound.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <numeric>

#include "linalg/dense_spectrum.hpp"
#include "linalg/ritz_basis.hpp"
#include "objective/lowest/bounds/proofs.hpp"
#include "objective/lowest/by_inverse.hpp"

namespace groundwire::objective {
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
constexpr Index kMostRowsForCap = 400;

// Ground has a row too, so every v is e₁ − e₂.
struct DenseChoice : moves::Choice {
  Index first = 0;
  Index second = 0;
  Index group = 0;  // Its place among the spares. Without a group it is that of ground.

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

// One of the two inverses at some depth, with the search's own probe.
struct Level {
  MatrixXd matrix;
  Probe probe;
};

// Lanczos, which may stop as soon as the largest eigenvalue is known to exceed `enough`.
std::pair<double, VectorXd> largest_pair(const linalg::Operator& apply, const VectorXd& start,
                                         double enough) {
  constexpr double kResidual = 1e-11;
  constexpr int kCapacity = 32;
  linalg::RitzBasis basis(parallel::Comm(MPI_COMM_SELF), apply, start.size(), kCapacity,
                          linalg::RitzBasis::Wanted::highest);
  for (Values next(start.begin(), start.end()); basis.add(next);) {
    const auto& [values, coefficients] = basis.pairs();
    next = basis.residual(coefficients.col(0), values[0]);
    if (values[0] > enough || linalg::as_eigen(next).norm() <= kResidual * values[0]) break;
  }
  return {basis.pairs().values[0], basis.vectors() * basis.pairs().coefficients.col(0)};
}

class DesignSearch {
 public:
  DesignSearch(LowestEigenvalue& lowest, const Selection& selection, const Subspace& subspace,
               const DenseStart& start, const std::function<void(const Design&)>& report)
      : comm_(lowest.comm()),
        selection_(selection),
        count_(selection.limits().moves),
        funds_(selection.limits().funds()),
        may_stop_short_(selection.limits().budget.has_value()),
        report_(report),
        shared_floor_(start.floor),
        shift_(start.shift),
        sigma_((selection.candidates().has_links() ? 1 : kBranchSigma) * start.floor),
        constant_(subspace.coordinates(lowest.pencil().ones()).normalized()),
        scales_(subspace.scales()),
        probe_(scales_.cwiseProduct(subspace.coordinates(start.probe).normalized())) {
    spare_.assign(subspace.ground(), candidates_.rules().most_for_each_node.value_or(kNoIndex));
    spare_.push_back(kNoIndex);
    std::map<moves::Group, Index> groups = {{moves::kNoGroup, subspace.ground()}};
    for (const moves::Choice& choice : selection.gather_choices()) {
      const auto [group, is_new] = groups.try_emplace(choice.move.group, std::ssize(spare_));
      if (is_new) spare_.push_back(1);
      choices_.push_back({choice, subspace.row_of(choice.move.node),
                          subspace.row_of(choice.move.other), group->second});
    }
  }

  Design run(const Subspace& subspace) {
    const Level first = level_of(subspace.inverse(shift_));
    if (const Index rows = subspace.ground(); count_ < rows && rows <= kMostRowsForCap) {
      const VectorXd values =
          linalg::DenseSpectrum(scales_.asDiagonal() * first.matrix * scales_.asDiagonal()).values;
      if (values[rows - count_] > 1e-4 * values[rows]) cap_ = 1 / values[rows - count_] - shift_;
    }
    const Level shifted = level_of(subspace.inverse(sigma_));
    // Once the promising candidates are passed, the bound ends a branch.
    if (candidates_.are(Question::listed_edges) || may_stop_short_) {
      std::ranges::stable_sort(choices_, std::greater<>(), [&](const DenseChoice& choice) {
        return gain_of(shifted, choice, 0) / (may_stop_short_ ? choice.move.cost + kTie : 1);
      });
    }
    copies_from_.resize(choices_.size() + 1);
    for (std::size_t choice = choices_.size(); choice-- > 0;)
      copies_from_[choice] = copies_from_[choice + 1] + choices_[choice].copies;
    if (may_stop_short_)
      try_last_moves({first.matrix, VectorXd::Zero(constant_.size())}, first.probe, 0);
    branch(first, shifted, 0);
    while (!meet(/*is_done=*/true)) {
    }
    return agreed_;
  }

 private:
  [[nodiscard]] Level level_of(MatrixXd matrix) const {
    const VectorXd image = matrix * probe_;
    return {std::move(matrix), {image, image.dot(probe_)}};
  }

  [[nodiscard]] Updated with(const Level& level, const DenseChoice& choice) const {
    return {level.matrix, Updated{level.matrix, VectorXd::Zero(constant_.size())}.next(choice)};
  }
  [[nodiscard]] Probe probe_after(const Level& level, const Updated& next) const {
    const double part = next.h.dot(probe_);
    return {level.probe.image - part * next.h, level.probe.energy - part * part};
  }
  [[nodiscard]] Level level_after(const Level& level, const DenseChoice& choice) {
    work(level.matrix.size());
    const Updated next = with(level, choice);
    return {level.matrix - next.h * next.h.transpose(), probe_after(level, next)};
  }

  [[nodiscard]] bool fits(const DenseChoice& choice) const {
    return choice.copies > 0 && choice.move.cost <= funds_ && spare_[choice.first] > 0 &&
           spare_[choice.second] > 0 && spare_[choice.group] > 0;
  }
  void use(DenseChoice& choice, int times) {
    choice.copies -= times;
    spare_[choice.first] -= times;
    spare_[choice.second] -= times;
    spare_[choice.group] -= times;
  }

  // What a design must exceed. This rank's own best comes earlier in order, but another's may not.
  [[nodiscard]] double threshold() const {
    return std::max(shared_floor_, best_lambda_ * (1 + kTie));
  }

  // A link can add to another's gain. But bᵀHb is convex in the weights, so its tangent is a bound.
  [[nodiscard]] double gain_of(const Level& shifted, const DenseChoice& choice,
                               GlobalIndex earlier) const {
    return move_gain(choice.move.weight, choice.across(shifted.probe.image),
                     candidates_.has_links() ? 0 : shifted.matrix(choice.first, choice.first),
                     earlier);
  }

  [[nodiscard]] bool is_hopeless(const Level& shifted, std::size_t from, GlobalIndex left) {
    gains_.clear();
    for (const DenseChoice& choice : std::span(choices_).subspan(from)) {
      for (GlobalIndex earlier = 0; earlier < std::min(left, choice.copies) && fits(choice);
           ++earlier) {
        if (const double gain = gain_of(shifted, choice, earlier); gain > 0)
          gains_.push_back({gain, choice.move.cost});
      }
    }
    const auto end = gains_.begin() + std::min(left, std::ssize(gains_));
    std::ranges::nth_element(gains_, end, std::greater<>(), &moves::Item::value);
    double sum = std::transform_reduce(gains_.begin(), end, 0.0, std::plus<>(),
                                       std::mem_fn(&moves::Item::value));
    if (may_stop_short_)
      sum = std::min(sum, moves::pack(gains_, funds_ + std::numeric_limits<double>::min()).value);
    return (shifted.probe.energy - sum) * (threshold() + sigma_) > 1 + kTie;
  }

  // NOLINTNEXTLINE(misc-no-recursion): as deep as the design has moves.
  void branch(const Level& level, const Level& shifted, std::size_t from) {
    const GlobalIndex depth = std::ssize(chosen_) + 1;
    const GlobalIndex left = count_ - depth;
    const GlobalIndex shared_depth = std::min(kSharedDepth, count_ - 1);
    for (std::size_t place = from; place < choices_.size(); ++place) {
      DenseChoice& choice = choices_[place];
      if (!may_stop_short_ && choice.copies + copies_from_[place + 1] <= left) return;
      if (!fits(choice) || (depth == shared_depth && ++branches_ % comm_.size() != comm_.rank()))
        continue;
      if (depth >= shared_depth && threshold() > cap_) continue;
      use(choice, 1);
      const double funds = std::exchange(funds_, funds_ - choice.move.cost);
      chosen_.push_back(place);
      const Level next = left == 1 ? Level() : level_after(shifted, choice);
      if (left == 1 || depth < shared_depth || !is_hopeless(next, place, left)) {
        if (left == 1 || may_stop_short_) {
          const Updated inverse = with(level, choice);
          try_last_moves(inverse, probe_after(level, inverse), place);
        }
        if (left > 1) branch(level_after(level, choice), next, place);
      }
      chosen_.pop_back();
      funds_ = funds;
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
        return (probe.energy * in_series - x * x) * (threshold() + shift_) > in_series;
      };
      if (refutes(constant) || std::ranges::any_of(probes, refutes)) continue;

      const auto with_move = [&, h = inverse.next(choice)](std::span<const double> values) {
        work(inverse.base.size());
        const VectorXd currents =
            scales_.cwiseProduct(Eigen::Map<const VectorXd>(values.data(), constant_.size()));
        const VectorXd image = scales_.cwiseProduct(inverse.times(currents) - h * h.dot(currents));
        return Values(image.begin(), image.end());
      };
      const auto [value, vector] = largest_pair(with_move, constant_, 1 / (threshold() + shift_));
      if (value * (threshold() + shift_) < 1) {
        best_lambda_ = 1 / value - shift_;
        (best_ = chosen_).push_back(place);
      }
      if (probes.size() == kMostProbes) probes.erase(probes.begin());
      const VectorXd currents = scales_.cwiseProduct(vector);
      const VectorXd image = inverse.times(currents);
      probes.push_back({image, image.dot(currents)});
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
    std::vector<std::size_t> tied;
    if (best_lambda_ >= lambda * (1 - kTie) && !best_.empty())
      (tied = best_).resize(count_, kNoIndex);
    tied = comm_.gather_everywhere(tied);
    std::vector<std::size_t> first;
    for (auto design = tied.begin(); design != tied.end(); design += count_) {
      if (const std::vector<std::size_t> places(design,
                                                std::find(design, design + count_, kNoIndex));
          first.empty() || places < first)
        first = places;
    }
    agreed_ = {.value = lambda, .sweeps = 1};
    for (const std::size_t place : first) agreed_.steps.push_back({{}, choices_[place].move});
    report_(agreed_);
    return comm_.all(is_done);
  }

  parallel::Comm comm_;
  const Selection& selection_;
  const Candidates& candidates_ = selection_.candidates();
  GlobalIndex count_;
  double funds_;
  bool may_stop_short_;
  const std::function<void(const Design&)>& report_;
  double shared_floor_;
  double shift_;
  double sigma_;
  VectorXd constant_;
  VectorXd scales_;  // They turn a unit vector into the currents that it feeds in.
  VectorXd probe_;
  std::vector<DenseChoice> choices_;
  std::vector<GlobalIndex> spare_;  // By row, and then by group: how many more moves may touch it.
  std::vector<GlobalIndex> copies_from_;
  double cap_ = std::numeric_limits<double>::infinity();  // k moves cannot lift λ above λₖ₊₁.
  std::vector<std::size_t> chosen_;
  std::vector<std::size_t> best_;  // On this rank.
  double best_lambda_ = 0;
  Design agreed_;
  std::vector<moves::Item> gains_;
  GlobalIndex branches_ = 0;
  GlobalIndex work_ = 0;
};

}  // namespace

Design branch_and_bound(LowestEigenvalue& lowest, const Selection& selection,
                        const Subspace& subspace, const DenseStart& start,
                        const std::function<void(const Design&)>& report) {
  return DesignSearch(lowest, selection, subspace, start, report).run(subspace);
}

}  // namespace groundwire::objective
