#include "linalg/preconditioners/interpolation.hpp"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <numeric>

#include "parallel/exchange.hpp"

namespace groundwire::linalg {
namespace {

struct CoarseEntry {
  Address row;
  PetscInt column = 0;
  double value = 0;
};

// One rank's parts of the rows of PᵀA P.
class CoarseRows {
 public:
  CoarseRows(const parallel::Comm& comm, Mat matrix, const Interpolation& interpolation)
      : fine_(comm, matrix),
        interpolation_(interpolation),
        sums_(interpolation.global_columns().size() + 1),
        last_row_(sums_.size(), kNoIndex),
        columns_(sums_.size() + 1) {}

  // No branch here could be predicted. So the entries that pad P's rows are summed too, in their
  // column −1. That column is marked as seen from the start, and so is never listed.
  void append(LocalIndex row, std::vector<CoarseEntry>& entries) {
    std::size_t count = 0;
    last_row_.front() = row;
    for (const Interpolation::Entry left : interpolation_.column(row)) {
      fine_.for_each(left.index, [&](LocalIndex middle, double value) {
        for (const auto [column, right] : interpolation_.padded_row(middle)) {
          columns_[count] = column;
          count += std::exchange(last_row_[column + 1], row) != row ? 1 : 0;
          sums_[column + 1] += left.weight * value * right;
        }
      });
    }
    const Address address = interpolation_.address_of(row);
    for (const PetscInt column : std::span(columns_).first(count))
      entries.push_back(
          {address, interpolation_.global_columns()[column], std::exchange(sums_[column + 1], 0)});
  }

 private:
  RankRows fine_;
  const Interpolation& interpolation_;
  // These two are indexed by the column plus 1.
  Values sums_;
  std::vector<LocalIndex> last_row_;  // The last that had an entry there.
  std::vector<PetscInt> columns_;
};

}  // namespace

Interpolation::Interpolation(const parallel::Comm& comm, std::vector<Row> rows, LocalIndex owned,
                             LocalIndex own_columns)
    : rows_(std::move(rows)),
      owned_(owned),
      own_columns_(own_columns),
      first_columns_(comm.gather_everywhere(std::vector{static_cast<PetscInt>(own_columns)})),
      global_columns_(own_columns) {
  first_columns_.insert(first_columns_.begin(), 0);
  std::partial_sum(first_columns_.begin(), first_columns_.end(), first_columns_.begin());
  const PetscInt first = first_columns_[comm.rank()];
  const PetscInt end = first_columns_[comm.rank() + 1];
  std::iota(global_columns_.begin(), global_columns_.end(), first);
  absl::flat_hash_map<PetscInt, PetscInt> foreign;
  const auto local_number = [&](PetscInt column) {
    if (column >= first && column < end) return column - first;
    const auto [known, is_new] = foreign.try_emplace(column, global_columns_.size());
    if (is_new) global_columns_.push_back(column);
    return known->second;
  };
  const auto renumber = [&](std::span<Row> some) {
    for (Row& entries : some) {
      for (Entry& entry : entries) entry.index = entry.index < 0 ? -1 : local_number(entry.index);
    }
  };
  renumber(std::span(rows_).first(owned));
  transpose(global_columns_.size());
  renumber(std::span(rows_).subspan(owned));
}

void Interpolation::transpose(LocalIndex columns) {
  column_starts_.resize(columns + 2);
  for (LocalIndex number = 0; number < owned_; ++number) {
    for (const Entry& entry : row(number)) ++column_starts_[entry.index + 2];
  }
  std::partial_sum(column_starts_.begin(), column_starts_.end(), column_starts_.begin());
  by_column_.resize(column_starts_.back());
  for (LocalIndex number = 0; number < owned_; ++number) {
    for (const auto [column, weight] : row(number))
      by_column_[column_starts_[column + 1]++] = {static_cast<PetscInt>(number), weight};
  }
  column_starts_.pop_back();
}

Address Interpolation::address_of(LocalIndex column) const {
  const auto first = std::ranges::upper_bound(first_columns_, global_columns_[column]) - 1;
  return {static_cast<int>(first - first_columns_.begin()),
          static_cast<LocalIndex>(global_columns_[column] - *first)};
}

// PETSc's products take several times the matrix's memory. MatPtAP also adds the ranks' parts in
// the order of their arrival, so that no run could be repeated exactly.
parallel::Matrix galerkin_product(const parallel::Comm& comm, Mat matrix,
                                  const Interpolation& interpolation) {
  CoarseRows parts(comm, matrix, interpolation);
  const LocalIndex owned = interpolation.own_columns();
  std::vector<CoarseEntry> entries;
  for (LocalIndex row = owned; row < interpolation.reached_columns(); ++row)
    parts.append(row, entries);
  std::vector<CoarseEntry> arrivals = parallel::exchange<CoarseEntry>(comm, [&](const auto& send) {
    for (const CoarseEntry& entry : entries) send(entry.row.rank, entry);
  });
  std::ranges::sort(arrivals, {}, [](const CoarseEntry& entry) { return entry.row.index; });

  std::vector<PetscInt> starts{0};
  std::vector<PetscInt> columns;
  Values values;
  auto arrival = arrivals.begin();
  for (LocalIndex row = 0; row < owned; ++row) {
    entries.clear();
    parts.append(row, entries);
    for (; arrival != arrivals.end() && arrival->row.index == row; ++arrival)
      entries.push_back(*arrival);
    std::ranges::sort(entries, {}, &CoarseEntry::column);
    PetscInt previous = -1;
    for (const CoarseEntry& entry : entries) {
      if (std::exchange(previous, entry.column) != entry.column) {
        columns.push_back(entry.column);
        values.push_back(0);
      }
      values.back() += entry.value;
    }
    starts.push_back(narrow<PetscInt>(columns.size()));
  }
  return matrix_from_rows(comm, static_cast<PetscInt>(owned), starts, columns, values);
}

}  // namespace groundwire::linalg
