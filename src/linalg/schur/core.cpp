#include "linalg/schur/core.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "linalg/sparse_matrix.hpp"
#include "parallel/phase.hpp"

namespace groundwire::linalg {
namespace {

parallel::Matrix make_matrix(const parallel::Comm& comm, std::span<const PetscInt> row_starts,
                             std::span<const PetscInt> columns) {
  parallel::Matrix matrix =
      matrix_from_rows(comm, static_cast<PetscInt>(row_starts.size() - 1), row_starts, columns);
  Mat raw = matrix.raw();
  GROUNDWIRE_PETSC(MatSetOption(raw, MAT_SYMMETRIC, PETSC_TRUE));
  GROUNDWIRE_PETSC(MatSetOption(raw, MAT_SYMMETRY_ETERNAL, PETSC_TRUE));
  return matrix;
}

}  // namespace

Core::Core(Elimination& elimination, const Tuning& tuning)
    : elimination_(elimination),
      comm_(elimination.analysis().comm()),
      halo_(elimination.analysis().halo()),
      factor_(elimination.factor()),
      size_(narrow<PetscInt>(elimination.analysis().core_size())),
      first_row_(comm_.sum_before(owned())),
      global_rows_(elimination.analysis().rows().begin(), elimination.analysis().rows().end()),
      input_(parallel::empty_vector(comm_, owned())),
      output_(parallel::empty_vector(comm_, owned())) {
  has_light_nodes_ = comm_.any(
      std::ranges::any_of(factor_.pattern().masses, [](double mass) { return mass < 1; }));
  create_matrices();
  prefetch_in_products(comm_, stiffness_, tuning.cached_entries);
  assemble();
}

// Sends `make(row at its owner, column, slot)` for both entries of each coupling.
template <class T, class Make>
std::vector<T> Core::send_entries(const Make& make) const {
  return parallel::exchange<T>(comm_, [&](const auto& send) {
    factor_.pattern().for_each_core_coupling(
        [&](LocalIndex first, LocalIndex second, LocalIndex slot) {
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
    row_starts_.push_back(narrow<PetscInt>(columns.size()));
  }
  in_rows = std::vector<Entry>();
  nonzeros_ = comm_.sum(std::ssize(columns));
  stiffness_ = make_matrix(comm_, row_starts_, columns);

  std::vector<PetscInt> one_per_row(owned() + 1);
  std::iota(one_per_row.begin(), one_per_row.end(), 0);
  mass_ = make_matrix(comm_, one_per_row, global_rows_);
  multiply_as_diagonal(mass_);
}

void Core::assemble() {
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
  leaders_ = elimination_.leaders();
  if (!leaders_.empty()) decouple(leaders_);
  assemble_masses();
}

void Core::decouple(const std::set<GlobalIndex>& rows) {
  std::vector<PetscInt> mine;
  std::ranges::copy_if(rows, std::back_inserter(mine),
                       [&](GlobalIndex row) { return own_row(row) != kNoIndex; });
  GROUNDWIRE_PETSC(MatZeroRowsColumns(stiffness_.raw(), static_cast<PetscInt>(mine.size()),
                                      mine.data(), 1, nullptr, nullptr));
}

// Any other row's diagonal over its mass bounds the lowest eigenvalue. A leader's own diagonal
// suits a preconditioner that was made before it led, but need not be positive.
void Core::lift_leaders() {
  constexpr double kDistance = 100;
  const Values others = masked(diagonal_, kInfinity);
  double least = kInfinity;
  double bound = kInfinity;
  for (LocalIndex row = 0; row < owned(); ++row) {
    least = std::min(least, others[row]);
    if (masses_[row] > 0) bound = std::min(bound, others[row] / masses_[row]);
  }
  least = std::ssize(leaders_) == size_ ? 1 : comm_.min(least);
  bound = comm_.min(bound);
  for (const GlobalIndex leader : leaders_) {
    const LocalIndex row = own_row(leader);
    if (row == kNoIndex) continue;
    diagonal_[row] = std::max(diagonal_[row], least);
    masses_[row] = std::min(masses_[row], diagonal_[row] / (kDistance * bound));
  }
}

Values Core::masked(Values vector, double value) const {
  for (const GlobalIndex leader : leaders_) {
    if (const LocalIndex row = own_row(leader); row != kNoIndex) vector[row] = value;
  }
  return vector;
}

// SLEPc needs M to be definite, but a user's mass may be 0. The core's masses may err on the heavy
// side: that only lowers its eigenvalue, which serves as a lower bound. The upper bound is the
// quotient of the expanded vector, with the true masses.
void Core::raise_least_masses() {
  constexpr double kLeastPart = 1e-9;
  if (!has_light_nodes_) return;
  const double mean =
      comm_.sum(std::reduce(masses_.begin(), masses_.end())) / static_cast<double>(size_);
  for (double& mass : masses_) mass = std::max(mass, kLeastPart * mean);
}

void Core::assemble_masses() {
  masses_ = factor_.has_masses() ? halo_.sum_at_owners(factor_.core_masses()) : Values(owned());
  raise_least_masses();
  diagonal_.resize(owned());
  for (LocalIndex row = 0; row < owned(); ++row) {
    diagonal_[row] = shifted_diagonal_[row] + factor_.shift() * masses_[row];
  }
  if (!leaders_.empty()) lift_leaders();
  set_diagonal(mass_, masses_);
  set_diagonal(stiffness_, diagonal_);
}

void Core::set_diagonal(const parallel::Matrix& matrix, const Values& diagonal) const {
  const parallel::Borrowed vector(input_, diagonal);
  GROUNDWIRE_PETSC(MatDiagonalSet(matrix.raw(), vector.raw(), INSERT_VALUES));
}

bool Core::move_window(double shift, double ceiling) {
  const bool is_new_shift = shift != factor_.shift();
  const parallel::LoggedPhase phase(is_new_shift ? "GwShift" : "GwLump");
  if (is_new_shift) elimination_.eliminate(shift);
  if (!comm_.all(factor_.lump(ceiling))) return false;
  is_new_shift ? assemble() : assemble_masses();
  return true;
}

RankOneChange Core::apply(const RankOneChange& change) {
  if (change.scale == -kInfinity) {
    assemble();
    return {};
  }
  RankOneChange mine{change.scale, {}};
  if (change.is_infinite()) {
    leaders_ = elimination_.leaders();
    decouple({change.entries.front().node});
  } else {
    RankOneChange coupled = change;
    std::erase_if(coupled.entries,
                  [&](const auto& entry) { return leaders_.contains(entry.node); });
    add_rank_one(stiffness_, coupled);
    for (const auto& [row, z] : coupled.entries) {
      if (own_row(row) == kNoIndex) continue;
      mine.entries.push_back({own_row(row), z});
      shifted_diagonal_[own_row(row)] += change.scale * z * z;
    }
  }
  assemble_masses();
  return mine;
}

parallel::Matrix Core::shifted_matrix(double theta) const {
  parallel::Matrix matrix;
  GROUNDWIRE_PETSC(MatDuplicate(stiffness_.raw(), MAT_COPY_VALUES, matrix.out()));
  Values diagonal = diagonal_;
  for (LocalIndex row = 0; row < owned(); ++row) diagonal[row] -= theta * masses_[row];
  set_diagonal(matrix, diagonal);
  return matrix;
}

Values Core::residual(std::span<const double> vector, double theta) const {
  Values result = halo_.sum_at_owners(
      factor_.multiply_core(with_ghosts(masked({vector.begin(), vector.end()}))));
  const double unshifted = theta - factor_.shift();
  for (LocalIndex row = 0; row < owned(); ++row) {
    result[row] -= unshifted * masses_[row] * vector[row];
  }
  return masked(std::move(result));
}

void Core::multiply(const Values& vector, Values& product) const {
  const parallel::Borrowed input(input_, vector);
  const parallel::Borrowed output(output_, product);
  GROUNDWIRE_PETSC(MatMult(stiffness_.raw(), input.raw(), output.raw()));
}

double Core::mass_of(const Values& vector) const {
  return comm_.sum(
      std::transform_reduce(vector.begin(), vector.end(), masses_.begin(), 0.0, std::plus<>(),
                            [](double value, double mass) { return mass * value * value; }));
}

Estimate Core::expand(const Values& vector, const Values& residual, std::span<double> by_node) {
  const parallel::LoggedPhase phase("GwExpand");
  const double energy = dot(comm_, vector, residual);
  const double core_quotient = shift() + energy / mass_of(vector);
  const double lambda = std::min(core_quotient, ceiling());
  const ExpandedForms forms = factor_.expand(with_ghosts(vector), lambda, by_node);
  std::array sums = {forms.softness, forms.norm_squared};
  comm_.sum_each(sums);
  const auto [softness, norm_squared] = sums;
  const double rise_energy = softness * (lambda - shift()) * (lambda - shift());
  return {core_quotient, shift() + (energy + rise_energy) / norm_squared, softness / norm_squared};
}

Values Core::restrict_to_core(std::span<const double> by_node) const {
  const FactorPattern& pattern = factor_.pattern();
  Values vector(owned());
  for (LocalIndex row = 0; row < owned(); ++row)
    vector[row] = by_node[pattern.node_at[pattern.eliminated + row]];
  return vector;
}

Values Core::with_ghosts(Values vector) const {
  halo_.copy_to_ghosts(vector);
  return vector;
}

}  // namespace groundwire::linalg
