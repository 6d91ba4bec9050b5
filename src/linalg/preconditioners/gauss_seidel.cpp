#include "linalg/preconditioners/gauss_seidel.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace groundwire::linalg {
namespace {

// A colour after so many is one of a row with that many neighbours.
constexpr LocalIndex kFewColours = 32;

// The couplings of a matrix that matter to a smoother. Elimination and Galerkin products make many
// that are tiny beside the others at both their ends. Those cost as much to read, so they are added
// to the diagonal instead, which keeps each row's sum. The next level is made from the whole
// matrix, so even a weak coupling that alone joins two parts still counts there.
class StrongCouplings {
 public:
  explicit StrongCouplings(const Rows& rows) : rows_(rows), limits_(rows.count) {
    // A coupling is weak below this part of its rows' mean coupling. Twice as much costs
    // iterations.
    constexpr double kWeakPart = 0.25;
    for (PetscInt row = 0; row < rows.count; ++row) {
      double diagonal = 0;
      rows.for_each(row, [&](PetscInt other, double value) {
        if (other == row) diagonal = value;
      });
      limits_[row] = kWeakPart * diagonal / (rows.starts[row + 1] - rows.starts[row]);
    }
  }

  [[nodiscard]] PetscInt count() const { return rows_.count; }
  /// Calls `visit(column, value)`.
  template <class Visit>
  void for_each(PetscInt row, const Visit& visit) const {
    rows_.for_each(row, [&](PetscInt other, double value) {
      if (is_kept(row, other, value)) visit(other, value);
    });
  }
  /// With the weak couplings.
  [[nodiscard]] double diagonal(PetscInt row) const {
    double sum = 0;
    rows_.for_each(row, [&](PetscInt other, double value) {
      if (!is_kept(row, other, value)) sum += value;
    });
    return sum;
  }

 private:
  // A coupling of 0 keeps the place of a link that may come.
  [[nodiscard]] bool is_kept(PetscInt row, PetscInt other, double value) const {
    return other != row &&
           (value == 0 || std::abs(value) >= std::min(limits_[row], limits_[other]));
  }

  const Rows& rows_;
  Values limits_;
};

// Dense rows have a colour nearly to themselves, which would leave their slices empty. So late
// colours share a turn, while it fits one slice. Between its rows the sweeps are Jacobi's.
void merge_late_colours(std::span<LocalIndex> colours) {
  std::vector<LocalIndex> turn_of(std::ranges::max(colours) + 1);  // First each colour's rows.
  for (const LocalIndex colour : colours) ++turn_of[colour];
  LocalIndex rows_in_turn = 0;
  for (LocalIndex colour = 0; colour < turn_of.size(); ++colour) {
    const bool joins = colour > kFewColours && rows_in_turn + turn_of[colour] <= kSliceRows;
    rows_in_turn = turn_of[colour] + (joins ? rows_in_turn : 0);
    turn_of[colour] = joins ? turn_of[colour - 1] : colour;
  }
  for (LocalIndex& colour : colours) colour = turn_of[colour];
}

// Each row's turn in a sweep: window by window, and in each window colour by colour. A row takes
// the first colour that none of its neighbours in the window has.
std::vector<LocalIndex> colour_rows(const StrongCouplings& own) {
  std::vector<LocalIndex> turns(own.count());
  std::vector<PetscInt> last_rival(kWindowRows, -1);  // By colour.
  for (PetscInt first = 0; first < own.count(); first += kWindowRows) {
    const PetscInt end = std::min<PetscInt>(own.count(), first + PetscInt{kWindowRows});
    for (PetscInt row = first; row < end; ++row) {
      own.for_each(row, [&](PetscInt other, double /*value*/) {
        if (other >= first && other < row) last_rival[turns[other]] = row;
      });
      while (last_rival[turns[row]] == row) ++turns[row];
    }
    const std::span window(turns.begin() + first, turns.begin() + end);
    merge_late_colours(window);
    for (LocalIndex& turn : window) turn += first;
  }
  return turns;
}

// Each turn gets slices of its own, in which rows of like lengths stand together.
std::vector<LocalIndex> lanes_by_turn(std::span<const LocalIndex> turns,
                                      std::span<const LocalIndex> lower_lengths,
                                      std::span<const LocalIndex> upper_lengths) {
  constexpr std::uint64_t kLongest = 1U << 20U;
  std::vector<LocalIndex> lanes;
  std::vector<std::uint64_t> keys;
  for (LocalIndex first = 0; first < turns.size(); first += kWindowRows) {
    keys.resize(std::min<std::size_t>(kWindowRows, turns.size() - first));
    for (LocalIndex place = 0; place < keys.size(); ++place) {
      const LocalIndex row = first + place;
      std::uint64_t key = turns[row] - first;
      key = key * kLongest + lower_lengths[row] % kLongest;
      key = key * kLongest + upper_lengths[row] % kLongest;
      keys[place] = key * kWindowRows + place;
    }
    std::ranges::sort(keys);
    for (const std::uint64_t key : keys) {
      const auto row = static_cast<LocalIndex>(first + key % kWindowRows);
      if (!lanes.empty() && turns[lanes.back()] != turns[row]) close_slice(lanes);
      lanes.push_back(row);
    }
  }
  close_slice(lanes);
  return lanes;
}

}  // namespace

GaussSeidel::GaussSeidel(const parallel::Comm& comm, Mat matrix) {
  Blocks blocks(comm, matrix);
  const Rows own(blocks.own);
  const Rows foreign(blocks.foreign);
  for (const double value : std::span(own.values, own.starts[own.count]))
    unit_ = std::max(unit_, value);
  slice(own);
  for (LocalIndex row = 0; row < diagonal_.size(); ++row) {
    foreign.for_each(static_cast<PetscInt>(row), [&](PetscInt ghost, double value) {
      crossings_.push_back(
          {row, static_cast<LocalIndex>(ghost), static_cast<float>(-value / unit_)});
    });
    const bool crosses = !crossings_.empty() && crossings_.back().row == row;
    if (crosses || own.starts[row + 1] - own.starts[row] > PetscInt{kFewColours}) damp(row);
  }
  first_row_ = blocks.first_column;
  ghost_rows_.assign(blocks.ghost_columns.begin(), blocks.ghost_columns.end());
  if (comm.size() > 1) halo_.emplace(comm, own.count, std::move(blocks.ghosts));
}

void GaussSeidel::slice(const Rows& own) {
  const StrongCouplings strong(own);
  const std::vector<LocalIndex> turns = colour_rows(strong);
  diagonal_.resize(own.count);
  std::vector<LocalIndex> lower_lengths(own.count);
  std::vector<LocalIndex> upper_lengths(own.count);
  for (PetscInt row = 0; row < own.count; ++row) {
    diagonal_[row] = strong.diagonal(row);
    strong.for_each(row, [&](PetscInt other, double /*value*/) {
      lower_lengths[row] += turns[other] < turns[row] ? 1 : 0;
      upper_lengths[row] += turns[other] >= turns[row] ? 1 : 0;
    });
  }
  const std::vector<LocalIndex> lanes = lanes_by_turn(turns, lower_lengths, upper_lengths);
  const auto triangle = [&](std::vector<LocalIndex>& lengths, const auto& is_inside) {
    return SlicedRows<float>(lanes, std::move(lengths), [&](LocalIndex row, const auto& add) {
      strong.for_each(static_cast<PetscInt>(row), [&](PetscInt other, double value) {
        if (is_inside(turns[other], turns[row])) add(other, -value / unit_);
      });
    });
  };
  triangles_ = {triangle(lower_lengths, std::less<>()),
                triangle(upper_lengths, std::greater_equal<>()), Values(lanes.size())};
  for (LocalIndex row = 0; row < diagonal_.size(); ++row) add_to_diagonal(row, 0);
}

LocalIndex GaussSeidel::own_row(GlobalIndex row) const {
  const bool is_mine = row >= first_row_ && row < first_row_ + std::ssize(diagonal_);
  return is_mine ? static_cast<LocalIndex>(row - first_row_) : kNoIndex;
}

std::span<GaussSeidel::Crossing> GaussSeidel::crossings_of(LocalIndex row) {
  return {std::ranges::lower_bound(crossings_, row, {}, &Crossing::row),
          std::ranges::upper_bound(crossings_, row, {}, &Crossing::row)};
}

void GaussSeidel::add_to_diagonal(LocalIndex row, double amount) {
  diagonal_[row] += amount;
  triangles_.inverse_diagonal[triangles_.lower.lane_of(row)] = unit_ / diagonal_[row];
}

// Jacobi's steps can diverge where their couplings outweigh the diagonal, as on a coarse level with
// few rows on each rank, or around a heavy move.
void GaussSeidel::damp(LocalIndex row) {
  const auto slice_of = [&](LocalIndex of) { return triangles_.upper.lane_of(of) / kSliceRows; };
  double crossing = 0;
  for (const Crossing& entry : crossings_of(row)) crossing += unit_ * std::abs(entry.weight);
  triangles_.upper.for_each(row, [&](LocalIndex other, float weight) {
    if (slice_of(other) == slice_of(row)) crossing += unit_ * std::abs(weight);
  });
  if (const auto earlier = dampings_.extract(row)) add_to_diagonal(row, -earlier.mapped());
  if (crossing > diagonal_[row]) add_to_diagonal(row, dampings_[row] = crossing - diagonal_[row]);
}

void GaussSeidel::add_crossings(const double* x, double* sums) const {
  const Values ghosts = halo_ ? halo_->of_ghosts(x) : Values();
  for (const auto& [row, ghost, weight] : crossings_) sums[row] += unit_ * weight * ghosts[ghost];
  for (const auto& [row, amount] : dampings_) sums[row] += amount * x[row];
}

void GaussSeidel::sweep_forwards(const double* b, double* x) {
  kernels::sweep_forwards(triangles_, 1 / unit_, b, x);
}

// A row's equation holds when its turn ends, so its residual is what the later rows send back.
void GaussSeidel::find_residual(const double* x, double* residual) const {
  kernels::multiply(triangles_.upper, unit_, x, residual);
  add_crossings(x, residual);
  for (const auto& [row, gain] : masks_) residual[row] = 0;
}

void GaussSeidel::sweep_backwards(const double* b, double* x) {
  for (const auto& [row, gain] : masks_) x[row] = 0;
  if (halo_ || !dampings_.empty()) {
    Values right_side(b, b + diagonal_.size());
    add_crossings(x, right_side.data());
    kernels::sweep_backwards(triangles_, 1 / unit_, right_side.data(), x);
  } else {
    kernels::sweep_backwards(triangles_, 1 / unit_, b, x);
  }
  for (const auto& [row, gain] : masks_) x[row] = 0;
}

// A heavy diagonal spares the sweeps a test in each row.
void GaussSeidel::set_masked(GlobalIndex global_row, bool is_masked) {
  constexpr double kHeavier = 1e8;
  const LocalIndex row = own_row(global_row);
  if (row == kNoIndex) return;
  if (is_masked) {
    add_to_diagonal(row, masks_[row] = kHeavier * diagonal_[row]);
  } else {
    add_to_diagonal(row, -masks_.extract(row).mapped());
  }
}

void GaussSeidel::apply(const RankOneChange& change) {
  for (const auto& [global_row, z] : change.entries) {
    const LocalIndex row = own_row(global_row);
    if (row == kNoIndex) continue;
    const double scaled = change.scale * z;
    add_to_diagonal(row, scaled * z);
    const auto update = [&](GlobalIndex column, float& weight) {
      const auto entry =
          std::ranges::lower_bound(change.entries, column, {}, &RankOneChange::Entry::node);
      if (entry != change.entries.end() && entry->node == column)
        weight -= static_cast<float>(scaled * entry->value / unit_);
    };
    for (SlicedRows<float>* triangle : {&triangles_.lower, &triangles_.upper})
      triangle->for_each(
          row, [&](LocalIndex other, float& weight) { update(first_row_ + other, weight); });
    for (Crossing& entry : crossings_of(row)) update(ghost_rows_[entry.ghost], entry.weight);
    damp(row);
  }
}

}  // namespace groundwire::linalg
