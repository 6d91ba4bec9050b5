// For x > 0 and y = (A − σ)⁻¹x, a block's eigenvalue lies between the least and the largest
// σ + xᵢ/yᵢ (Collatz and Wielandt). All rests on that, and the rest only finds a good x.
//
// A large block's x comes from SLEPc on the core. The eliminated nodes' masses are lumped there as
// the present x has them, which is exact once x is the eigenvector. Small blocks, and those on
// which SLEPc fails, take Noda's iteration (1971): inverse iteration, each with its lower bound as
// its shift. That always converges, and serves any number of blocks at once.
#include "linalg/directed/perron.hpp"

#include <cmath>
#include <limits>

#include "parallel/phase.hpp"

namespace groundwire::linalg {
namespace {

constexpr double kUnbounded = std::numeric_limits<double>::infinity();
constexpr double kLeastEntry = 1e-290;
constexpr int kMostSlepcRounds = 8;
constexpr int kMostRounds = 300;
constexpr int kMostMisses = 8;

std::vector<std::int64_t> by_position(const FactorPattern& pattern,
                                      const std::vector<std::int64_t>& by_node) {
  std::vector<std::int64_t> values(pattern.owned);
  for (LocalIndex position = 0; position < pattern.owned; ++position)
    values[position] = by_node[pattern.node_at[position]];
  return values;
}

}  // namespace

PerronSolver::PerronSolver(const parallel::Comm& comm, DirectedDomain domain,
                           const std::optional<Depth>& depth, const Settings& settings,
                           std::function<void()> pulse)
    : settings_(settings),
      pulse_(std::move(pulse)),
      analysis_(comm, std::move(domain.symmetrised), {}, depth, settings.tuning),
      factor_(pattern(), domain.arcs),
      core_(analysis_, factor_, settings),
      blocks_(comm, by_position(pattern(), domain.blocks)),
      ground_(pattern().owned),
      vectors_{Values(pattern().owned, 1), Values(pattern().owned, 1)},
      witness_(vectors_[0]),
      base_ground_(ground_),
      base_witness_(witness_),
      base_lower_(blocks_.size()),
      core_rows_(blocks_.size()),
      lower_(blocks_.size()),
      upper_(blocks_.size()),
      shifts_(blocks_.size()) {
  for (LocalIndex position = pattern().eliminated; position < pattern().owned; ++position)
    ++core_rows_[blocks_.of(position)];
  core_rows_ = blocks_.sum(core_rows_);
}

// Of `value(position)` from the first position on, by block. A NaN spoils both ends.
template <class Value>
PerronSolver::Range PerronSolver::range_of(LocalIndex first, const Value& value) const {
  Range range{Values(blocks_.size(), kUnbounded), Values(blocks_.size(), -kUnbounded)};
  for (LocalIndex position = first; position < pattern().owned; ++position) {
    const double entry = value(position);
    const LocalIndex block = blocks_.of(position);
    if (std::isnan(entry)) {
      range.least[block] = -kUnbounded;
      range.most[block] = kUnbounded;
    } else {
      range.least[block] = std::min(range.least[block], entry);
      range.most[block] = std::max(range.most[block], entry);
    }
  }
  return {blocks_.least(range.least), blocks_.most(range.most)};
}

PerronSolver::Selection PerronSolver::only(std::int64_t block) const {
  Selection selected(blocks_.size());
  if (const LocalIndex place = blocks_.find(block); place != kNoIndex) selected[place] = true;
  return selected;
}

void PerronSolver::set_ground(const Values& by_node) {
  const auto ground = [&](LocalIndex position) { return by_node[pattern().node_at[position]]; };
  const Range change =
      range_of(0, [&](LocalIndex position) { return ground(position) - ground_[position]; });
  const Range above_base =
      range_of(0, [&](LocalIndex position) { return ground(position) - base_ground_[position]; });
  if (comm().all(std::ranges::all_of(change.least, [](double rise) { return rise >= 0; }))) {
    base_ground_ = ground_;
    base_witness_ = witness_;
    base_lower_ = lower_;
  }
  for (LocalIndex position = 0; position < pattern().owned; ++position)
    ground_[position] = ground(position);
  const Range sums = range_of(0, [&](LocalIndex position) { return ground_[position]; });
  Selection is_even(blocks_.size());
  for (LocalIndex block = 0; block < blocks_.size(); ++block) {
    if (change.least[block] < 0)
      lower_[block] = above_base.least[block] < 0 ? 0 : base_lower_[block];
    // A bound is to come from a vector of the present matrix.
    if (change.least[block] < 0 || change.most[block] > 0) upper_[block] = sums.most[block];
    lower_[block] = std::max(lower_[block], sums.least[block]);
    is_even[block] = sums.most[block] <= sums.least[block] * (1 + settings_.options.epsilon);
  }
  for (LocalIndex position = 0; position < pattern().owned; ++position) {
    const LocalIndex block = blocks_.of(position);
    if (is_even[block]) vectors_[0][position] = 1;
    if (change.least[block] < 0) witness_[position] = base_witness_[position];
    if (lower_[block] == sums.least[block]) witness_[position] = 1;
  }
  is_factored_ = false;
}

// To just below the lower bounds, so that the matrix is not singular to rounding.
// With a slack, SLEPc is content with a shift that is so much lower, as a part of the eigenvalue,
// or that is half of the way there.
void PerronSolver::shift(const Selection& selected, double epsilon, double slack) {
  const auto wanted = [&](LocalIndex block) { return lower_[block] * (1 - epsilon / 4); };
  bool is_worthwhile = !is_factored_;
  for (LocalIndex block = 0; block < blocks_.size(); ++block) {
    const double enough =
        std::max(slack * lower_[block], slack > 0 ? (upper_[block] - shifts_[block]) / 2 : 0);
    is_worthwhile = is_worthwhile || (selected[block] && wanted(block) - shifts_[block] > enough);
  }
  if (!comm().any(is_worthwhile)) return;
  const parallel::LoggedPhase phase("GwNumeric");
  for (LocalIndex block = 0; block < blocks_.size(); ++block) shifts_[block] = wanted(block);
  Values ground(pattern().size());
  for (LocalIndex position = 0; position < pattern().owned; ++position)
    ground[position] = ground_[position] - shifts_[blocks_.of(position)];
  Values of_core = core_of(witness_, Selection(blocks_.size(), true));
  analysis_.halo().copy_to_ghosts(of_core);
  Values witness(witness_.begin(), witness_.begin() + pattern().eliminated);
  witness.insert(witness.end(), of_core.begin(), of_core.end());
  Values products = factor_.multiply(std::move(ground), witness);
  factor_.eliminate(std::move(witness), std::move(products));
  is_factored_ = true;
}

Values PerronSolver::core_of(const Values& vector, const Selection& selected) const {
  Values core;
  for (LocalIndex position = pattern().eliminated; position < pattern().owned; ++position)
    core.push_back(selected[blocks_.of(position)] ? vector[position] : 0);
  return core;
}

// The first half of a solve with the side's vector on the right. Returns the core's right side.
Values PerronSolver::condense(Side side, const Selection& selected) {
  const parallel::LoggedPhase phase("GwCondense");
  work_ = vectors_[static_cast<int>(side)];
  work_.resize(pattern().size());
  factor_.substitute_forwards(side, work_);
  std::ranges::copy(analysis_.halo().sum_at_owners(std::span(work_).subspan(pattern().eliminated)),
                    work_.begin() + pattern().eliminated);
  return core_of(work_, selected);
}

// The second half, which leaves the solution in work_.
void PerronSolver::expand(Side side, Values core) {
  const parallel::LoggedPhase phase("GwExpand");
  analysis_.halo().copy_to_ghosts(core);
  std::ranges::copy(core, work_.begin() + pattern().eliminated);
  factor_.substitute_backwards(side, work_);
}

void PerronSolver::keep(Side side, const Values& vector, const Selection& selected) {
  Range range = range_of(0, [&](LocalIndex position) { return vector[position]; });
  for (LocalIndex block = 0; block < blocks_.size(); ++block) {
    const bool is_sound = selected[block] && range.least[block] >= 0 && range.most[block] > 0;
    range.most[block] = is_sound ? 1 / range.most[block] : 0;
  }
  Values& kept = vectors_[static_cast<int>(side)];
  for (LocalIndex position = 0; position < pattern().owned; ++position) {
    const double scale = range.most[blocks_.of(position)];
    if (scale > 0) kept[position] = std::max(vector[position] * scale, kLeastEntry);
  }
}

// Ends a solve from an approximate solution on the core. If that misses each row's load by a factor
// between a and b, the true solution is within the same factors everywhere, as the inverse is
// positive.
void PerronSolver::bound(const Values& load, Values core, bool is_exact,
                         const Selection& selected) {
  const LocalIndex first = pattern().eliminated;
  Values met = load;
  if (!is_exact) {
    analysis_.halo().copy_to_ghosts(core);
    met = analysis_.halo().sum_at_owners(factor_.multiply_core(core));
  }
  const Range miss =
      range_of(first, [&](LocalIndex at) { return met[at - first] / load[at - first]; });
  expand(Side::right, std::move(core));
  const Range ratio = range_of(0, [&](LocalIndex at) { return vectors_[0][at] / work_[at]; });
  keep(Side::right, work_, selected);
  // A vector that has been cut off is no witness.
  const Range kept = range_of(0, [&](LocalIndex at) { return vectors_[0][at]; });
  Selection has_risen(blocks_.size());
  for (LocalIndex block = 0; block < blocks_.size(); ++block) {
    if (!selected[block] || !(ratio.least[block] > 0)) continue;
    const double below = ratio.least[block] * std::min(1.0, miss.least[block]);
    const double above = ratio.most[block] * std::max(1.0, miss.most[block]);
    has_risen[block] = shifts_[block] + below > lower_[block] && kept.least[block] > kLeastEntry;
    if (has_risen[block]) lower_[block] = shifts_[block] + below;
    upper_[block] = std::min(upper_[block], shifts_[block] + above);
  }
  for (LocalIndex position = 0; position < pattern().owned; ++position) {
    if (has_risen[blocks_.of(position)]) witness_[position] = vectors_[0][position];
  }
}

void PerronSolver::iterate_inverse(Side side, const Selection& selected) {
  const Values load = condense(side, selected);
  auto [core, is_exact] = core_.solve(
      side, load, core_of(vectors_[static_cast<int>(side)], Selection(blocks_.size(), true)));
  is_last_solve_exact_ = is_exact;
  if (side == Side::right) return bound(load, std::move(core), is_exact, selected);
  expand(side, std::move(core));
  keep(side, work_, selected);
}

// A small core is eliminated whole, in fewer messages. So is one on which SLEPc keeps failing, as
// it does where λ is lost in the rounding of the diagonal.
bool PerronSolver::suits_slepc(LocalIndex block) const {
  return core_rows_[block] > 4 * static_cast<double>(settings_.tuning.most_lapack_rows) &&
         !(misses_ >= kMostMisses && is_last_solve_exact_);
}

// One solve of SLEPc's for one block. Returns the eigenvalue above the shift.
std::optional<PerronSolver::Rise> PerronSolver::accelerate(Side side, const Selection& selected,
                                                           double tolerance, int round) {
  // Later rounds are to get each entry right, the smaller ones too.
  const double floor = std::pow(1e-2, round * round + 1);
  constexpr double kNoise = 1e-14;
  Values& vector = vectors_[static_cast<int>(side)];
  Values start = core_of(vector, selected);
  DirectedCore::Request request{side,  condense(side, selected),
                                start, core_of(vectors_[side == Side::right ? 1 : 0], selected),
                                start, tolerance};
  for (std::size_t row = 0; row < start.size(); ++row) {
    if (start[row] == 0) continue;
    request.masses[row] /= start[row];
    request.scale[row] += floor;
    // With this scale the two vectors are alike, and no Ritz value lies below the eigenvalue.
    if (side == Side::left || round == 0) {
      request.scale[row] = std::sqrt(start[row] / (request.other[row] * request.masses[row]));
    }
    request.shift = shifts_[blocks_.of(pattern().eliminated + row)];
  }
  request.shift = comm().max(request.shift);
  std::optional<DirectedCore::Estimate> pair = core_.lowest_eigenpair(request);
  misses_ = std::max(0, misses_ + (pair && pair->has_converged ? -1 : 2));
  if (!pair) return std::nullopt;
  double noise = 0;
  for (std::size_t row = 0; row < start.size(); ++row) {
    if (start[row] > 0)
      noise = std::max(noise, kNoise * std::abs(pair->vector[row]) / request.scale[row]);
  }
  noise = comm().max(noise);
  for (std::size_t row = 0; row < start.size(); ++row)
    pair->vector[row] = std::max(std::abs(pair->vector[row]), noise * request.scale[row]);

  const parallel::LoggedPhase phase("GwExpand");
  analysis_.halo().copy_to_ghosts(pair->vector);
  std::ranges::copy(pair->vector, work_.begin() + pattern().eliminated);
  factor_.extend_eigenvector(side, std::abs(pair->lambda), vector, work_);
  keep(side, work_, selected);
  return Rise{std::abs(pair->lambda), pair->has_converged && pair->has_one_sign};
}

// Takes the largest open block, unless there are so many that it is quicker to take all at once.
bool PerronSolver::try_slepc(const Selection& open, double epsilon, std::vector<int>& rounds) {
  constexpr GlobalIndex kMostLargeBlocks = 8;
  // In units of ε·λ. The first round's masses are of the last matrix, so it need only come near.
  constexpr double kFirstResidual = 20;
  constexpr double kResidual = 0.25;
  parallel::Scored largest;
  GlobalIndex large = 0;
  for (LocalIndex block = 0; block < blocks_.size(); ++block) {
    if (!open[block] || rounds[block] >= kMostSlepcRounds || !suits_slepc(block)) continue;
    ++large;
    const parallel::Scored rival{core_rows_[block], blocks_.name(block), {comm().rank(), block}};
    if (rival.beats(largest)) largest = rival;
  }
  largest = parallel::argmax(comm(), largest);
  if (largest.address.index == kNoIndex ||
      (comm().max(large) > kMostLargeBlocks &&
       largest.score * kMostLargeBlocks < static_cast<double>(core_size())))
    return false;

  const LocalIndex block = blocks_.find(largest.key);
  const bool is_here = block != kNoIndex;
  const Selection selected = only(largest.key);
  const int round = comm().max(is_here ? rounds[block]++ : 0);
  if (estimate_ == 0) estimate_ = guess(selected);
  const double size = std::max(estimate_, comm().max(is_here ? lower_[block] : 0));
  const std::optional<Rise> rise = accelerate(
      Side::right, selected,
      epsilon * size * (round == 0 ? kFirstResidual : kResidual / (round * round)), round);
  if (!rise) {
    if (is_here) rounds[block] = kMostSlepcRounds;
    return false;
  }
  estimate_ = rise->value + comm().max(is_here ? shifts_[block] : 0);
  const Values load = condense(Side::right, selected);
  Values core = core_of(vectors_[0], selected);
  for (double& entry : core) entry /= rise->value;
  bound(load, std::move(core), /*is_exact=*/false, selected);
  return true;
}

// The mean ground, which is λ's order of size unless the left vector is far from even.
double PerronSolver::guess(const Selection& selected) const {
  std::array<double, 2> sums{};
  for (LocalIndex position = 0; position < pattern().owned; ++position) {
    if (selected[blocks_.of(position)]) sums = {sums[0] + ground_[position], sums[1] + 1};
  }
  comm().sum_each(sums);
  return sums[0] / sums[1];
}

PerronSolver::Root PerronSolver::lowest() const {
  parallel::Scored best;
  double lower = kUnbounded;
  for (LocalIndex block = 0; block < blocks_.size(); ++block) {
    lower = std::min(lower, lower_[block]);
    const parallel::Scored rival{-upper_[block], blocks_.name(block)};
    if (rival.beats(best)) best = rival;
  }
  best = parallel::argmax(comm(), best);
  return {comm().min(lower), -best.score, best.key};
}

std::optional<PerronSolver::Root> PerronSolver::find(double epsilon, double ceiling) {
  constexpr int kSlackRounds = 3;
  constexpr double kSlackInEpsilons = 50;
  std::vector<int> rounds(blocks_.size());
  misses_ = std::max(0, misses_ - 1);
  for (int round = 0; round < kMostRounds; ++round) {
    const Root root = lowest();
    const double enough = std::min(ceiling, root.upper) / (1 + epsilon);
    if (root.lower >= enough) return root;
    if (round > 0) pulse_();
    Selection open(blocks_.size());
    for (LocalIndex block = 0; block < blocks_.size(); ++block)
      open[block] = lower_[block] < enough;
    shift(open, epsilon, round < kSlackRounds ? kSlackInEpsilons * epsilon : epsilon);
    if (try_slepc(open, epsilon, rounds)) continue;
    // Where SLEPc has had all its rounds in vain, the next searches do without it.
    if (comm().any(std::ranges::count(rounds, kMostSlepcRounds) > 0)) misses_ = 4 * kMostMisses;
    shift(open, epsilon);
    iterate_inverse(Side::right, open);
  }
  return std::nullopt;
}

// Of the lᵢrᵢ, as parts of their sum.
double PerronSolver::change_of_products(const Values& old_left, LocalIndex block) const {
  const auto& [right, left] = vectors_;
  std::array<double, 2> sums{};
  for (LocalIndex position = 0; position < pattern().owned; ++position) {
    if (blocks_.of(position) != block) continue;
    sums = {sums[0] + right[position] * old_left[position],
            sums[1] + right[position] * left[position]};
  }
  comm().sum_each(sums);
  double change = 0;
  for (LocalIndex position = 0; position < pattern().owned; ++position) {
    if (blocks_.of(position) == block)
      change += right[position] * std::abs(old_left[position] * sums[1] - left[position] * sums[0]);
  }
  return comm().sum(change) / sums[0] / sums[1];
}

bool PerronSolver::find_left(const Root& root, double tolerance) {
  constexpr double kSlackInTolerances = 3;
  const Selection selected = only(root.block);
  const LocalIndex block = blocks_.find(root.block);
  bool uses_slepc = comm().any(block != kNoIndex && suits_slepc(block));
  const double width = std::max(root.upper / root.lower - 1, tolerance * tolerance);
  for (int round = 0; round < kMostRounds; ++round) {
    const Values before = vectors_[1];
    uses_slepc = uses_slepc && round < kMostSlepcRounds;
    shift(selected, width, uses_slepc ? kSlackInTolerances * tolerance : 0);
    std::optional<Rise> rise;
    if (uses_slepc) rise = accelerate(Side::left, selected, tolerance * root.upper, 0);
    uses_slepc = rise.has_value();
    if (!uses_slepc) iterate_inverse(Side::left, selected);
    double change = change_of_products(before, block);
    // SLEPc's vector is wrong only by what the masses were.
    if (rise) change *= std::min(1.0, rise->value / root.upper);
    if (change <= tolerance && (!rise || rise->has_converged)) return true;
    pulse_();
  }
  return false;
}

Values PerronSolver::vector(Side side, std::int64_t block) const {
  const LocalIndex place = blocks_.find(block);
  Values by_node(analysis_.owned_nodes());
  for (LocalIndex position = 0; position < pattern().owned; ++position) {
    if (blocks_.of(position) == place)
      by_node[pattern().node_at[position]] = vectors_[static_cast<int>(side)][position];
  }
  return by_node;
}

void PerronSolver::start_from(Side side, const Values& by_node) {
  const double largest = largest_entry(comm(), by_node);
  for (LocalIndex position = 0; position < pattern().owned; ++position) {
    if (const double entry = by_node[pattern().node_at[position]]; entry > 0)
      vectors_[static_cast<int>(side)][position] = entry / largest;
  }
}

}  // namespace groundwire::linalg
