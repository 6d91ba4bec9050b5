#include "spectral/core.hpp"

#include <algorithm>
#include <numeric>

#include "spectral/core_numbering.hpp"
#include "spectral/prefetched_product.hpp"

namespace groundwire::spectral {
namespace {

parallel::Matrix make_matrix(const parallel::Comm& comm, std::span<const PetscInt> row_starts,
                             std::span<const PetscInt> columns) {
  parallel::Matrix matrix;
  const auto rows = static_cast<PetscInt>(row_starts.size() - 1);
  GROUNDWIRE_PETSC(MatCreate(comm.raw(), matrix.out()));
  Mat raw = matrix.raw();
  GROUNDWIRE_PETSC(MatSetSizes(raw, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE));
  GROUNDWIRE_PETSC(MatSetType(raw, MATAIJ));
  // Only the call that suits the matrix's type acts.
  GROUNDWIRE_PETSC(MatSeqAIJSetPreallocationCSR(raw, row_starts.data(), columns.data(), nullptr));
  GROUNDWIRE_PETSC(MatMPIAIJSetPreallocationCSR(raw, row_starts.data(), columns.data(), nullptr));
  GROUNDWIRE_PETSC(MatSetOption(raw, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
  GROUNDWIRE_PETSC(MatSetOption(raw, MAT_USE_INODES, PETSC_FALSE));
  GROUNDWIRE_PETSC(MatSetOption(raw, MAT_SYMMETRIC, PETSC_TRUE));
  GROUNDWIRE_PETSC(MatSetOption(raw, MAT_SYMMETRY_ETERNAL, PETSC_TRUE));
  return matrix;
}

}  // namespace

Core::Core(const parallel::Comm& comm, const Subdomain& domain, const Factor& factor)
    : comm_(comm),
      factor_(factor),
      halo_(make_core_halo(comm, domain, factor.pattern())),
      global_rows_(number_rows<PetscInt>(comm, halo_)),
      size_(comm.sum<GlobalIndex>(owned())),
      input_(parallel::empty_vector(comm, owned())),
      output_(parallel::empty_vector(comm, owned())) {
  create_matrices();
}

// Sends `make(row at its owner, column, slot)` for both entries of each coupling.
template <class T, class Make>
std::vector<T> Core::send_entries(const Make& make) const {
  return parallel::exchange<T>(comm_, [&](const auto& send) {
    factor_.for_each_core_coupling([&](LocalIndex first, LocalIndex second, LocalIndex slot) {
      const Address first_home = halo_.address(first);
      const Address second_home = halo_.address(second);
      send(first_home.rank, make(first_home.index, second, slot));
      send(second_home.rank, make(second_home.index, first, slot));
    });
  });
}

void Core::create_matrices() {
  struct Entry {
    LocalIndex tag;  // First the row; then, once the entries are in rows, the order of arrival.
    PetscInt column;
  };
  std::vector<Entry> arrived =
      send_entries<Entry>([&](LocalIndex row, LocalIndex column, LocalIndex) {
        return Entry{row, global_rows_[column]};
      });
  std::vector<std::size_t> ends(owned() + 1);
  for (const Entry& entry : arrived) ++ends[entry.tag + 1];
  for (LocalIndex row = 0; row < owned(); ++row) ends[row + 1] += ends[row] + 1;
  std::vector<Entry> in_rows(ends.back());
  for (LocalIndex row = 0; row < owned(); ++row)
    in_rows[ends[row]++] = {kNoIndex, global_rows_[row]};
  for (LocalIndex i = 0; i < arrived.size(); ++i) {
    in_rows[ends[arrived[i].tag]++] = {i, arrived[i].column};
  }
  slot_of_entry_.resize(arrived.size());
  arrived = std::vector<Entry>();

  std::vector<PetscInt> columns;
  columns.reserve(in_rows.size());
  row_starts_.assign(1, 0);
  for (LocalIndex row = 0; row < owned(); ++row) {
    const std::span entries(in_rows.data() + (row == 0 ? 0 : ends[row - 1]),
                            in_rows.data() + ends[row]);
    std::ranges::sort(entries, {}, &Entry::column);
    PetscInt previous = -1;
    for (const Entry& entry : entries) {
      if (std::exchange(previous, entry.column) != entry.column) columns.push_back(entry.column);
      if (entry.tag != kNoIndex) slot_of_entry_[entry.tag] = columns.size() - 1;
    }
    longest_row_ = std::max(longest_row_, std::ssize(columns) - row_starts_.back());
    row_starts_.push_back(narrow<PetscInt>(columns.size()));
  }
  in_rows = std::vector<Entry>();
  longest_row_ = comm_.max(longest_row_);
  nonzeros_ = comm_.sum(std::ssize(columns));
  stiffness_ = make_matrix(comm_, row_starts_, columns);
  prefetch_in_products(comm_, stiffness_);

  std::vector<PetscInt> one_per_row(owned() + 1);
  std::iota(one_per_row.begin(), one_per_row.end(), 0);
  mass_ = make_matrix(comm_, one_per_row, global_rows_);
}

void Core::load() {
  const std::vector<double> weights = send_entries<double>(
      [&](LocalIndex, LocalIndex, LocalIndex slot) { return factor_.coupling(slot); });
  std::vector<double> values(row_starts_.back());
  for (std::size_t i = 0; i < weights.size(); ++i) values[slot_of_entry_[i]] -= weights[i];

  shifted_diagonal_ = halo_.sum_at_owners(factor_.core_ground());
  for (LocalIndex row = 0; row < owned(); ++row) {
    const double* const first = values.data() + row_starts_[row];
    shifted_diagonal_[row] -=
        std::accumulate(first, first + (row_starts_[row + 1] - row_starts_[row]), 0.0);
    GROUNDWIRE_PETSC(MatSetValuesRow(stiffness_.raw(), global_rows_[row], first));
  }
  parallel::finish_assembly(stiffness_);
  load_masses();
}

void Core::load_masses() {
  masses_ = halo_.sum_at_owners(factor_.core_masses());
  diagonal_.resize(owned());
  for (LocalIndex row = 0; row < owned(); ++row) {
    diagonal_[row] = shifted_diagonal_[row] + factor_.shift() * masses_[row];
  }
  set_diagonal(mass_, masses_);
  set_diagonal(stiffness_, diagonal_);
}

void Core::set_diagonal(const parallel::Matrix& matrix, const CoreVector& diagonal) const {
  const parallel::Borrowed vector(input_, diagonal);
  GROUNDWIRE_PETSC(MatDiagonalSet(matrix.raw(), vector.raw(), INSERT_VALUES));
}

RankOneChange Core::apply(const RankOneChange& change, int origin) {
  std::vector<PetscInt> rows;
  std::vector<double> z;
  for (const RankOneChange::Entry& entry : change.entries) {
    rows.push_back(global_rows_[entry.node]);
    z.push_back(entry.value);
  }
  comm_.broadcast_range(rows, origin);
  comm_.broadcast_range(z, origin);
  const double scale = comm_.broadcast(change.scale, origin);

  PetscInt first = 0;
  PetscInt end = 0;
  GROUNDWIRE_PETSC(MatGetOwnershipRange(stiffness_.raw(), &first, &end));
  std::vector<double> values(z.size());
  RankOneChange mine{scale, {}};
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows[i] < first || rows[i] >= end) continue;
    std::ranges::transform(z, values.begin(), [&](double other) { return scale * z[i] * other; });
    shifted_diagonal_[rows[i] - first] += values[i];
    mine.entries.push_back({static_cast<LocalIndex>(rows[i] - first), z[i]});
    GROUNDWIRE_PETSC(MatSetValues(stiffness_.raw(), 1, &rows[i], static_cast<PetscInt>(rows.size()),
                                  rows.data(), values.data(), ADD_VALUES));
  }
  parallel::finish_assembly(stiffness_);
  load_masses();
  return mine;
}

parallel::Matrix Core::shifted_matrix(double theta) const {
  parallel::Matrix matrix;
  GROUNDWIRE_PETSC(MatDuplicate(stiffness_.raw(), MAT_COPY_VALUES, matrix.out()));
  CoreVector diagonal = diagonal_;
  for (LocalIndex row = 0; row < owned(); ++row) diagonal[row] -= theta * masses_[row];
  set_diagonal(matrix, diagonal);
  return matrix;
}

CoreVector Core::residual(const CoreVector& vector, double theta) const {
  CoreVector result = halo_.sum_at_owners(factor_.multiply_core(with_ghosts(vector)));
  const double unshifted = theta - factor_.shift();
  for (LocalIndex row = 0; row < owned(); ++row) {
    result[row] -= unshifted * masses_[row] * vector[row];
  }
  return result;
}

void Core::multiply(const CoreVector& vector, CoreVector& product) const {
  const parallel::Borrowed input(input_, vector);
  const parallel::Borrowed output(output_, product);
  GROUNDWIRE_PETSC(MatMult(stiffness_.raw(), input.raw(), output.raw()));
}

double Core::dot(const CoreVector& left, const CoreVector& right) const {
  return comm_.sum(std::transform_reduce(left.begin(), left.end(), right.begin(), 0.0));
}

double Core::mass_of(const CoreVector& vector) const {
  return comm_.sum(
      std::transform_reduce(vector.begin(), vector.end(), masses_.begin(), 0.0, std::plus<>(),
                            [](double value, double mass) { return mass * value * value; }));
}

std::vector<double> Core::with_ghosts(CoreVector vector) const {
  halo_.copy_to_ghosts(vector);
  return vector;
}

}  // namespace groundwire::spectral
