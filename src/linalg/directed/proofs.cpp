// The proofs of PerronSolver's brackets. For any x > 0, a block's eigenvalue lies between the least
// and the largest (Ax)ᵢ/(Mx)ᵢ. It does not matter how x was found: only its product has to be
// right, rounding errors included. docs/developers/proofs.md has the arguments.
#include <cmath>
#include <limits>

#include "linalg/directed/perron.hpp"
#include "parallel/phase.hpp"

namespace groundwire::linalg {
namespace {

constexpr double kUlp = std::numeric_limits<double>::epsilon();
// A result that underflows is wrong by at most the first. The second covers a whole sum of such.
constexpr double kUnderflow = std::numeric_limits<double>::denorm_min();
constexpr double kUnderflows = std::numeric_limits<double>::min();
// Up to here, twice the first-order bound on an error covers the higher orders.
constexpr double kMostSpread = 0.1;
// A solve needs a positive load, so each mass gets this part of the mean on top.
constexpr double kTraceOfMass = 1e-50;

}  // namespace

// Adds up the ranks' parts, whose last rows are the core's, and makes their errors absolute.
RowSums PerronSolver::complete(RowSums parts) const {
  const std::size_t first = parts.value.size() - pattern().core_size();
  for (Values* values : {&parts.value, &parts.error}) {
    const Values sums = analysis_.halo().sum_at_owners(std::span(*values).subspan(first));
    values->resize(first);
    values->insert(values->end(), sums.begin(), sums.end());
  }
  for (std::size_t row = 0; row < sharers_.size(); ++row) parts.error[first + row] *= sharers_[row];
  for (double& error : parts.error) error = kUlp * error + kUnderflows;
  return parts;
}

RowSums PerronSolver::multiply_core(Side side, Values core) const {
  analysis_.halo().copy_to_ghosts(core);
  return complete(factor_.multiply_core(side, core));
}

// The parts of their load that the core's rows meet.
PerronSolver::Range PerronSolver::range_of_misses(const RowSums& met, const Values& load) const {
  return blocks_.range_of(pattern().eliminated, [&](LocalIndex position) {
    const LocalIndex row = position - pattern().eliminated;
    return Interval{(met.value[row] - met.error[row]) / load[row],
                    (met.value[row] + met.error[row]) / load[row]};
  });
}

ProvenProduct PerronSolver::multiply(Side side, const Values& vector) const {
  Values whole = with_ghosts(vector);
  RowSums sums = complete(factor_.multiply(side, ground_, whole));
  return {std::move(whole), std::move(sums.value), std::move(sums.error)};
}

void PerronSolver::remove_shift() {
  Values products = ground_;
  products.resize(pattern().size());
  factor_.eliminate(Values(pattern().size(), 1), std::move(products));
  is_factored_ = false;
}

// Follows remove_shift. The elimination and the solve then only add, multiply and divide positive
// numbers. So each entry of the solution has a small relative error, however small λ is.
ProvenProduct PerronSolver::solve(Side side, const Values& load, const Selection& selected,
                                  CoreMethod method) {
  const Values core_load = condense(side, load, selected);
  const Values& scale = has_masses_ ? vectors_[static_cast<int>(side)] : load;
  auto [core, core_roundings] = core_.solve(
      side, core_load, core_load, core_of(scale, Selection(blocks_.size(), true)), method);
  const double roundings = comm().sum(factor_.roundings()) + core_roundings.value_or(0);
  // If the core's solution meets its load within a factor, it is right within that factor.
  Range miss{Values(blocks_.size(), 1), Values(blocks_.size(), 1)};
  if (!core_roundings) miss = range_of_misses(multiply_core(side, core), core_load);
  expand(side, std::move(core));

  const Range loads = blocks_.range_of(0, [&](LocalIndex at) { return load[at]; });
  const Range grounds = blocks_.range_of(0, [&](LocalIndex at) { return ground_[at]; });
  const Range size = blocks_.range_of(0, [&](LocalIndex at) { return work_[at]; });
  double spread = 0;
  for (LocalIndex block = 0; block < blocks_.size(); ++block) {
    if (!selected[block]) continue;
    const double diagonal = degrees_.most[block] + grounds.most[block];
    const double underflow =
        (1 + diagonal) * (1 + size.most[block]) / loads.least[block] * roundings * kUnderflow;
    const double error =
        roundings * kUlp + underflow + std::max({0.0, 1 - miss.least[block], miss.most[block] - 1});
    const bool is_sound =
        loads.least[block] > 0 && size.least[block] > 0 && error < kMostSpread / 2;
    spread = std::max(spread, 2 * error);
    if (!is_sound) spread = kInfinity;
  }
  ProvenProduct proof{work_, load, load, comm().max(spread)};
  for (LocalIndex at = 0; at < pattern().owned; ++at) {
    proof.vector[at] /= size.most[blocks_.of(at)];
    proof.product[at] /= size.most[blocks_.of(at)];
    proof.error[at] = kUlp * proof.product[at] + kUnderflows;
  }
  return proof;
}

// Narrows the proven brackets to what the quotients show, and returns that.
PerronSolver::Range PerronSolver::tighten(const ProvenProduct& proof, const Selection& selected) {
  Range range = blocks_.range_of(0, [&](LocalIndex at) {
    return quotients(at, proof.vector[at], proof.product[at], proof.error[at]);
  });
  if (proof.spread > kMostSpread) return range;
  const double margin = 1 + 2 * proof.spread + 4 * kUlp;
  for (LocalIndex block = 0; block < blocks_.size(); ++block) {
    if (!selected[block]) continue;
    proven_.least[block] = std::max(proven_.least[block], range.least[block] / margin - kUnderflow);
    proven_.most[block] = std::min(proven_.most[block], range.most[block] * margin + kUnderflow);
  }
  return range;
}

// Makes a proof's vector the witness, so that the iteration's rounding errors do not pile up.
void PerronSolver::adopt(const ProvenProduct& proof, const Range& range,
                         const Selection& selected) {
  for (LocalIndex block = 0; block < blocks_.size(); ++block) {
    if (selected[block]) estimated_.least[block] = std::max(0.0, range.least[block]);
  }
  for (LocalIndex at = 0; at < pattern().owned; ++at) {
    if (!selected[blocks_.of(at)]) continue;
    witness_.vector[at] = proof.vector[at];
    witness_.quotients[at] = proof.product[at] / proof.vector[at];
  }
}

// Proves as much of the estimated brackets as it can. Whether further rounds may prove the rest.
bool PerronSolver::prove(double epsilon, double ceiling) {
  const parallel::LoggedPhase phase("GwProve");
  Selection selected(blocks_.size(), true);
  tighten(mended(multiply(Side::right, subsolution_), Bound::upper, estimated_.most, epsilon),
          selected);
  ProvenProduct proof =
      mended(multiply(Side::right, witness_.vector), Bound::lower, estimated_.least, epsilon);
  Range range = tighten(proof, selected);
  for (LocalIndex block = 0; block < blocks_.size(); ++block)
    selected[block] = range.least[block] > estimated_.least[block] * (1 - epsilon / 100);
  adopt(proof, range, selected);
  if (proven_root(epsilon, ceiling)) return true;

  const Root root = lowest(estimated_);
  for (LocalIndex block = 0; block < blocks_.size(); ++block) {
    selected[block] =
        proven_.least[block] < std::min(ceiling, root.upper) || blocks_.name(block) == root.block;
  }
  has_masses_ ? renew_margin() : remove_shift();
  proof = solve(Side::right, times_masses(subsolution_, kTraceOfMass), selected);
  tighten(mended(std::move(proof), Bound::upper, Values(blocks_.size(), kInfinity), epsilon),
          selected);
  proof = solve(Side::right, times_masses(witness_.vector, kTraceOfMass), selected);
  range = tighten(proof, selected);
  if (proof.spread > epsilon) return proven_root(epsilon, ceiling).has_value();
  adopt(proof, range, selected);
  estimated_.most = proven_.most;
  return true;
}

ProvenProduct PerronSolver::prove_product(Side side, std::int64_t block, Evidence evidence) {
  const Values& vector = vectors_[static_cast<int>(side)];
  if (evidence == Evidence::solve) remove_shift();
  ProvenProduct proof = evidence == Evidence::product
                            ? multiply(side, vector)
                            : solve(side, times_masses(vector, kTraceOfMass), only(block));
  for (Values* values : {&proof.vector, &proof.product, &proof.error})
    *values = in_node_order(*values, block);
  return proof;
}

}  // namespace groundwire::linalg
