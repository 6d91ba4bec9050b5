// The reduced model for Refine's annealing. Where several low modes compete, a move must be judged
// by what it does to all of them. So the inverse G is projected on a few dozen vectors Q, and kept
// whole at a shortlist of candidates V. A design S then has the projected inverse
//
//     QᵀGQ − Zᵀ(W⁻¹ + K)⁻¹Z,  where Z = V_SᵀGQ and K = V_SᵀGV_S
//
// (Woodbury), and costs one small dense eigenproblem and no solve. Its λ errs upwards, by Rayleigh
// and Ritz. A design that seems to be the best so far adds its residuals to Q.
#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "linalg/dense_spectrum.hpp"
#include "objective/lowest/by_inverse.hpp"
#include "objective/lowest/modes/low_modes.hpp"
#include "objective/lowest/modes/soft_minimum.hpp"
#include "objective/reduced_model.hpp"
#include "parallel/phase.hpp"

namespace groundwire::objective {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

// Q has a mode for each move, and so many more, if they lie below so many times λ.
constexpr GlobalIndex kSpareModes = 8;
constexpr double kCeiling = 8;
// It has up to so many further vectors. When it is full, a design's lowest modes stay.
constexpr Index kFurtherVectors = 16;
constexpr Index kKeptModes = 6;

class ModalModel final : public ReducedModel {
 public:
  ModalModel(LowestEigenvalue& lowest, const Selection& selection, const Design& start)
      : lowest_(lowest),
        selection_(selection),
        empty_(candidates_, selection.limits()),
        modes_(lowest, start.value, kCeiling * start.value, start.size() + kSpareModes),
        is_listed_(candidates_.size()) {}

  void focus() override {
    const parallel::LoggedPhase phase("GwShortlist");
    const std::vector<Move>& moves = selection_.taken();
    add_vector(lowest_.pencil().times_root_masses(lowest_.eigenpair().vector));
    for (Listed& listed : list_) {
      if (std::ranges::count(moves, listed.move) == 0) listed.response.reset();
    }
    const Values local = local_resistances_in_series();
    shortlist_for(moves, kKeptModes, local);
    for (std::size_t gap = 0; gap < moves.size(); ++gap) {
      std::vector<Move> others = moves;
      others.erase(others.begin() + static_cast<std::ptrdiff_t>(gap));
      shortlist_for(others, 1, local);
    }
    // A second mode competes if it is this near to the first.
    constexpr double kNear = 0.85;
    const VectorXd& values = present().values;
    is_crowded_ = comm().broadcast(values.size() > 1 && values[1] > kNear * values[0]);
  }

  // With one mode alone, the swaps have left at most a better packing of the budget. Fast's leaders
  // may have lifted every mode but one, and still be far from the best.
  [[nodiscard]] Schedule schedule() const override {
    constexpr GlobalIndex kExchangesForEachMove = 15;
    constexpr GlobalIndex kMostExchanges = 240;
    constexpr GlobalIndex kExchangesForOneMode = 60;
    // So many sweeps for so many modes. An exchange costs the cube of the vectors.
    constexpr double kMostSweeps = 10;
    constexpr double kUsualModes = 24;
    // Smaller gains are not worth the solves that a node's many near twins would take.
    constexpr double kLeastGainAtNodes = 3e-4;
    const GlobalIndex moves = std::ssize(selection_.taken());
    const bool is_hard = is_crowded_ || candidates_.ground_nodes();
    const double ease = std::pow(
        (kUsualModes + kFurtherVectors) / static_cast<double>(modes_.count() + kFurtherVectors), 3);
    return {.exchanges = std::min({moves * empty_.count(/*each=*/1) / 2, kMostExchanges,
                                   is_hard ? kExchangesForEachMove * moves : kExchangesForOneMode}),
            .sweeps = static_cast<int>(std::ceil(kMostSweeps * std::min(1.0, ease))),
            .idle_sweeps = is_hard ? (candidates_.has_lines() ? 5 : 3) : 1,
            .least_gain = candidates_.has_lines() ? 0 : kLeastGainAtNodes};
  }

  // Where many modes are nearly equal, λ rises only once all are lifted. A soft minimum rewards
  // each.
  void set_heat(double heat) override {
    constexpr double kLeastPower = 16;
    constexpr double kMostPower = 256;
    power_ = static_cast<int>(std::lround(kMostPower * std::pow(kLeastPower / kMostPower, heat)));
  }

  std::vector<Prospect> prospects() override {
    // A gain costs the square of the power.
    constexpr int kMostPowerOfGains = 64;
    const Projection& design = present();
    if (potentials_.rows() == 0) gather_potentials();
    std::vector<Prospect> prospects;
    std::vector<Index> places;
    for (Index place = 0; place < std::ssize(list_); ++place) {
      const LocalIndex candidate = list_[place].candidate;
      if (candidate == kNoIndex || selection_.room(candidate) == 0) continue;
      prospects.push_back({candidate});
      places.push_back(place);
    }
    const MatrixXd shared = resistances_(design.places, places);
    const MatrixXd currents = design.series.solve(shared);
    MatrixXd terms = potentials_(Eigen::all, places);
    terms.noalias() -= design.potentials * currents;
    for (Index column = 0; column < terms.cols(); ++column) {
      const double alone = in_series(places[column]);
      // A leader's twin, say, is left with no resistance but for rounding errors.
      constexpr double kLeastPart = 1e-9;
      terms.col(column) /= std::sqrt(
          std::max(alone - shared.col(column).dot(currents.col(column)), kLeastPart * alone));
    }
    const VectorXd gains = soft_gains(design.values, design.vectors.transpose() * terms,
                                      std::min(power_, kMostPowerOfGains));
    for (Index column = 0; column < gains.size(); ++column) prospects[column].gain = gains[column];
    return prospects;
  }

  double merit() override {
    return comm().broadcast(modes_.lambda_of(1 / soft_minimum(present().values, power_)));
  }

  double estimate_value(double rival) override {
    constexpr int kMostSteps = 10;
    // A mode this near to the lowest may turn out to be lower.
    constexpr double kNear = 0.995;
    const auto value = [&] { return comm().broadcast(modes_.lambda_of(present().values[0])); };
    Index mode = 0;
    for (int step = 0; step < kMostSteps && value() > rival; ++step) {
      const VectorXd& values = present().values;
      if (!comm().broadcast(mode < values.size() && values[mode] > kNear * values[0])) break;
      if (!add_residual(mode)) ++mode;
    }
    return value();
  }

 private:
  struct Listed {
    Move move;
    LocalIndex candidate;              // kNoIndex on the ranks that do not hold it.
    std::optional<Values> response{};  // Gv. It is kept only for the moves of good designs.
  };

  // A design's inverse on Q, whose coordinates are those of G's Ritz vectors.
  struct Projection {
    std::vector<Move> moves;
    std::vector<Index> places{};    // In the list.
    Eigen::LLT<MatrixXd> series{};  // W⁻¹ + K
    MatrixXd potentials{};          // Zᵀ
    VectorXd values{};              // The largest first.
    MatrixXd vectors{};
  };

  [[nodiscard]] const parallel::Comm& comm() const { return lowest_.comm(); }

  [[nodiscard]] double in_series(Index place) const {
    return modes_.unit() / list_[place].move.weight + resistances_(place, place);
  }

  // Calls `visit(node, sign)` for the entries of the move's v that this rank owns.
  template <class Visit>
  void for_each_end(const Move& move, const Visit& visit) const {
    if (move.node.rank == comm().rank()) visit(move.node.index, 1.0);
    if (move.is_link() && move.other.rank == comm().rank()) visit(move.other.index, -1.0);
  }

  Values respond(const Move& move) {
    Values currents(candidates_.first_line());
    for_each_end(move, [&](LocalIndex node, double sign) { currents[node] = sign; });
    return modes_.solve(currents);
  }

  // A move that is new to the list costs a solve.
  Index place_of(const Move& move) {
    const Index place = std::ranges::find(list_, move, &Listed::move) - list_.begin();
    if (place < std::ssize(list_)) return place;
    Values response = respond(move);
    const LocalIndex candidate = candidates_.find(move);
    list_.push_back({move, candidate});
    if (candidate != kNoIndex) is_listed_[candidate] = true;
    VectorXd across = VectorXd::Zero(place + 1);
    for (Index other = 0; other <= place; ++other) {
      for_each_end(list_[other].move,
                   [&](LocalIndex node, double sign) { across[other] += sign * response[node]; });
    }
    comm().sum_each(across);
    resistances_.conservativeResize(place + 1, place + 1);
    resistances_.col(place) = across;
    resistances_.row(place) = across;
    if (std::ranges::count(selection_.taken(), move) > 0)
      list_.back().response = std::move(response);
    potentials_ = MatrixXd();
    return place;
  }

  void gather_potentials() {
    MatrixXd across = MatrixXd::Zero(modes_.basis().size(), std::ssize(list_));
    for (Index place = 0; place < across.cols(); ++place) {
      for_each_end(list_[place].move, [&](LocalIndex node, double sign) {
        across.col(place) += sign * modes_.potentials().row(node);
      });
    }
    comm().sum_each(across);
    potentials_ = modes_.basis().pairs().coefficients.transpose() * across;
  }

  Projection project(const std::vector<Move>& moves) {
    Projection design{moves};
    for (const Move& move : moves) design.places.push_back(place_of(move));
    if (potentials_.rows() == 0) gather_potentials();
    MatrixXd series = resistances_(design.places, design.places);
    for (Index row = 0; row < series.rows(); ++row)
      series(row, row) = in_series(design.places[row]);
    design.series.compute(series);
    design.potentials = potentials_(Eigen::all, design.places);
    const MatrixXd currents = design.series.solve(MatrixXd(design.potentials.transpose()));
    MatrixXd inverse = modes_.basis().pairs().values.asDiagonal();
    inverse.noalias() -= design.potentials * currents;
    const linalg::DenseSpectrum spectrum(inverse);
    design.values = spectrum.values.reverse();
    design.vectors = spectrum.vectors.rowwise().reverse();
    return design;
  }

  const Projection& present() {
    if (!present_ || present_->moves != selection_.taken()) present_ = project(selection_.taken());
    return *present_;
  }

  Values vector_of(const Projection& design, Index mode) {
    const linalg::RitzBasis& basis = modes_.basis();
    const VectorXd coefficients = basis.pairs().coefficients * design.vectors.col(mode);
    Values vector(candidates_.first_line());
    linalg::as_eigen(vector).noalias() = basis.vectors() * coefficients;
    return vector;
  }

  // What the inverse with the design's moves makes of some of its modes, by owned node.
  MatrixXd potentials_of(const Projection& design, Index first, Index count) {
    const MatrixXd wanted = design.vectors.middleCols(first, count);
    const MatrixXd coefficients = modes_.basis().pairs().coefficients * wanted;
    MatrixXd potentials = modes_.potentials() * coefficients;
    const MatrixXd currents = design.series.solve(MatrixXd(design.potentials.transpose() * wanted));
    for (Index row = 0; row < currents.rows(); ++row) {
      Listed& listed = list_[design.places[row]];
      if (!listed.response) listed.response = respond(listed.move);
      potentials.noalias() -= linalg::as_eigen(*listed.response) * currents.row(row);
    }
    return potentials;
  }

  // False if the present design's mode is accurate as it is.
  bool add_residual(Index mode) {
    // The eigenvalue's error is about the square of this.
    constexpr double kTolerance = 0.01;
    const Projection& design = present();
    const MatrixXd image = potentials_of(design, mode, 1);
    Values residual =
        lowest_.pencil().times_root_masses({image.data(), image.data() + image.size()});
    add_scaled(residual, -design.values[mode], vector_of(design, mode));
    const double norm = std::sqrt(dot(comm(), residual, residual));
    return comm().broadcast(norm > kTolerance * design.values[mode]) &&
           add_vector(std::move(residual));
  }

  bool add_vector(Values vector) {
    linalg::RitzBasis& basis = modes_.basis();
    if (const Index base = modes_.count(); basis.size() >= base + kFurtherVectors) {
      const MatrixXd beyond = present().vectors.bottomLeftCorner(kFurtherVectors, kKeptModes);
      MatrixXd kept = MatrixXd::Identity(basis.size(), base + kKeptModes);
      kept.bottomRightCorner(kFurtherVectors, kKeptModes) =
          linalg::DenseSpectrum(beyond * beyond.transpose()).vectors.rightCols(kKeptModes);
      basis.shrink(basis.pairs().coefficients * kept);
    }
    present_.reset();
    potentials_ = MatrixXd();
    return basis.add(std::move(vector));
  }

  // By candidate, 1/w and the resistance of its ends' own edges, as in Fast's score.
  [[nodiscard]] Values local_resistances_in_series() const {
    const Values diagonal = candidates_.at_ends(lowest_.pencil().diagonal());
    Values series(candidates_.size());
    for (LocalIndex candidate = 0; candidate < series.size(); ++candidate) {
      const auto [end, far_end] = candidates_.ends(candidate);
      series[candidate] = 1 / candidates_.weight(candidate) + 1 / diagonal[end] +
                          (far_end == kNoIndex ? 0 : 1 / diagonal[far_end]);
    }
    return series;
  }

  // Lists the further candidates that promise most for the lowest of these modes, by turns for
  // their price and whatever it is. The higher modes limit the promise: a leader at the gate of a
  // branch may lift the branch's mode far enough, and the next one too.
  void shortlist(const VectorXd& values, const MatrixXd& across, const Values& local) {
    constexpr int kLinesForEachMode = 4;
    const int count =
        candidates_.has_lines() ? kLinesForEachMode : (selection_.is_priced() ? 2 : 1);
    const Eigen::ArrayXd reciprocals = values.array().inverse();
    Eigen::ArrayXd squares(values.size());
    for (int turn = 0; turn < count; ++turn) {
      parallel::Scored best{0};
      for (LocalIndex candidate = candidates_.first(); candidate < across.rows(); ++candidate) {
        if (is_listed_[candidate] || empty_.room(candidate) == 0) continue;
        squares = across.row(candidate).array().square();
        squares /= modes_.unit() * local[candidate] + (squares * reciprocals).sum();
        const double price = turn % 2 == 0 ? empty_.price(candidate) : 1;
        const double fall = fall_of_highest(values, squares, best.score * price);
        if (fall > 0) best = candidates_.contestant(candidate, fall / price);
      }
      best = parallel::argmax(comm(), best);
      if (best.address.index == kNoIndex) return;
      place_of(candidates_.move_of(best));
    }
  }

  // For each of the design's first so many modes.
  void shortlist_for(const std::vector<Move>& moves, Index leading, const Values& local) {
    constexpr Index kLimitingModes = 3;
    // Beyond this part of the first, a value may be rounding error.
    constexpr double kLeastPart = 1e-6;
    constexpr std::size_t kMostListed = 300;
    if (list_.size() >= kMostListed) return;
    const Projection design = project(moves);
    const Index count = comm().broadcast(std::min(
        leading + kLimitingModes, (design.values.array() > kLeastPart * design.values[0]).count()));
    const MatrixXd potentials = potentials_of(design, 0, count);
    MatrixXd across(candidates_.size(), count);
    for (Index mode = 0; mode < count; ++mode) {
      Values vector(potentials.col(mode).begin(), potentials.col(mode).end());
      candidates_.project(vector);
      across.col(mode) = linalg::as_eigen(vector);
    }
    for (Index mode = 0; mode < std::min(leading, count); ++mode)
      shortlist(design.values.segment(mode, count - mode), across.rightCols(count - mode), local);
  }

  LowestEigenvalue& lowest_;
  const Selection& selection_;
  const Candidates& candidates_ = selection_.candidates();
  Selection empty_;
  LowModes modes_;
  std::vector<Listed> list_;
  std::vector<bool> is_listed_;  // By candidate.
  MatrixXd resistances_;         // VᵀGV
  MatrixXd potentials_;          // QᵀGV, or nothing after either has changed.
  std::optional<Projection> present_;
  bool is_crowded_ = false;
  int power_ = 1;  // Of the soft minimum.
};

}  // namespace

bool AcceleratorsByInverse::has_reduced_model(const Candidates& candidates,
                                              GlobalIndex moves) const {
  // An exchange costs the cube of the moves. And many moves are each a small step, so that swaps by
  // the energy leave little to gain, unless the graph is tiny or its modes are scattered.
  constexpr GlobalIndex kMostMoves = 50;
  constexpr GlobalIndex kMostMovesAfterSwaps = 24;
  constexpr GlobalIndex kMostTinyFollowers = 500;
  const graph::GroundedGraph& graph = lowest_.graph();
  if (moves > kMostMoves || !LowModes::can_hold(graph, moves + kSpareModes)) return false;
  if (has_scattered_modes(candidates) || graph.followers() <= kMostTinyFollowers) return true;
  // Alike edges, which may go anywhere, leave the least.
  const Tuning& tuning = lowest_.tuning();
  return moves <= kMostMovesAfterSwaps &&
         graph.nodes() <=
             (candidates.are_plain() ? tuning.most_small_nodes : tuning.most_mid_size_nodes);
}

std::unique_ptr<ReducedModel> AcceleratorsByInverse::reduced_model(const Selection& selection,
                                                                   const Design& start) {
  if (!has_reduced_model(selection.candidates(), start.size())) return nullptr;
  return std::make_unique<ModalModel>(lowest_, selection, start);
}

}  // namespace groundwire::objective
