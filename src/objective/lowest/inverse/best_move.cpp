// A few vectors bound the eigenvalue after every candidate at once. The most promising is solved,
// which tightens the others' bounds, until none can beat the best.
//
// With a move, G becomes G − ggᵀ/c, where g = Gv and c = 1/w + vᵀGv. If νⱼ and xⱼ are Ritz pairs of
// G and yⱼ = vᵀGxⱼ, its largest eigenvalue is at least ν₂, and at least the root t of
//
//     y₁²/(ν₁ − t) = c + Σⱼ₌₂ yⱼ²/(t − νⱼ).
//
// That secular equation holds for any basis, and any lower bound on c. local_resistances.hpp has
// one that is tight on an expander. With masses, M^½GM^½ stands in G's place, and yⱼ = vᵀGM^½xⱼ.
#include "objective/lowest/by_inverse.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "graph/hash.hpp"
#include "linalg/ritz_basis.hpp"
#include "objective/lowest/inverse/local_resistances.hpp"
#include "objective/lowest/inverse/resistances.hpp"
#include "objective/next_move.hpp"

namespace groundwire::objective {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using linalg::RitzBasis;
using parallel::Scored;

constexpr double kInverseTolerance = 1e-12;
constexpr int kBasisCapacity = 24;
constexpr Eigen::Index kKeptRitzVectors = 8;
// An eigenvalue's error is about the square of its residual. On a large graph each digit costs
// seconds, so it gets no more than a tie needs.
constexpr double kRootResidual = 1e-7;
constexpr double kResidualOnLargeGraph = 3e-6;
constexpr double kRoundingResidual = 1e-13;

std::vector<std::uint64_t> hash_neighbourhoods(const graph::GroundedGraph& grounded) {
  const graph::Graph& graph = grounded.graph();
  const std::vector<graph::Key> keys = graph.keys_with_ghosts();
  std::vector<std::uint64_t> hashes(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    hashes[node] = std::bit_cast<std::uint64_t>(grounded.mass(node));
    graph.for_each_edge(node, [&](LocalIndex neighbour, double weight) {
      if (grounded.is_follower(neighbour))
        hashes[node] += graph::mix(keys[neighbour], std::bit_cast<std::uint64_t>(weight));
    });
  }
  return hashes;
}

// With a floating component, G is (A + shift)⁻¹, and each λ here has the shift added. A candidate's
// *merit* is the λ that it would give at the usual price, were its gain in proportion.
class BestMoveFinder {
 public:
  BestMoveFinder(LowestEigenvalue& lowest, const Selection& selection, double shift)
      : lowest_(lowest),
        selection_(selection),
        shift_(shift),
        resistances_(lowest, selection, kInverseTolerance, shift),
        basis_(
            lowest.comm(), [this](std::span<const double> vector) { return image_of(vector); },
            lowest.graph().graph().owned(), kBasisCapacity, RitzBasis::Wanted::highest),
        neighbourhoods_(hash_neighbourhoods(lowest.graph())) {}

  Move find() {
    if (std::exchange(has_moved_, true))
      resistances_.add(resistances_.try_move(selection_.taken().back()));
    std::vector<LocalIndex> open;
    for (LocalIndex candidate = 0; candidate < candidates_.size(); ++candidate) {
      if (selection_.room(candidate) > 0) open.push_back(candidate);
    }
    const Scored first = first_of(open);
    start_basis(open);
    const double present = present_ = 1 / ritz_value(0);
    Scored best = first;
    double lambda = present;
    if (const bool is_exact = try_rivals(open, best, lambda); !is_exact)
      return candidates_.move_of(best);
    const double tied = lambda * (1 - kTie);
    if (tied <= present) {
      // No single move helps. Where money or leaders are at stake, one at least comes nearer.
      const bool is_papers = !candidates_.are(Question::listed_edges) && !selection_.is_priced() &&
                             !candidates_.are(Question::leaders);
      return is_papers ? candidates_.move_of(first) : most_promising(lowest_, selection_);
    }
    best.score = 0;
    std::erase_if(open, [&](LocalIndex candidate) {
      return !candidates_.contestant(candidate, 0).beats(best);
    });
    while (prune(open, tied)) {
      const Scored earlier = first_of(open);
      if (try_move(earlier, tied, open) >= tied) return candidates_.move_of(earlier);
    }
    return candidates_.move_of(best);
  }

 private:
  // Leaves the best in `best`, with its merit. False if it has settled for one that is nearly so.
  //
  // Where many are nearly tied, no bound tells them apart, and none matters. So after some trials a
  // rival must be able to lead by ε. Where each trial is an iterative solve, that lead doubles
  // whenever many more trials at nodes have gained less.
  bool try_rivals(std::vector<LocalIndex> rivals, Scored& best, double& merit) {
    constexpr int kMostFruitlessTrials = 16;
    const Tuning& tuning = lowest_.tuning();
    const bool is_direct = resistances_.is_direct();
    int trials_left = is_direct ? tuning.most_direct_trials : tuning.most_iterative_trials;
    int fruitless = 0;
    double lead = kTie;
    local_.reset();
    while (const std::optional<Scored> rival = prune(rivals, merit * (1 + lead))) {
      if (trials_left-- == 0 && !candidates_.are(Question::any_edges)) {
        lead = lowest_.step_epsilon();
        if (!candidates_.has_lines()) local_ = local_resistances(pencil_, shift_);
        continue;
      }
      const double tried = try_move(*rival, merit, rivals);
      fruitless = local_ && !is_direct && tried < merit * (1 + lead) ? fruitless + 1 : 0;
      if (fruitless > 0 && fruitless % kMostFruitlessTrials == 0) lead *= 2;
      if (tried <= merit * (1 + kTie)) continue;
      best = *rival;
      merit = tried;
    }
    return trials_left >= 0 || candidates_.are(Question::any_edges);
  }

  // For each Ritz vector, the largest entry of M^-½x.
  [[nodiscard]] VectorXd peaks() const {
    VectorXd peaks = VectorXd::Zero(basis_.size());
    for (Eigen::Index j = 0; j < peaks.size(); ++j) {
      const VectorXd vector = basis_.vectors() * basis_.pairs().coefficients.col(j);
      for (LocalIndex node = 0; node < vector.size(); ++node) {
        if (const double mass = pencil_.mass(node); mass > 0)
          peaks[j] = std::max(peaks[j], vector[node] * vector[node] / mass);
      }
      peaks[j] = std::sqrt(lowest_.comm().max(peaks[j]));
    }
    return peaks;
  }

  // A lower bound on the candidate's 1/w + vᵀGv, from the squares of its yⱼ.
  template <class Squares>
  [[nodiscard]] double least_in_series(LocalIndex candidate, const Squares& squares,
                                       const VectorXd& peaks) const {
    if (!local_) return resistances_.in_series(candidate);
    double resistance = local_->resistances[candidate];
    for (Eigen::Index j = 0; j < peaks.size() && ritz_value(j) > 0; ++j) {
      const double beyond = std::sqrt(squares[j]) - local_->times[candidate] * peaks[j];
      if (beyond > 0) resistance += beyond * beyond / ritz_value(j);
    }
    return std::max(resistances_.in_series(candidate),
                    1 / candidates_.weight(candidate) + resistance);
  }

  // The operator's product, and then vᵀGM^½x by candidate. Without masses the
  // product is the start of those.
  Values image_of(std::span<const double> vector) {
    if (!pencil_.has_masses()) return resistances_.solve(vector);
    const Values potentials =
        resistances_.solve(pencil_.times_root_masses({vector.begin(), vector.end()}));
    Values image =
        pencil_.times_root_masses({potentials.begin(), potentials.begin() + std::ssize(vector)});
    image.insert(image.end(), potentials.begin(), potentials.end());
    return image;
  }
  [[nodiscard]] auto images() const { return basis_.images().bottomRows(candidates_.size()); }

  [[nodiscard]] double ritz_value(Eigen::Index place) const {
    return place < basis_.size() ? basis_.pairs().values[place] : 0;
  }
  [[nodiscard]] double lambda_for(double merit, double price) const {
    return price == 1 ? merit : present_ + (merit - present_) * price;
  }
  [[nodiscard]] double most_judged() const {
    return lowest_.tuning().most_judged_rise / ritz_value(0);
  }

  [[nodiscard]] Scored first_of(std::span<const LocalIndex> candidates) const {
    Scored first;
    for (const LocalIndex candidate : candidates) {
      if (const Scored rival = candidates_.contestant(candidate, 0); rival.beats(first))
        first = rival;
    }
    return parallel::argmax(lowest_.comm(), first);
  }

  // G's first eigenpair. The objective's vector may lie in a block that is only within ε of the
  // lowest.
  Eigenpair first_mode(double tolerance) {
    if (lowest_.is_large() && lowest_.floating() == 0) {
      const Eigenpair& pair = lowest_.eigenpair(lowest_.final_bracket().epsilon);
      return {1 / (pair.lambda + shift_), pencil_.times_root_masses(pair.vector)};
    }
    Values start = lowest_.eigenpair().vector;
    const Values ones = pencil_.ones();
    add_scaled(
        start,
        0.01 * dot(lowest_.comm(), start, ones) / static_cast<double>(lowest_.graph().followers()),
        ones);
    return lowest_.largest_eigenpair(resistances_.as_operator(),
                                     pencil_.times_root_masses(std::move(start)),
                                     {.basis = 10, .tolerance = tolerance});
  }

  // With G's first eigenvector, and the second if that matters.
  void start_basis(std::span<const LocalIndex> open) {
    const double mode_tolerance = lowest_.is_large() ? kResidualOnLargeGraph : 1e-9;
    constexpr double kRoughModeTolerance = 1e-3;
    const parallel::Comm& comm = lowest_.comm();
    Eigenpair first = first_mode(mode_tolerance);
    Values start = pencil_.random_vector();
    // The second mode is mostly made of the last step's lowest ones.
    if (lowest_.is_large() && basis_.size() > 0) {
      const Eigen::Index modes = std::min<Eigen::Index>(3, basis_.size());
      linalg::as_eigen(start) *= 0.01 / std::sqrt(dot(comm, start, start));
      linalg::as_eigen(start) +=
          basis_.vectors() * basis_.pairs().coefficients.leftCols(modes).rowwise().sum();
    }
    basis_.clear();
    basis_.add(first.vector);
    if (pencil_.eigenvalues() == 1) return;

    // The second eigenvalue only falls, so where it is far from any root it need not be found
    // again.
    double drop = 0;
    for (const LocalIndex candidate : open)
      drop =
          std::max(drop, std::pow(images()(candidate, 0), 2) / resistances_.in_series(candidate));
    const double harmless = (ritz_value(0) - comm.max(drop)) / 2;
    const linalg::Operator rest =
        linalg::deflated(comm, resistances_.as_operator(), std::move(first.vector));
    while (second_ > harmless) {
      const double tolerance = std::isinf(second_) ? kRoughModeTolerance : mode_tolerance;
      Eigenpair second = lowest_.largest_eigenpair(
          rest, start, {lowest_.is_large() ? 8 : 16, tolerance, first.lambda});
      second_ = second.lambda + 10 * tolerance * first.lambda;
      if (tolerance == kRoughModeTolerance) continue;
      basis_.add(std::move(second.vector));
      return;
    }
  }

  // Drops the rivals that cannot exceed that merit, and returns the most promising one. A
  // promise is the equation's left side over its right side.
  std::optional<Scored> prune(std::vector<LocalIndex>& rivals, double merit) {
    constexpr std::size_t kBlock = 256;
    const VectorXd& values = basis_.pairs().values;
    const VectorXd largest = local_ ? peaks() : VectorXd();
    Scored best;
    std::size_t kept = 0;
    for (std::size_t begin = 0; begin < rivals.size(); begin += kBlock) {
      const auto part = std::span(rivals).subspan(begin, std::min(kBlock, rivals.size() - begin));
      const std::vector<Eigen::Index> block(part.begin(), part.end());
      const Eigen::ArrayXXd squares =
          (MatrixXd(images()(block, Eigen::seqN(0, basis_.size()))) * basis_.pairs().coefficients)
              .array()
              .square();
      Eigen::ArrayXd t(squares.rows());
      for (Eigen::Index i = 0; i < t.size(); ++i)
        t[i] = 1 / std::min(lambda_for(merit, selection_.price(block[i])), most_judged());
      Eigen::ArrayXd others = Eigen::ArrayXd::Zero(t.size());
      for (Eigen::Index j = 1; j < values.size(); ++j) others += squares.col(j) / (t - values[j]);
      for (Eigen::Index i = 0; i < t.size(); ++i) {
        const double promise = squares(i, 0) / std::abs(values[0] - t[i]) /
                               (least_in_series(block[i], squares.row(i), largest) + others[i]);
        if (const bool may_win = promise > 1 && t[i] > ritz_value(1); !may_win) continue;
        if (const Scored rival = candidates_.contestant(rivals[kept++] = block[i], promise);
            rival.beats(best))
          best = rival;
      }
    }
    rivals.resize(kept);
    best = parallel::argmax(lowest_.comm(), best);
    return best.score > 1 ? std::optional(best) : std::nullopt;
  }

  [[nodiscard]] double find_root(const VectorXd& y, double in_series) const {
    constexpr double kPoleDistance = 1e-12;
    double high = ritz_value(0) * (1 - kPoleDistance);
    double low = std::max(ritz_value(1) * (1 + kPoleDistance), kRoundingResidual * high);
    for (double middle = (low + high) / 2; low < middle && middle < high;
         middle = (low + high) / 2) {
      const bool is_above =
          in_series + (y.array().square() / (middle - basis_.pairs().values.array())).sum() < 0;
      (is_above ? high : low) = middle;
    }
    return low;
  }

  // λ with the move on trial, or some value below `least`; infinity if it is not
  // found. Galerkin's solution x of (t − G)x = g is the Ritz vector at a root. Where ν₂ caps the
  // root, it still shows what the basis lacks, while the Ritz vector would not.
  double solve_secular(const Resistances::Trial& trial, Address candidate, double least) {
    constexpr int kMostExpansions = 2000;
    const parallel::Comm& comm = lowest_.comm();
    const Values response = pencil_.times_root_masses(trial.response);
    for (int expansion = 0; expansion < kMostExpansions; ++expansion) {
      const auto& [values, rotation] = basis_.pairs();
      VectorXd y = VectorXd::Zero(basis_.size());
      if (candidate.rank == comm.rank()) y = images().row(candidate.index) * rotation;
      comm.sum_each(y);
      const double t = find_root(y, trial.in_series());
      if (t * least > 1) return 1 / t;
      const VectorXd x = y.array() / (t - values.array());
      Values residual = basis_.residual(rotation * x, t);
      add_scaled(residual, 1, response);
      const double allowed =
          std::max((lowest_.is_large() ? kResidualOnLargeGraph : kRootResidual) * t,
                   kRoundingResidual * values[0]) *
          x.norm();
      if (dot(comm, residual, residual) <= allowed * allowed) return 1 / t;
      if (basis_.is_full()) {
        const Eigen::Index rest = kBasisCapacity - kKeptRitzVectors;
        MatrixXd kept = rotation.leftCols(kKeptRitzVectors + 1);
        if (x.tail(rest).norm() > 0)
          kept.rightCols(1) = rotation.rightCols(rest) * x.tail(rest).normalized();
        basis_.shrink(kept);
      }
      if (!basis_.add(std::move(residual))) return 1 / t;
    }
    return std::numeric_limits<double>::infinity();
  }

  // Equal for twins, which have the same neighbours and so give the same λ.
  [[nodiscard]] std::uint64_t signature(LocalIndex candidate) const {
    if (candidates_.has_lines() || candidates_.has_gains() || selection_.is_priced())
      return graph::mix(lowest_.comm().rank(), candidate);
    return graph::mix(neighbourhoods_[candidate],
                      std::bit_cast<std::uint64_t>(pencil_.ground()[candidate]));
  }

  // That move's merit, or some value below `least`. It leaves the rivals, and so do its twins.
  double try_move(const Scored& rival, double least, std::vector<LocalIndex>& rivals) {
    const auto [rank, index] = rival.address;
    const std::uint64_t tried =
        lowest_.comm().broadcast(rank == lowest_.comm().rank() ? signature(index) : 0, rank);
    std::erase_if(rivals, [&](LocalIndex candidate) { return signature(candidate) == tried; });
    const Move move = candidates_.move_of(rival);
    const double price = selection_.price_of(rival);
    double lambda = solve_secular(resistances_.try_move(move), rival.address,
                                  std::min(lambda_for(least, price), most_judged()));
    // Beyond that the inverse cannot judge it.
    if (!(lambda < most_judged())) lambda = shift_ + value_with(lowest_, selection_, move);
    return lambda_for(lambda, 1 / price);
  }

  LowestEigenvalue& lowest_;
  const matrix::Pencil& pencil_ = lowest_.pencil();
  const Selection& selection_;
  const Candidates& candidates_ = selection_.candidates();
  double shift_;
  double present_ = 0;
  Resistances resistances_;
  RitzBasis basis_;
  std::vector<std::uint64_t> neighbourhoods_;
  double second_ = std::numeric_limits<double>::infinity();  // Bounds G's second eigenvalue.
  std::optional<LocalResistances> local_;                    // If they are in use.
  bool has_moved_ = false;
};

}  // namespace

moves::Picker AcceleratorsByInverse::exact_picker(const Selection& selection) {
  return [&lowest = lowest_, &selection, finder = std::shared_ptr<BestMoveFinder>()]() mutable {
    // No single move raises λ yet.
    if (lowest.floating() > 1) return most_promising(lowest, selection);
    if (!finder) {
      const Move joining = lowest.floating() == 0 ? Move() : most_promising(lowest, selection);
      const double shift = lowest.floating() == 0 ? 0 : value_with(lowest, selection, joining);
      if (lowest.floating() > 0 && shift == 0) return joining;
      finder = std::make_shared<BestMoveFinder>(lowest, selection, shift);
    }
    const Move best = finder->find();
    if (lowest.has_room_for(best)) return best;
    const Values scores = lowest.scores(selection.candidates());
    make_room(lowest, selection, best,
              [&](LocalIndex line) { return scores[line] / selection.price(line); });
    return best;
  };
}

}  // namespace groundwire::objective
