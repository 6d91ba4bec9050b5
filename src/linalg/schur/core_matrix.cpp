#include "linalg/schur/core_matrix.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "linalg/kernels/kernels.hpp"
#include "linalg/sparse_matrix.hpp"

namespace groundwire::linalg {
namespace {

// A row's entries, of which several may have one column.
class EntryLists {
 public:
  struct Entry {
    PetscInt column;
    LocalIndex number;  // In the order in which they came; kNoIndex on the diagonal.
  };

  // `produce(add)` calls `add(row, column)` for each entry off the diagonal. It runs twice.
  template <class Produce>
  EntryLists(LocalIndex rows, PetscInt first_row, const Produce& produce) : ends_(rows + 1) {
    produce([&](LocalIndex row, PetscInt /*column*/) { ++ends_[row + 1]; });
    for (LocalIndex row = 0; row < rows; ++row) ends_[row + 1] += ends_[row] + 1;
    entries_.resize(ends_.back());
    for (LocalIndex row = 0; row < rows; ++row)
      entries_[ends_[row]++] = {first_row + static_cast<PetscInt>(row), kNoIndex};
    LocalIndex number = 0;
    produce([&](LocalIndex row, PetscInt column) { entries_[ends_[row]++] = {column, number++}; });
  }

  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] std::span<Entry> of(LocalIndex row) {
    return {entries_.data() + (row == 0 ? 0 : ends_[row - 1]), entries_.data() + ends_[row]};
  }

 private:
  std::vector<std::size_t> ends_;
  std::vector<Entry> entries_;
};

// Makes the Mat, and gives each entry its place among its row's couplings. There the columns of
// this rank come first, as in the Mat's two blocks.
parallel::Matrix make_pattern(const parallel::Comm& comm, LocalIndex rows, PetscInt first_row,
                              EntryLists lists, std::vector<LocalIndex>& places) {
  places.resize(narrow<LocalIndex>(lists.size() - rows));
  std::vector<PetscInt> starts{0};
  std::vector<PetscInt> columns;
  columns.reserve(lists.size());
  const auto is_own = [&](const EntryLists::Entry& entry) {
    return entry.column >= first_row && entry.column < first_row + static_cast<PetscInt>(rows);
  };
  for (LocalIndex row = 0; row < rows; ++row) {
    const std::span entries = lists.of(row);
    std::ranges::sort(entries, {}, &EntryLists::Entry::column);
    PetscInt previous = -1;
    for (const EntryLists::Entry& entry : entries) {
      if (std::exchange(previous, entry.column) != entry.column) columns.push_back(entry.column);
    }
    starts.push_back(narrow<PetscInt>(columns.size()));
    LocalIndex count = 0;
    previous = -1;
    for (const bool takes_own : {true, false}) {
      for (const EntryLists::Entry& entry : entries) {
        if (entry.number == kNoIndex || is_own(entry) != takes_own) continue;
        count += std::exchange(previous, entry.column) != entry.column ? 1 : 0;
        places[entry.number] = count - 1;
      }
    }
  }
  static_cast<void>(EntryLists(std::move(lists)));  // Its memory is free for the Mat.
  return symmetric_pattern(comm, starts, columns);
}

}  // namespace

// Calls `visit(row, column, slot)` for the entries of the factor's couplings in this rank's rows.
template <class Visit>
void CoreMatrix::for_each_own_entry(const Visit& visit) const {
  factor_.pattern().for_each_core_coupling(
      [&](LocalIndex first, LocalIndex second, LocalIndex slot) {
        if (first < owned_) visit(first, second, slot);
        if (second < owned_) visit(second, first, slot);
      });
}

// Sends `make(row at its owner, column, slot)` for the other entries.
template <class T, class Make>
std::vector<T> CoreMatrix::send_foreign_entries(const Make& make) const {
  return parallel::exchange<T>(comm_, [&](const auto& send) {
    const auto send_if_foreign = [&](LocalIndex row, LocalIndex column, LocalIndex slot) {
      if (row < owned_) return;
      const Address home = analysis_.halo().address(row);
      send(home.rank, make(home.index, column, slot));
    };
    factor_.pattern().for_each_core_coupling(
        [&](LocalIndex first, LocalIndex second, LocalIndex slot) {
          send_if_foreign(first, second, slot);
          send_if_foreign(second, first, slot);
        });
  });
}

CoreMatrix::CoreMatrix(const Elimination& elimination)
    : analysis_(elimination.analysis()),
      factor_(elimination.factor()),
      comm_(analysis_.comm()),
      owned_(analysis_.halo().owned()),
      first_row_(comm_.sum_before(owned_)),
      diagonal_(owned_),
      revisions_(owned_),
      flows_(owned_) {
  struct Arrival {
    LocalIndex row;
    PetscInt column;
  };
  const auto global = [&](LocalIndex node) {
    return static_cast<PetscInt>(analysis_.rows()[node]);
  };
  const std::vector<Arrival> arrivals =
      send_foreign_entries<Arrival>([&](LocalIndex row, LocalIndex column, LocalIndex /*slot*/) {
        return Arrival{row, global(column)};
      });
  const auto for_each_entry = [&](const auto& visit) {
    for_each_own_entry([&](LocalIndex row, LocalIndex column, LocalIndex /*slot*/) {
      visit(row, global(column));
    });
    for (const auto [row, column] : arrivals) visit(row, column);
  };
  const auto first_row = static_cast<PetscInt>(first_row_);
  matrix_ = make_pattern(comm_, owned_, first_row, EntryLists(owned_, first_row, for_each_entry),
                         slot_of_entry_);
  slice();
  LocalIndex* slot = slot_of_entry_.data();
  for_each_entry([&](LocalIndex row, PetscInt /*column*/) {
    *slot = couplings_.slot(row, *slot);
    ++slot;
  });
}

void CoreMatrix::slice() {
  const RankRows rows(comm_, matrix_.raw());
  own_block_ = rows.blocks.own;
  foreign_block_ = rows.blocks.foreign;
  ghost_rows_ = rows.blocks.ghost_columns;
  halo_.emplace(comm_, owned_, rows.blocks.ghosts);
  std::vector<LocalIndex> lengths = rows.lengths();
  nonzeros_ = comm_.sum(std::reduce(lengths.begin(), lengths.end(), GlobalIndex{0}));
  for (LocalIndex& length : lengths) --length;
  couplings_ = {lengths, [&](LocalIndex row, const auto& add) {
                  rows.for_each(row, [&](LocalIndex column, double /*value*/) {
                    if (column != row) add(column, 0);
                  });
                }};
}

// kNoIndex if none of this rank's rows is coupled to that row of the whole core.
LocalIndex CoreMatrix::column_of(GlobalIndex row) const {
  if (row >= first_row_ && row < first_row_ + owned_) return row - first_row_;
  const auto ghost = std::ranges::lower_bound(ghost_rows_, row);
  if (ghost == ghost_rows_.end() || *ghost != row) return kNoIndex;
  return owned_ + static_cast<LocalIndex>(ghost - ghost_rows_.begin());
}

void CoreMatrix::begin_revision() {
  ++revision_;
  input_.clear();
}

Values CoreMatrix::assemble() {
  begin_revision();
  std::ranges::fill(revisions_, revision_);
  const Values arrivals = send_foreign_entries<double>(
      [&](LocalIndex, LocalIndex, LocalIndex slot) { return factor_.coupling(slot); });
  Values& weights = couplings_.weights;
  std::ranges::fill(weights, 0);
  const LocalIndex* next = slot_of_entry_.data();
  for_each_own_entry(
      [&](LocalIndex, LocalIndex, LocalIndex slot) { weights[*next++] += factor_.coupling(slot); });
  for (const double weight : arrivals) weights[*next++] += weight;
  Values sums(owned_);
  kernels::multiply(couplings_, Values(halo_->size(), 1).data(), sums.data());
  return sums;
}

// The last product is brought up to date too, since the next solve may start from its input.
void CoreMatrix::apply(const RankOneChange& change) {
  ++revision_;
  Values z(halo_->size());
  for (const auto& [row, value] : change.entries) {
    if (const LocalIndex column = column_of(row); column != kNoIndex) z[column] = value;
  }
  for (const RankOneChange::Entry& entry : change.entries) {
    const LocalIndex row = column_of(entry.node);
    if (row >= owned_) continue;
    revisions_[row] = revision_;
    flows_[row] = 0;
    couplings_.for_each(row, [&](LocalIndex column, double& weight) {
      weight = std::max(0.0, weight - change.scale * (z[row] * z[column]));
      if (!input_.empty()) flows_[row] += weight * (input_[row] - input_[column]);
    });
  }
}

void CoreMatrix::decouple(const std::set<GlobalIndex>& rows, Values& ground) {
  begin_revision();
  Values is_cut(halo_->size());
  for (const GlobalIndex row : rows) {
    if (const LocalIndex column = column_of(row); column != kNoIndex) is_cut[column] = 1;
  }
  Values lost(owned_);
  kernels::multiply(couplings_, is_cut.data(), lost.data());
  for (LocalIndex row = 0; row < owned_; ++row) {
    if (lost[row] == 0 && is_cut[row] == 0) continue;
    revisions_[row] = revision_;
    couplings_.for_each(row, [&](LocalIndex column, double& weight) {
      if (is_cut[row] + is_cut[column] > 0) ground[row] += std::exchange(weight, 0);
    });
  }
}

void CoreMatrix::publish(Values diagonal) {
  const WritableRows own(own_block_);
  const WritableRows foreign(foreign_block_);
  for (LocalIndex row = 0; row < owned_; ++row) {
    if (revisions_[row] <= published_ && diagonal[row] == diagonal_[row]) continue;
    const PetscInt* const columns = own.columns + own.starts[row];
    const auto on_diagonal =
        std::lower_bound(columns, own.columns + own.starts[row + 1], static_cast<PetscInt>(row));
    own.entries[on_diagonal - own.columns] = diagonal[row];
    if (revisions_[row] <= published_) continue;
    PetscInt own_slot = own.starts[row];
    PetscInt foreign_slot = foreign_block_ == nullptr ? 0 : foreign.starts[row];
    couplings_.for_each(row, [&](LocalIndex column, double weight) {
      if (column >= owned_) {
        foreign.entries[foreign_slot++] = -weight;
      } else {
        own.entries[own_slot++ + (column > row ? 1 : 0)] = -weight;
      }
    });
  }
  diagonal_ = std::move(diagonal);
  published_ = revision_;
}

Values CoreMatrix::with_ghosts(std::span<const double> x) const {
  Values extended;
  extended.reserve(halo_->size());
  extended.assign(x.begin(), x.end());
  halo_->copy_to_ghosts(extended);
  return extended;
}

// The s with x = s·input_, if there is one. It holds exactly if s is ±1, and otherwise up to
// rounding. An unrelated x differs in its first entries, so the comparison costs nothing then.
std::optional<double> CoreMatrix::multiple_of_input(std::span<const double> x,
                                                    std::span<const double> ghosts) const {
  constexpr double kRounding = 4 * std::numeric_limits<double>::epsilon();
  const auto first = std::ranges::find_if(x, [](double entry) { return std::isnormal(entry); });
  if (input_.empty() || first == x.end()) return std::nullopt;
  const double scale = *first / input_[first - x.begin()];
  const double slack = std::abs(scale) == 1 ? 0 : kRounding;
  const auto agree = [&](double now, double before) {
    return std::abs(now - scale * before) <= slack * std::abs(now);
  };
  if (!std::equal(x.begin(), x.end(), input_.begin(), agree) ||
      !std::equal(ghosts.begin(), ghosts.end(), input_.begin() + owned_, agree))
    return std::nullopt;
  return scale;
}

// LOBPCG scales its start, multiplies each iterate twice, and the proof takes its last one again.
CoreMatrix::Flows CoreMatrix::flows(std::span<const double> x, bool accepts_any_multiple) const {
  const Values ghosts = halo_->of_ghosts(x.data());
  if (const std::optional<double> scale = multiple_of_input(x, ghosts);
      scale && (accepts_any_multiple || std::abs(*scale) == 1))
    return {*scale, flows_};
  input_.reserve(halo_->size());
  input_.assign(x.begin(), x.end());
  input_.insert(input_.end(), ghosts.begin(), ghosts.end());
  kernels::sum_flows(couplings_, input_.data(), flows_.data());
  GROUNDWIRE_PETSC(PetscLogFlops(3.0 * static_cast<double>(couplings_.weights.size())));
  return {1, flows_};
}

}  // namespace groundwire::linalg
