#include "linalg/preconditioners/transfer.hpp"

#include "linalg/kernels/kernels.hpp"

namespace groundwire::linalg {

Transfer::Transfer(const parallel::Comm& comm, const Interpolation& matrix, bool gathers)
    : comm_(comm),
      first_row_(comm.sum_before(matrix.owned())),
      fine_rows_(matrix.owned()),
      coarse_rows_(gathers ? matrix.all_columns() : matrix.own_columns()) {
  // Whole coarse vectors go by the global columns, and distributed ones by this rank's.
  const auto place_of = [&](LocalIndex column) -> LocalIndex {
    return gathers ? matrix.global_columns()[column] : column;
  };
  const LocalIndex places = gathers ? coarse_rows_ : matrix.reached_columns();
  std::vector<LocalIndex> column_at(places, kNoIndex);
  std::vector<LocalIndex> lengths(places);
  std::vector<Address> ghosts;
  global_columns_.resize(places);
  for (LocalIndex column = 0; column < matrix.reached_columns(); ++column) {
    column_at[place_of(column)] = column;
    lengths[place_of(column)] = matrix.column(column).size();
    global_columns_[place_of(column)] = matrix.global_columns()[column];
    if (column >= matrix.own_columns()) ghosts.push_back(matrix.address_of(column));
  }
  if (!gathers && comm.size() > 1) halo_.emplace(comm, coarse_rows_, std::move(ghosts));
  restriction_ = {lengths, [&](LocalIndex place, const auto& add) {
                    if (column_at[place] == kNoIndex) return;
                    for (const auto [row, weight] : matrix.column(column_at[place]))
                      add(row, weight);
                  }};
  lengths.resize(fine_rows_);
  for (LocalIndex row = 0; row < fine_rows_; ++row) lengths[row] = matrix.row(row).size();
  interpolation_ = {lengths, [&](LocalIndex row, const auto& add) {
                      for (const auto [column, weight] : matrix.row(row))
                        add(place_of(column), weight);
                    }};
}

void Transfer::to_coarse(const double* fine, double* coarse) const {
  if (halo_) {
    Values parts(halo_->size());
    kernels::multiply(restriction_, 1, fine, parts.data());
    std::ranges::copy(halo_->sum_at_owners(parts), coarse);
  } else {
    kernels::multiply(restriction_, 1, fine, coarse);
    std::span parts(coarse, coarse_rows_);
    comm_.sum_each(parts);
  }
}

void Transfer::add_to_fine(const double* coarse, double* fine) const {
  if (!halo_) return kernels::multiply_add(interpolation_, coarse, fine);
  Values with_ghosts;
  with_ghosts.reserve(halo_->size());
  with_ghosts.assign(coarse, coarse + coarse_rows_);
  halo_->copy_to_ghosts(with_ghosts);
  kernels::multiply_add(interpolation_, with_ghosts.data(), fine);
}

RankOneChange Transfer::to_coarse(const RankOneChange& change) const {
  std::vector<RankOneChange::Entry> parts;
  for (const RankOneChange::Entry& entry : change.entries) {
    if (entry.node < first_row_ || entry.node >= first_row_ + fine_rows_) continue;
    interpolation_.for_each(entry.node - first_row_, [&](LocalIndex column, float weight) {
      parts.push_back({global_columns_[column], weight * entry.value});
    });
  }
  // The list is short, so this takes two collectives where gather_everywhere takes four.
  std::vector<int> counts(comm_.size());
  counts[comm_.rank()] = narrow<int>(parts.size());
  comm_.sum_each(counts);
  const parallel::Layout layout(std::move(counts));
  RankOneChange coarse{change.scale, std::vector<RankOneChange::Entry>(layout.total)};
  const auto type = parallel::ItemType::of<RankOneChange::Entry>();
  MPI_Allgatherv(parts.data(), layout.counts[comm_.rank()], type.raw(), coarse.entries.data(),
                 layout.counts.data(), layout.offsets.data(), type.raw(), comm_.raw());
  return coarse;
}

}  // namespace groundwire::linalg
