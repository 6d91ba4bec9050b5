// Brackets where nodes have masses. λ is then at least σ if Ax ≥ σMx, and at most σ if Ax ≤ σMx. At
// a node whose mass is 0 or tiny, any error in x breaks one of these, however little it matters
// to λ. So the solver keeps a positive vector y with Ay > 0 in every row, the *margin*. A small
// multiple δ of it makes up for all errors: x + δy shows the lower bound and x − δy the upper one.
// That widens the bracket by δ·max(y/x) of λ, whatever the masses are.
#include <cmath>
#include <limits>

#include "linalg/directed/perron.hpp"
#include "parallel/phase.hpp"

namespace groundwire::linalg {

// A block without ground has λ = 0 for any masses, and may have none; it gets the masses 1.
void PerronSolver::weigh(const Values& ground) {
  const Range grounds = blocks_.range_of(0, [&](LocalIndex at) { return ground[at]; });
  Values totals(blocks_.size());
  Values rows(blocks_.size());
  for (LocalIndex at = 0; at < pattern().owned; ++at) {
    const LocalIndex block = blocks_.of(at);
    masses_[at] = grounds.most[block] > 0 ? pattern().mass(at) : 1;
    totals[block] += masses_[at];
    ++rows[block];
  }
  mean_masses_ = blocks_.sum(totals);
  rows = blocks_.sum(rows);
  for (LocalIndex block = 0; block < blocks_.size(); ++block)
    mean_masses_[block] = mean_masses_[block] > 0 ? mean_masses_[block] / rows[block] : 1;
  if (comm().all(std::ranges::equal(ground, margin_.ground, std::greater_equal<>()))) return;
  margin_.is_current = margin_.is_sound = false;
}

Values PerronSolver::times_masses(Values vector, double part_of_mean) const {
  for (LocalIndex at = 0; has_masses_ && at < pattern().owned; ++at)
    vector[at] *= masses_[at] + part_of_mean * mean_masses_[blocks_.of(at)];
  return vector;
}

// The margin has the shape that the right vector had, and a move can make a deep dent in that.
bool PerronSolver::is_margin_stale(const Selection& selected) const {
  constexpr double kMostChange = 30;
  const Range change =
      blocks_.range_of(0, [&](LocalIndex at) { return vectors_[0][at] / margin_.right[at]; });
  bool is_stale = false;
  for (LocalIndex block = 0; block < blocks_.size(); ++block)
    is_stale =
        is_stale || (selected[block] && change.most[block] > kMostChange * change.least[block]);
  return comm().any(is_stale);
}

// The margin's product is in proportion to the residuals that SLEPc leaves.
void PerronSolver::renew_margin() {
  constexpr double kMostSpread = 1e-3;
  const parallel::LoggedPhase phase("GwMargin");
  const Selection all(blocks_.size(), true);
  remove_shift();
  Values load = times_sizes(vectors_[0]);
  std::ranges::copy(condense(Side::right, load, all), load.begin() + pattern().eliminated);
  bool has_large_block = false;
  for (LocalIndex block = 0; block < blocks_.size(); ++block)
    has_large_block = has_large_block || suits_slepc(block);
  ProvenProduct proof{{}, {}, {}, kInfinity};
  if (comm().any(has_large_block)) proof = solve(Side::right, load, all, CoreMethod::iteration);
  if (proof.spread > kMostSpread) proof = solve(Side::right, load, all, CoreMethod::elimination);
  const bool is_sound = proof.spread <= kMostSpread;
  margin_ = {std::move(proof), ground_, vectors_[0], /*is_current=*/true, is_sound};
}

// The ground has only risen since the margin was made.
double PerronSolver::margin_product(LocalIndex at) const {
  return margin_.proof.product[at] + (ground_[at] - margin_.ground[at]) * margin_.proof.vector[at];
}

ProvenProduct PerronSolver::with_margin(ProvenProduct proof, Bound bound, const Values& shortfalls,
                                        double most_part) const {
  constexpr double kRounding = 4 * std::numeric_limits<double>::epsilon();
  // The product is to keep its sign after the errors of adding the margin.
  constexpr double kSurplus = 1.01;
  if (!margin_.is_sound) return proof;
  const ProvenProduct& margin = margin_.proof;
  // One pass finds both the largest y/x, as the negated lower end, and the largest multiple needed.
  const Range found = blocks_.range_of(0, [&](LocalIndex at) {
    return Interval{proof.vector[at] > 0 ? -margin.vector[at] / proof.vector[at] : -kInfinity,
                    shortfalls[at] / margin_product(at)};
  });
  double largest_part = 0;
  for (LocalIndex at = 0; at < pattern().owned; ++at) {
    const LocalIndex block = blocks_.of(at);
    const double multiple = kSurplus * found.most[block];
    const double part = multiple * -found.least[block];
    if (!(multiple > 0 && part <= most_part)) continue;
    largest_part = std::max(largest_part, part);
    const double product = multiple * margin_product(at);
    proof.error[at] += multiple * margin.error[at] + (margin.spread + kRounding) * product +
                       kRounding * std::abs(proof.product[at]);
    proof.product[at] += bound == Bound::lower ? product : -product;
    proof.vector[at] += (bound == Bound::lower ? multiple : -multiple) * margin.vector[at];
  }
  largest_part = comm().max(largest_part);
  proof.spread = (proof.spread + largest_part * margin.spread) / (1 - largest_part) + kRounding;
  return proof;
}

// The product is to show that bound for each block. With infinite ones, only the rows with next to
// no mass are mended.
ProvenProduct PerronSolver::mended(ProvenProduct proof, Bound bound, const Values& aims,
                                   double epsilon) const {
  constexpr double kNegligibleMass = 1e-30;
  if (!has_masses_) return proof;
  Values shortfalls(pattern().owned);
  for (LocalIndex at = 0; at < pattern().owned; ++at) {
    const LocalIndex block = blocks_.of(at);
    const bool is_light = mass(at) < kNegligibleMass * mean_masses_[block];
    const double aim = is_light ? 0 : aims[block] * mass(at) * proof.vector[at];
    shortfalls[at] = proof.error[at] + (bound == Bound::lower ? 1 : -1) * (aim - proof.product[at]);
  }
  return with_margin(std::move(proof), bound, shortfalls, std::min(epsilon, kMostMarginPart));
}

// What λ is to the tolerances without masses: residuals of ε times this widen the bracket by ε.
double PerronSolver::size_by_margin(const Values& sizes, const Selection& selected) const {
  if (!margin_.is_sound) return 0;
  double multiple = 0;
  double ratio = 0;
  for (LocalIndex at = 0; at < pattern().owned; ++at) {
    if (!selected[blocks_.of(at)]) continue;
    ratio = std::max(ratio, margin_.proof.vector[at] / vectors_[0][at]);
    if (at >= pattern().eliminated)
      multiple = std::max(multiple, sizes[at - pattern().eliminated] / margin_product(at));
  }
  return 1 / (comm().max(multiple) * comm().max(ratio));
}

// Ends a solve of (A − σ)z = Mx, whose solution on the core meets `met` in place of the load.
void PerronSolver::estimate_with_margin(const Values& load, Values core, const RowSums& met,
                                        const Selection& selected) {
  place_core(std::move(core));
  factor_.substitute_backwards(Side::right, work_);
  const LocalIndex owned = pattern().owned;
  const LocalIndex first = pattern().eliminated;
  ProvenProduct step{Values(work_.begin(), work_.begin() + owned), Values(owned), Values(owned)};
  Values deficits(owned);
  Values excesses(owned);
  for (LocalIndex at = 0; at < owned; ++at) {
    step.product[at] = mass(at) * (shifts_[blocks_.of(at)] * step.vector[at] + vectors_[0][at]);
    if (at < first) continue;
    const double miss = met.value[at - first] - load[at - first];
    step.product[at] += miss;
    deficits[at] = met.error[at - first] - miss;
    excesses[at] = met.error[at - first] + miss;
  }
  const ProvenProduct above = with_margin(step, Bound::lower, deficits, kMostMarginPart);
  const ProvenProduct below = with_margin(std::move(step), Bound::upper, excesses, kMostMarginPart);
  const Range bracket = blocks_.range_of(0, [&](LocalIndex at) {
    return Interval{quotients(at, above.vector[at], above.product[at]).least,
                    quotients(at, below.vector[at], below.product[at]).most};
  });
  const std::vector<Outcome> outcomes = narrow_estimates(
      blocks_.range_of(0, [&](LocalIndex at) { return work_[at]; }), bracket, selected);
  for (LocalIndex at = 0; at < owned; ++at) {
    const auto [scale, has_raised_lower, has_cut_upper] = outcomes[blocks_.of(at)];
    if (has_raised_lower) {
      witness_.vector[at] = above.vector[at] * scale;
      witness_.quotients[at] = above.product[at] / above.vector[at];
    }
    if (has_cut_upper) subsolution_[at] = below.vector[at] * scale;
    if (scale > 0) vectors_[0][at] = std::max(work_[at] * scale, kLeastEntry);
  }
}

}  // namespace groundwire::linalg
