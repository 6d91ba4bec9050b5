#include "linalg/schur/definiteness.hpp"

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <map>

#include "linalg/sparse_matrix.hpp"
#include "parallel/phase.hpp"

namespace groundwire::linalg {

// B projected on the vectors that equal u on one piece and are 0 elsewhere. Every rank holds it.
// It only finds the scales: the proof would be right for any that are positive.
class DefinitenessTest::PieceSystem {
 public:
  PieceSystem(std::span<const Border> borders, int pieces)
      : borders_(borders), pieces_(pieces), numbers_(borders.size() + 2 * pieces) {}

  // They lie in one array, so that one message sums them over the ranks.
  Values& numbers() { return numbers_; }
  std::span<double> surpluses() { return std::span(numbers_).first(pieces_); }
  std::span<double> masses() { return std::span(numbers_).subspan(pieces_, pieces_); }
  std::span<double> conductances() { return std::span(numbers_).subspan(2 * pieces_); }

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
  halo_.emplace(comm, core.owned(), Blocks(comm, core.stiffness_matrix()).ghosts);
  halo_->copy_to_ghosts(piece_of);
  list_entries(piece_of);
  system_ = std::make_unique<PieceSystem>(borders_, static_cast<int>(all_pieces));
}

DefinitenessTest::~DefinitenessTest() = default;

void DefinitenessTest::list_entries(const std::vector<int>& piece_of) {
  const parallel::Comm& comm = core_.comm();
  const Blocks blocks(comm, core_.stiffness_matrix());
  const Rows own(blocks.own);
  const Rows foreign(blocks.foreign);
  std::map<std::pair<int, int>, LocalIndex> place_of_border;
  std::vector<Border> own_borders;
  std::vector<bool> is_earlier(core_.owned());
  const auto list = [&](LocalIndex row, LocalIndex other, LocalIndex slot) {
    const Border border{piece_of[row], piece_of[other]};
    if (border.other == border.piece) {
      if (!is_earlier[other]) later_slots_.push_back(slot);
    } else if (border.other != Pieces::kNone) {
      const auto [place, is_new] =
          place_of_border.try_emplace({border.piece, border.other}, own_borders.size());
      if (is_new) own_borders.push_back(border);
      crossings_.push_back({row, slot, place->second});
    }
  };
  for (const LocalIndex row : pieces_.order) {
    is_earlier[row] = true;
    for (PetscInt slot = own.starts[row]; slot < own.starts[row + 1]; ++slot)
      list(row, own.columns[slot], slot);
    later_starts_.push_back(later_slots_.size());
    if (blocks.foreign == nullptr) continue;
    for (PetscInt slot = foreign.starts[row]; slot < foreign.starts[row + 1]; ++slot)
      list(row, core_.owned() + foreign.columns[slot], own.starts[own.count] + slot);
  }
  later_slots_.shrink_to_fit();
  crossings_.shrink_to_fit();
  const auto first_border = static_cast<LocalIndex>(comm.sum_before(std::ssize(own_borders)));
  for (Crossing& crossing : crossings_) crossing.border += first_border;
  borders_ = comm.gather_everywhere(own_borders);
}

// By crossing, its coupling times the vector at its far end.
Values DefinitenessTest::pulls_across_borders(const Values& vector) const {
  const Blocks blocks(core_.comm(), core_.stiffness_matrix());
  const Rows own(blocks.own);
  const Rows foreign(blocks.foreign);
  const Values ghosts = halo_->of_ghosts(vector.data());
  const auto own_slots = static_cast<LocalIndex>(own.starts[own.count]);
  Values pulls(crossings_.size());
  std::ranges::transform(crossings_, pulls.begin(), [&](const Crossing& crossing) {
    if (crossing.slot < own_slots)
      return -own.values[crossing.slot] * vector[own.columns[crossing.slot]];
    const LocalIndex slot = crossing.slot - own_slots;
    return -foreign.values[slot] * ghosts[foreign.columns[slot]];
  });
  return pulls;
}

void DefinitenessTest::project(const Values& vector, const Values& image,
                               const Values& pulls) const {
  std::ranges::fill(system_->numbers(), 0);
  const std::span conductances = system_->conductances();
  for (std::size_t i = 0; i < pulls.size(); ++i)
    conductances[crossings_[i].border] += pulls[i] * vector[crossings_[i].row];
  for (LocalIndex piece = 0, place = 0; piece < pieces_.ends.size(); ++piece) {
    double surplus = 0;
    double mass = 0;
    for (; place < pieces_.ends[piece]; ++place) {
      const LocalIndex row = pieces_.order[place];
      surplus += vector[row] * image[row];
      mass += vector[row] * vector[row] * core_.masses()[row];
    }
    system_->surpluses()[first_piece_ + piece] = surplus;
    system_->masses()[first_piece_ + piece] = mass;
  }
  core_.comm().sum_each(system_->numbers());
}

// Whether all of this rank's pivots are positive. A row with the surplus q and the pivot d passes
// on q − q²/d. A piece's loss is the sum of the q²/d, and is infinite if a row on the way fails.
// Surpluses and pivots are kept divided by the row's u, so that `image` holds them.
bool DefinitenessTest::eliminate(const Values& vector, Values image,
                                 std::span<double> losses) const {
  const Rows own(Blocks(core_.comm(), core_.stiffness_matrix()).own);
  bool holds = true;
  for (LocalIndex piece = 0, place = 0; piece < pieces_.ends.size(); ++piece) {
    double loss = 0;
    for (; place + 1 < pieces_.ends[piece]; ++place) {
      const LocalIndex row = pieces_.order[place];
      const std::span slots(later_slots_.data() + later_starts_[place],
                            later_slots_.data() + later_starts_[place + 1]);
      double pivot = image[row];
      for (const LocalIndex slot : slots) pivot -= own.values[slot] * vector[own.columns[slot]];
      const double passed = vector[row] * image[row] / pivot;
      loss += passed * image[row];
      if (const bool is_positive = pivot > 0; !is_positive) loss = kInfinity;
      for (const LocalIndex slot : slots) image[own.columns[slot]] -= own.values[slot] * passed;
    }
    const LocalIndex centre = pieces_.order[place++];
    holds = holds && loss < kInfinity && image[centre] > 0;
    losses[piece] = loss;
  }
  return holds;
}

bool DefinitenessTest::passes(const Values& vector, const Values& image) const {
  // The losses change a little with the scales.
  constexpr double kNeedOverLoss = 1.3;
  constexpr int kMostScalings = 3;
  if (!system_) return false;
  const parallel::LoggedPhase phase("GwDefinite");
  const parallel::Comm& comm = core_.comm();
  const auto is_positive = [](double entry) { return entry > 0; };
  if (!comm.all(std::ranges::all_of(core_.masked(vector, 1), is_positive))) return false;
  const Values pulls = pulls_across_borders(vector);
  project(vector, image, pulls);
  Values needs(system_->masses().size());
  for (int scaling = 0; scaling < kMostScalings; ++scaling) {
    const std::optional<Eigen::VectorXd> scales = system_->scales_for(needs);
    if (!comm.all(scales.has_value())) return false;
    Values drops(borders_.size());
    std::ranges::transform(borders_, drops.begin(), [&](const Border& border) {
      return ((*scales)[border.piece] - (*scales)[border.other]) / (*scales)[border.piece];
    });
    // B times the scaled vector, over each row's own scale. A leader's row passes in any case.
    Values scaled_image = core_.masked(image, 1);
    for (std::size_t i = 0; i < pulls.size(); ++i)
      scaled_image[crossings_[i].row] += pulls[i] * drops[crossings_[i].border];
    Values losses(needs.size());
    if (comm.all(
            eliminate(vector, std::move(scaled_image), std::span(losses).subspan(first_piece_))))
      return true;
    comm.sum_each(losses);
    for (std::size_t piece = 0; piece < needs.size(); ++piece)
      needs[piece] = std::max(needs[piece], kNeedOverLoss * losses[piece]);
  }
  return false;
}

}  // namespace groundwire::linalg
