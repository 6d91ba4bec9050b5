#include "linalg/schur/definiteness.hpp"

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <limits>
#include <map>

#include "linalg/kernels/kernels.hpp"
#include "parallel/phase.hpp"

namespace groundwire::linalg {

// B projected on the vectors that equal u on one piece and are 0 elsewhere. Every rank holds it.
// It only finds the scales: the proof would be right for any that are positive.
class DefinitenessTest::PieceSystem {
 public:
  PieceSystem(std::span<const Border> borders, int pieces)
      : borders_(borders), pieces_(pieces), numbers_(2 * pieces + borders.size() + 1) {}

  // They lie in one array, so that one message sums them over the ranks.
  Values& numbers() { return numbers_; }
  std::span<double> surpluses() { return std::span(numbers_).first(pieces_); }
  std::span<double> masses() { return std::span(numbers_).subspan(pieces_, pieces_); }
  std::span<double> conductances() { return std::span(numbers_).subspan(2 * pieces_); }
  double& rows_not_positive() { return numbers_.back(); }

  // Scales that leave each piece what it needs, and share out the rest of the surplus by mass.
  // Nothing if the surplus is too small.
  std::optional<Eigen::VectorXd> scales_for(const Values& needs) {
    std::vector<Eigen::Triplet<double>> lower;
    lower.reserve(pieces_ + 2 * borders_.size());
    for (int piece = 0; piece < pieces_; ++piece)
      lower.emplace_back(piece, piece, surpluses()[piece] - needs[piece]);
    for (std::size_t border = 0; border < borders_.size(); ++border) {
      const auto [piece, other] = borders_[border];
      lower.emplace_back(piece, piece, conductances()[border]);
      if (other < piece) lower.emplace_back(piece, other, -conductances()[border]);
    }
    Eigen::SparseMatrix<double> matrix(pieces_, pieces_);
    matrix.setFromTriplets(lower.begin(), lower.end());
    if (!std::exchange(is_ordered_, true)) factor_.analyzePattern(matrix);
    factor_.factorize(matrix);
    if (factor_.info() != Eigen::Success) return std::nullopt;
    Eigen::VectorXd scales = factor_.solve(Eigen::Map<Eigen::VectorXd>(masses().data(), pieces_));
    if (!(scales.array() > 0).all()) return std::nullopt;
    return scales;
  }

 private:
  std::span<const Border> borders_;
  int pieces_;
  Values numbers_;
  Eigen::SimplicialLLT<Eigen::SparseMatrix<double>> factor_;
  bool is_ordered_ = false;
};

DefinitenessTest::DefinitenessTest(const Core& core, const Tuning& tuning)
    : core_(core), leaders_(core.leaders().size()) {
  const parallel::LoggedPhase phase("GwPieces");
  const parallel::Comm& comm = core.comm();
  pieces_ = grow_pieces(core, 1 + tuning.wanted_pieces * core.owned() / core.size());
  const GlobalIndex all_pieces = comm.sum(std::ssize(pieces_.ends));
  if (all_pieces > tuning.most_pieces) return;
  first_piece_ = static_cast<int>(comm.sum_before(std::ssize(pieces_.ends)));
  std::vector<int> piece_of = std::move(pieces_.piece_of);
  for (int& piece : piece_of) piece += piece == Pieces::kNone ? 0 : first_piece_;
  core.stiffness().halo().copy_to_ghosts(piece_of);
  place_of_.assign(core.owned(), kNoIndex);
  for (LocalIndex place = 0; place < pieces_.order.size(); ++place) {
    place_of_[pieces_.order[place]] = place;
    unit_ = std::max(unit_, core.diagonal()[pieces_.order[place]]);
  }
  list_entries(piece_of);
  system_ = std::make_unique<PieceSystem>(borders_, static_cast<int>(all_pieces));
}

DefinitenessTest::~DefinitenessTest() = default;

void DefinitenessTest::list_entries(const std::vector<int>& piece_of) {
  const parallel::Comm& comm = core_.comm();
  std::map<std::pair<int, int>, LocalIndex> number_of_border;
  std::vector<Border> own_borders;
  std::vector<std::pair<int, LocalIndex>> across;  // A row's columns in other pieces, by piece.
  std::vector<LocalIndex> columns;                 // Of all crossings.
  std::vector<LocalIndex> firsts;
  std::vector<LocalIndex> lengths;
  for (const LocalIndex row : pieces_.order) {
    const int piece = piece_of[row];
    across.clear();
    core_.stiffness().couplings().for_each(row, [&](LocalIndex other, double /*weight*/) {
      if (piece_of[other] == piece) {
        if (place_of_[other] > place_of_[row]) later_.push_back({place_of_[other], 0});
      } else if (piece_of[other] != Pieces::kNone) {
        across.emplace_back(piece_of[other], other);
      }
    });
    std::ranges::sort(across);
    int previous = Pieces::kNone;
    for (const auto& [other_piece, column] : across) {
      if (std::exchange(previous, other_piece) != other_piece) {
        const auto [border, is_new] =
            number_of_border.try_emplace({piece, other_piece}, own_borders.size());
        if (is_new) own_borders.push_back({piece, other_piece});
        crossings_.push_back({place_of_[row], border->second});
        firsts.push_back(columns.size());
        lengths.push_back(0);
      }
      columns.push_back(column);
      ++lengths.back();
    }
    later_starts_.push_back(later_.size());
    crossing_starts_.push_back(crossings_.size());
  }
  later_.shrink_to_fit();
  crossing_weights_ = {lengths, [&](LocalIndex crossing, const auto& add) {
                         for (LocalIndex i = 0; i < lengths[crossing]; ++i)
                           add(columns[firsts[crossing] + i], 0);
                       }};
  const auto first_border = static_cast<LocalIndex>(comm.sum_before(std::ssize(own_borders)));
  for (Crossing& crossing : crossings_) crossing.border += first_border;
  borders_ = comm.gather_everywhere(own_borders);
}

void DefinitenessTest::follow_matrix() {
  const auto rounded_down = [](double weight) {
    using Limits = std::numeric_limits<float>;
    const double less = std::min<double>(weight * (1 - Limits::epsilon()), Limits::max());
    return less < Limits::min() ? 0 : static_cast<float>(less);
  };
  const CoreMatrix& matrix = core_.stiffness();
  const std::uint32_t copied = std::exchange(revision_, matrix.revision());
  if (copied == revision_) return;
  Values by_column(matrix.halo().size());
  for (LocalIndex row = 0; row < core_.owned(); ++row) {
    if (matrix.last_revision_of(row) <= copied || place_of_[row] == kNoIndex) continue;
    const LocalIndex place = place_of_[row];
    matrix.couplings().for_each(
        row, [&](LocalIndex column, double weight) { by_column[column] = weight; });
    for (LocalIndex at = later_starts_[place]; at < later_starts_[place + 1]; ++at)
      later_[at].weight = rounded_down(by_column[pieces_.order[later_[at].place]] / unit_);
    for (LocalIndex at = crossing_starts_[place]; at < crossing_starts_[place + 1]; ++at)
      crossing_weights_.for_each(
          at, [&](LocalIndex column, double& weight) { weight = by_column[column]; });
  }
}

Values DefinitenessTest::by_place(const Values& by_row) const {
  Values values(pieces_.order.size());
  std::ranges::transform(pieces_.order, values.begin(),
                         [&](LocalIndex row) { return by_row[row]; });
  return values;
}

// False if the vector is not positive. `by_row` is the vector again.
bool DefinitenessTest::project(const Values& by_row, const Values& ordered, const Values& image,
                               const Values& pulls) const {
  std::ranges::fill(system_->numbers(), 0);
  const std::span conductances = system_->conductances();
  for (std::size_t i = 0; i < pulls.size(); ++i)
    conductances[crossings_[i].border] += pulls[i] * ordered[crossings_[i].place];
  GlobalIndex not_positive = 0;
  for (LocalIndex piece = 0, place = 0; piece < pieces_.ends.size(); ++piece) {
    double surplus = 0;
    double mass = 0;
    for (; place < pieces_.ends[piece]; ++place) {
      not_positive += ordered[place] > 0 ? 0 : 1;
      surplus += ordered[place] * image[place];
      mass += ordered[place] * ordered[place] * core_.masses()[pieces_.order[place]];
    }
    system_->surpluses()[first_piece_ + piece] = surplus;
    system_->masses()[first_piece_ + piece] = mass;
  }
  for (const GlobalIndex leader : core_.leaders()) {
    const LocalIndex row = core_.own_row(leader);
    if (row != kNoIndex && place_of_[row] != kNoIndex) not_positive -= by_row[row] > 0 ? 0 : 1;
  }
  system_->rows_not_positive() = static_cast<double>(not_positive);
  core_.comm().sum_each(system_->numbers());
  return system_->rows_not_positive() == 0;
}

// Whether all of this rank's pivots are positive. A row with the surplus q and the pivot d passes
// on q − q²/d. A piece's loss is the sum of the q²/d, and is infinite if a row on the way fails.
// Surpluses and pivots are kept divided by the row's u, so that `image` holds them.
bool DefinitenessTest::eliminate(const Values& vector, Values& image,
                                 std::span<double> losses) const {
  const double unit = unit_;
  bool holds = true;
  for (LocalIndex piece = 0, place = 0; piece < pieces_.ends.size(); ++piece) {
    double loss = 0;
    for (; place + 1 < pieces_.ends[piece]; ++place) {
      const std::span couplings(later_.data() + later_starts_[place],
                                later_.data() + later_starts_[place + 1]);
      double pull = 0;
      for (const auto [other, weight] : couplings) pull += weight * vector[other];
      const double pivot = image[place] + unit * pull;
      const double passed = vector[place] * image[place] / pivot;
      loss += passed * image[place];
      if (const bool is_positive = pivot > 0; !is_positive) loss = kInfinity;
      for (const auto [other, weight] : couplings) image[other] += weight * (unit * passed);
    }
    const LocalIndex centre = place++;
    holds = holds && loss < kInfinity && image[centre] > 0;
    losses[piece] = loss;
  }
  return holds;
}

bool DefinitenessTest::passes(const Values& vector, const Values& image) {
  // The losses change a little with the scales.
  constexpr double kNeedOverLoss = 1.3;
  constexpr int kMostScalings = 3;
  if (!system_) return false;
  const parallel::LoggedPhase phase("GwDefinite");
  follow_matrix();
  // For each crossing, its couplings times the vector at their far ends.
  Values pulls(crossings_.size());
  kernels::multiply(crossing_weights_, core_.stiffness().with_ghosts(vector).data(), pulls.data());
  const Values ordered = by_place(vector);
  Values scaled_image = by_place(image);
  if (!project(vector, ordered, scaled_image, pulls)) return false;
  Values needs(system_->masses().size());
  for (int scaling = 0; scaling < kMostScalings; ++scaling) {
    // Every rank has the same numbers, and so finds the same scales.
    const std::optional<Eigen::VectorXd> scales = system_->scales_for(needs);
    if (!scales) return false;
    Values drops(borders_.size());
    std::ranges::transform(borders_, drops.begin(), [&](const Border& border) {
      return ((*scales)[border.piece] - (*scales)[border.other]) / (*scales)[border.piece];
    });
    // B times the scaled vector, over each row's own scale. A leader's row passes in any case.
    if (scaling > 0) scaled_image = by_place(image);
    for (const GlobalIndex leader : core_.leaders()) {
      const LocalIndex row = core_.own_row(leader);
      if (row != kNoIndex && place_of_[row] != kNoIndex) scaled_image[place_of_[row]] = 1;
    }
    for (std::size_t i = 0; i < pulls.size(); ++i)
      scaled_image[crossings_[i].place] += pulls[i] * drops[crossings_[i].border];
    // The last number counts the ranks that fail.
    Values losses(needs.size() + 1);
    losses.back() =
        eliminate(ordered, scaled_image, std::span(losses).subspan(first_piece_)) ? 0 : 1;
    core_.comm().sum_each(losses);
    if (losses.back() == 0) return true;
    for (std::size_t piece = 0; piece < needs.size(); ++piece)
      needs[piece] = std::max(needs[piece], kNeedOverLoss * losses[piece]);
  }
  return false;
}

}  // namespace groundwire::linalg
