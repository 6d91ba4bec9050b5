// Smoothed aggregation (Vaněk, Mandel and Brezina, 1996). Each rank groups its nodes around roots,
// along strong couplings. One Jacobi step then blends each node's aggregate with its neighbours'.
#include <algorithm>
#include <cmath>

#include "linalg/preconditioners/interpolation.hpp"
#include "parallel/halo.hpp"

namespace groundwire::linalg {
namespace {

constexpr PetscInt kNoAggregate = -1;
// A coupling is strong above this part of the strongest ones at its two ends.
constexpr double kStrongPart = 0.4;
// A root may have lost this part of its strong neighbours, which makes for smaller aggregates.
constexpr double kTakenPart = 0.3;
constexpr double kDamping = 0.9;

// A node with no strong neighbour on this rank gets no aggregate.
class Aggregates {
 public:
  explicit Aggregates(const Rows& rows)
      : of_node(rows.count, kNoAggregate), rows_(rows), strongest_(rows.count) {
    for (PetscInt row = 0; row < rows.count; ++row)
      rows.for_each(row, [&](PetscInt /*other*/, double value) {
        strongest_[row] = std::max(strongest_[row], -value);
      });
    for (PetscInt row = 0; row < rows.count; ++row) try_as_root(row);
    const std::vector<PetscInt> rooted = of_node;
    for (PetscInt row = 0; row < rows.count; ++row)
      join_strongest(row, [&](PetscInt other) { return rooted[other] != kNoAggregate; });
    for (PetscInt row = 0; row < rows.count; ++row)
      join_strongest(row, [](PetscInt /*other*/) { return true; });
  }

  std::vector<PetscInt> of_node;
  PetscInt count = 0;

 private:
  void try_as_root(PetscInt row) {
    if (of_node[row] != kNoAggregate) return;
    free_.clear();
    double strong = 0;
    rows_.for_each(row, [&](PetscInt other, double value) {
      if (-value <= kStrongPart * std::max(strongest_[row], strongest_[other])) return;
      ++strong;
      if (of_node[other] == kNoAggregate) free_.push_back(other);
    });
    if (free_.empty() || strong - static_cast<double>(free_.size()) > kTakenPart * strong) return;
    for (const PetscInt other : free_) of_node[other] = count;
    of_node[row] = count++;
  }

  template <class Accept>
  void join_strongest(PetscInt row, const Accept& accepts) {
    if (of_node[row] != kNoAggregate) return;
    PetscInt partner = row;
    double weight = kStrongPart * strongest_[row];
    rows_.for_each(row, [&](PetscInt other, double value) {
      if (-value <= weight || !accepts(other)) return;
      partner = other;
      weight = -value;
    });
    if (partner == row) return;
    if (of_node[partner] == kNoAggregate) of_node[partner] = count++;
    of_node[row] = of_node[partner];
  }

  const Rows& rows_;
  Values strongest_;
  std::vector<PetscInt> free_;
};

struct Entry {
  PetscInt column;
  double value;
};

// The largest entries, with the same sum, times the scale.
Interpolation::Row truncated(std::vector<Entry>& row, double scale, const Truncation& limits) {
  Interpolation::Row largest;
  double sum = 0;
  for (const Entry& entry : row) sum += entry.value;
  const std::size_t most = std::min(limits.most_entries, row.size());
  std::ranges::partial_sort(row, row.begin() + static_cast<std::ptrdiff_t>(most), std::greater<>(),
                            &Entry::value);
  double kept_sum = 0;
  std::size_t kept = 0;
  while (kept < most && row[kept].value > limits.least_part * row.front().value)
    kept_sum += row[kept++].value;
  for (std::size_t i = 0; i < kept; ++i)
    largest[i] = {row[i].column, static_cast<float>(scale * row[i].value * (sum / kept_sum))};
  return largest;
}

}  // namespace

Interpolation smoothed_interpolation(const parallel::Comm& comm, Mat matrix,
                                     const Truncation& limits) {
  Blocks blocks(comm, matrix);
  const Rows own(blocks.own);
  const Rows foreign(blocks.foreign);
  Aggregates found(own);
  std::vector<PetscInt>& aggregates = found.of_node;
  const PetscInt count = found.count;
  const auto first = static_cast<PetscInt>(comm.sum_before(count));
  for (PetscInt& aggregate : aggregates) aggregate += aggregate == kNoAggregate ? 0 : first;
  const parallel::Halo halo(comm, own.count, std::move(blocks.ghosts));
  halo.copy_to_ghosts(aggregates);

  std::vector<Interpolation::Row> rows(halo.size());
  std::vector<Entry> entries;
  for (PetscInt row = 0; row < own.count; ++row) {
    entries.clear();
    double diagonal = 0;
    const auto add = [&](PetscInt node, double value) {
      if (aggregates[node] == kNoAggregate) return;
      const auto known = std::ranges::find(entries, aggregates[node], &Entry::column);
      (known == entries.end() ? entries.emplace_back(Entry{aggregates[node], 0}) : *known).value +=
          value;
    };
    own.for_each(row, [&](PetscInt other, double value) {
      other == row ? void(diagonal = value) : add(other, -value);
    });
    foreign.for_each(row, [&](PetscInt ghost, double value) { add(own.count + ghost, -value); });
    const double damping = aggregates[row] == kNoAggregate ? 1 : kDamping;
    add(row, diagonal * (1 - damping) / damping);
    rows[row] = truncated(entries, damping / diagonal, limits);
  }
  halo.copy_to_ghosts(rows);
  return {comm, std::move(rows), halo.owned(), static_cast<LocalIndex>(count)};
}

}  // namespace groundwire::linalg
