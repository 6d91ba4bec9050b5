#include "linalg/schur/core.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "linalg/schur/partial_expansion.hpp"
#include "linalg/sparse_matrix.hpp"
#include "parallel/phase.hpp"

namespace groundwire::linalg {
namespace {

constexpr const char* kCoreOfMatrix = "groundwire_core";

PetscErrorCode multiply_by_core(Mat matrix, Vec input, Vec output) {
  return on_arrays(input, output, [&](const double* vector, double* product) {
    PetscObject container = nullptr;
    void* pointer = nullptr;
    GROUNDWIRE_PETSC(
        PetscObjectQuery(reinterpret_cast<PetscObject>(matrix), kCoreOfMatrix, &container));
    GROUNDWIRE_PETSC(
        PetscContainerGetPointer(reinterpret_cast<PetscContainer>(container), &pointer));
    const Core& core = *static_cast<const Core*>(pointer);
    core.multiply({vector, core.owned()}, {product, core.owned()});
  });
}

void lend_product(Core& core) {
  parallel::Handle<PetscContainer, PetscContainerDestroy> container;
  Mat matrix = core.stiffness_matrix();
  GROUNDWIRE_PETSC(PetscContainerCreate(PETSC_COMM_SELF, container.out()));
  GROUNDWIRE_PETSC(PetscContainerSetPointer(container.raw(), &core));
  GROUNDWIRE_PETSC(PetscObjectCompose(reinterpret_cast<PetscObject>(matrix), kCoreOfMatrix,
                                      reinterpret_cast<PetscObject>(container.raw())));
  GROUNDWIRE_PETSC(
      MatSetOperation(matrix, MATOP_MULT, reinterpret_cast<void (*)()>(multiply_by_core)));
}

}  // namespace

Core::Core(Elimination& elimination)
    : elimination_(elimination),
      comm_(elimination.analysis().comm()),
      halo_(elimination.analysis().halo()),
      factor_(elimination.factor()),
      size_(narrow<PetscInt>(elimination.analysis().core_size())),
      first_row_(comm_.sum_before(owned())),
      stiffness_(elimination),
      input_(parallel::empty_vector(comm_, owned())),
      output_(parallel::empty_vector(comm_, owned())) {
  has_light_nodes_ = comm_.any(
      std::ranges::any_of(factor_.pattern().masses, [](double mass) { return mass < 1; }));
  lend_product(*this);
  std::vector<PetscInt> one_per_row(owned() + 1);
  std::vector<PetscInt> columns(owned());
  std::iota(one_per_row.begin(), one_per_row.end(), 0);
  std::iota(columns.begin(), columns.end(), first_row_);
  mass_ = symmetric_pattern(comm_, one_per_row, columns);
  multiply_as_diagonal(mass_);
  assemble();
}

void Core::assemble() {
  shifted_diagonal_ = stiffness_.assemble();
  ground_ = halo_.sum_at_owners(factor_.core_ground());
  add_scaled(shifted_diagonal_, 1, ground_);
  leaders_ = elimination_.leaders();
  if (!leaders_.empty()) stiffness_.decouple(leaders_, ground_);
  assemble_masses();
}

// Any other row's diagonal over its mass bounds the lowest eigenvalue. A leader's own diagonal
// suits a preconditioner that was made before it led, but need not be positive.
void Core::lift_leaders(Values& diagonal) {
  constexpr double kDistance = 100;
  const Values others = masked(diagonal, kInfinity);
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
    row_sums_[row] = diagonal[row] = std::max(diagonal[row], least);
    masses_[row] = std::min(masses_[row], diagonal[row] / (kDistance * bound));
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
  Values diagonal(owned());
  row_sums_.resize(owned());
  const double shift = factor_.shift();
  for (std::size_t row = 0; row < diagonal.size(); ++row) {
    diagonal[row] = shifted_diagonal_[row] + shift * masses_[row];
    row_sums_[row] = ground_[row] + shift * masses_[row];
  }
  if (!leaders_.empty()) lift_leaders(diagonal);
  std::ranges::copy(masses_, WritableRows(Blocks(comm_, mass_.raw()).own).entries);
  stiffness_.publish(std::move(diagonal));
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
    stiffness_.decouple({change.entries.front().node}, ground_);
  } else {
    RankOneChange coupled = change;
    std::erase_if(coupled.entries,
                  [&](const auto& entry) { return leaders_.contains(entry.node); });
    stiffness_.apply(coupled);
    double sum = 0;
    for (const RankOneChange::Entry& entry : coupled.entries) sum += entry.value;
    for (const auto& [row, z] : coupled.entries) {
      if (own_row(row) == kNoIndex) continue;
      mine.entries.push_back({own_row(row), z});
      shifted_diagonal_[own_row(row)] += change.scale * z * z;
      ground_[own_row(row)] += change.scale * z * sum;
    }
  }
  assemble_masses();
  return mine;
}

Values Core::residual(std::span<const double> vector, double theta) const {
  const CoreMatrix::Flows flows = stiffness_.flows(vector, /*accepts_any_multiple=*/false);
  Values result(owned());
  const double unshifted = theta - factor_.shift();
  if (unshifted == 0) {
    for (std::size_t row = 0; row < result.size(); ++row)
      result[row] = flows[row] + ground_[row] * vector[row];
  } else {
    for (std::size_t row = 0; row < result.size(); ++row)
      result[row] = flows[row] + (ground_[row] - unshifted * masses_[row]) * vector[row];
  }
  return masked(std::move(result));
}

void Core::multiply(std::span<const double> vector, std::span<double> product) const {
  const CoreMatrix::Flows flows = stiffness_.flows(vector, /*accepts_any_multiple=*/true);
  for (std::size_t row = 0; row < row_sums_.size(); ++row)
    product[row] = flows[row] + row_sums_[row] * vector[row];
}

double Core::mass_of(const Values& vector) const {
  return comm_.sum(
      std::transform_reduce(vector.begin(), vector.end(), masses_.begin(), 0.0, std::plus<>(),
                            [](double value, double mass) { return mass * value * value; }));
}

// `extend(vector with ghosts, λ, mean square)` gives this rank's sums over the nodes.
template <class Extend>
Estimate Core::estimate(const Values& vector, const Values& residual, const Extend& extend) {
  std::array<double, 3> on_core{};
  auto& [energy, core_norm_squared, all_masses] = on_core;
  for (std::size_t row = 0; row < vector.size(); ++row) {
    energy += vector[row] * residual[row];
    core_norm_squared += masses_[row] * vector[row] * vector[row];
    all_masses += masses_[row];
  }
  comm_.sum_each(on_core);
  const double core_quotient = shift() + energy / core_norm_squared;
  const double lambda = std::min(core_quotient, ceiling());
  const ExpandedForms forms = extend(with_ghosts(vector), lambda, core_norm_squared / all_masses);
  std::array sums = {forms.softness, forms.norm_squared};
  comm_.sum_each(sums);
  const auto [softness, norm_squared] = sums;
  const double rise_energy = softness * (lambda - shift()) * (lambda - shift());
  return {core_quotient, shift() + (energy + rise_energy) / norm_squared, softness / norm_squared};
}

Estimate Core::expand(const Values& vector, const Values& residual, std::span<double> by_node) {
  const parallel::LoggedPhase phase("GwExpand");
  return estimate(vector, residual, [&](const Values& core, double lambda, double /*mean_square*/) {
    return factor_.expand(core, lambda, by_node);
  });
}

// A relative loss of the norm raises only the part of the quotient that lies above the shift.
Estimate Core::expand(const Values& vector, const Values& residual, PartialExpansion& part,
                      double loss) {
  const parallel::LoggedPhase phase("GwExpandPart");
  return estimate(vector, residual, [&](const Values& core, double lambda, double mean_square) {
    return part.expand(core, lambda, loss * lambda / std::abs(lambda - shift()), mean_square);
  });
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
