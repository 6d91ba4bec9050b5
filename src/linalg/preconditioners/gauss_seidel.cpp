#include "linalg/preconditioners/gauss_seidel.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace groundwire::linalg {

GaussSeidel::GaussSeidel(const parallel::Comm& comm, Mat matrix) {
  Blocks blocks(comm, matrix);
  const Rows own(blocks.own);
  const Rows foreign(blocks.foreign);
  for (const double value : std::span(own.values, own.starts[own.count]))
    unit_ = std::max(unit_, value);
  lower_.reserve((own.starts[own.count] - own.count) / 2);
  diagonal_.resize(own.count);
  const auto coupling = [&](PetscInt other, double value) {
    return Coupling{static_cast<LocalIndex>(other), static_cast<float>(-value / unit_)};
  };
  for (PetscInt row = 0; row < own.count; ++row) {
    own.for_each(row, [&](PetscInt other, double value) {
      if (other < row) lower_.push_back(coupling(other, value));
      if (other == row) diagonal_[row] = value;
    });
    starts_.push_back(static_cast<LocalIndex>(lower_.size()));
    foreign.for_each(row, [&](PetscInt ghost, double value) {
      crossings_.push_back({static_cast<LocalIndex>(row), coupling(ghost, value)});
    });
    if (!crossings_.empty() && crossings_.back().row == static_cast<LocalIndex>(row)) damp(row);
  }
  first_row_ = comm.sum_before(own.count);
  halo_.emplace(comm, own.count, std::move(blocks.ghosts));
  std::vector<GlobalIndex> rows(own.count);
  std::iota(rows.begin(), rows.end(), first_row_);
  ghost_rows_ = halo_->of_ghosts(rows.data());
}

std::span<GaussSeidel::Crossing> GaussSeidel::crossings_of(LocalIndex row) {
  return {std::ranges::lower_bound(crossings_, row, {}, &Crossing::row),
          std::ranges::upper_bound(crossings_, row, {}, &Crossing::row)};
}

// Jacobi's steps can diverge where the crossings outweigh the diagonal, as on a coarse level with
// few rows on each rank, or around a heavy move.
void GaussSeidel::damp(LocalIndex row) {
  double crossing = 0;
  for (const Crossing& entry : crossings_of(row))
    crossing += unit_ * std::abs(entry.to_ghost.weight);
  if (const auto earlier = dampings_.extract(row)) diagonal_[row] -= earlier.mapped();
  if (crossing > diagonal_[row]) diagonal_[row] += dampings_[row] = crossing - diagonal_[row];
}

void GaussSeidel::add_crossings(const double* x) {
  const Values ghosts = halo_->of_ghosts(x);
  for (const auto& [row, coupling] : crossings_)
    work_[row] += unit_ * coupling.weight * ghosts[coupling.other];
  for (const auto& [row, amount] : dampings_) work_[row] += amount * x[row];
}

// A row's equation holds when its turn ends, so its residual is what the later rows send back.
void GaussSeidel::sweep_forwards(const double* b, double* x) {
  work_.resize(diagonal_.size());
  double* const residual = work_.data();
  const double unit = unit_;
  for (std::size_t row = 0; row < diagonal_.size(); ++row) {
    const std::span couplings(lower_.data() + starts_[row], lower_.data() + starts_[row + 1]);
    const double scale = unit / diagonal_[row];
    double sum = b[row] * (1 / unit);
    for (const auto [other, weight] : couplings) sum += weight * x[other];
    x[row] = sum * scale;
    residual[row] = 0;
    const double sent = sum * scale * unit;
    for (const auto [other, weight] : couplings) residual[other] += weight * sent;
  }
  add_crossings(x);
  for (const auto& [row, gain] : masks_) residual[row] = 0;
}

void GaussSeidel::sweep_backwards(const double* b, double* x) {
  work_.assign(b, b + diagonal_.size());
  for (const auto& [row, gain] : masks_) x[row] = 0;
  add_crossings(x);
  double* const received = work_.data();
  const double unit = unit_;
  for (std::size_t row = diagonal_.size(); row-- > 0;) {
    const std::span couplings(lower_.data() + starts_[row], lower_.data() + starts_[row + 1]);
    const double scale = unit / diagonal_[row];
    double sum = 0;
    for (const auto [other, weight] : couplings) sum += weight * x[other];
    const double sent = (received[row] + sum * unit) * scale;
    x[row] = sent * (1 / unit);
    for (const auto [other, weight] : couplings) received[other] += weight * sent;
  }
  for (const auto& [row, gain] : masks_) x[row] = 0;
}

// A heavy diagonal spares the sweeps a test in each row.
void GaussSeidel::set_masked(LocalIndex row, bool is_masked) {
  constexpr double kHeavier = 1e8;
  if (is_masked) {
    diagonal_[row] += masks_[row] = kHeavier * diagonal_[row];
  } else {
    diagonal_[row] -= masks_.extract(row).mapped();
  }
}

void GaussSeidel::apply(const RankOneChange& change) {
  for (const auto& [global_row, z] : change.entries) {
    const GlobalIndex row = global_row - first_row_;
    if (row < 0 || row >= std::ssize(diagonal_)) continue;
    const double scaled = change.scale * z;
    diagonal_[row] += scaled * z;
    const auto update = [&](Coupling& coupling, GlobalIndex column) {
      const auto entry =
          std::ranges::lower_bound(change.entries, column, {}, &RankOneChange::Entry::node);
      if (entry != change.entries.end() && entry->node == column)
        coupling.weight -= static_cast<float>(scaled * entry->value / unit_);
    };
    for (LocalIndex slot = starts_[row]; slot < starts_[row + 1]; ++slot)
      update(lower_[slot], first_row_ + lower_[slot].other);
    for (Crossing& entry : crossings_of(row))
      update(entry.to_ghost, ghost_rows_[entry.to_ghost.other]);
    damp(row);
  }
}

}  // namespace groundwire::linalg
