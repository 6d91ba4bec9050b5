// For x > 0 and y = (A − σ)⁻¹x, a block's eigenvalue lies between the least and the largest
// σ + xᵢ/yᵢ (Collatz and Wielandt). This file finds a good x by that bracket, and proofs.cpp then
// proves the bracket with regard to rounding.
//
// A large block's x comes from SLEPc, in slepc_rounds.cpp. Small blocks, and those on which SLEPc
// fails, take Noda's iteration (1971): inverse iteration, each with its lower bound as its shift.
// That always converges, and serves any number of blocks at once. margin.cpp has what masses add.
#include "linalg/directed/perron.hpp"

#include <cmath>
#include <tuple>

#include "parallel/phase.hpp"

namespace groundwire::linalg {
namespace {

constexpr int kMostRounds = 300;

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
                           Preconditioning& preconditioning, std::function<void()> poll)
    : settings_(settings),
      poll_(std::move(poll)),
      analysis_(comm, std::move(domain.symmetrised), {}, depth, settings.tuning),
      factor_(pattern(), domain.arcs),
      core_(analysis_, factor_, settings, preconditioning),
      blocks_(comm, by_position(pattern(), domain.blocks)),
      has_masses_(domain.has_masses),
      ground_(pattern().owned),
      masses_(has_masses_ ? pattern().owned : 0),
      vectors_{Values(pattern().owned, 1), Values(pattern().owned, 1)},
      witness_{vectors_[0], ground_},
      subsolution_(vectors_[0]),
      own_part_(pattern().size()),
      sharers_(analysis_.halo().sum_at_owners(Values(pattern().core_size(), 1))),
      core_rows_(blocks_.size()),
      estimated_{core_rows_, core_rows_},
      proven_(estimated_),
      shifts_(blocks_.size()),
      base_{ground_, witness_, shifts_, shifts_} {
  for (LocalIndex position = pattern().eliminated; position < pattern().owned; ++position)
    ++core_rows_[blocks_.of(position)];
  core_rows_ = blocks_.sum(core_rows_);
  Values degrees = factor_.degrees();
  sum_at_owners(degrees);
  degrees_ = blocks_.range_of(0, [&](LocalIndex position) { return degrees[position]; });
}

Values PerronSolver::with_ghosts(const Values& vector) const {
  const Values ghosts = analysis_.halo().of_ghosts(vector.data() + pattern().eliminated);
  Values whole;
  whole.reserve(pattern().size());
  whole.assign(vector.begin(), vector.begin() + pattern().owned);
  whole.insert(whole.end(), ghosts.begin(), ghosts.end());
  return whole;
}

// Adds the ghosts' entries to their owners'.
void PerronSolver::sum_at_owners(Values& vector) const {
  std::ranges::copy(analysis_.halo().sum_at_owners(std::span(vector).subspan(pattern().eliminated)),
                    vector.begin() + pattern().eliminated);
}

PerronSolver::Selection PerronSolver::only(std::int64_t block) const {
  Selection selected(blocks_.size());
  if (const LocalIndex place = blocks_.find(block); place != kNoIndex) selected[place] = true;
  return selected;
}

void PerronSolver::set_ground(const Values& by_node) {
  Values ground(pattern().owned);
  for (LocalIndex position = 0; position < pattern().owned; ++position)
    ground[position] = by_node[pattern().node_at[position]];
  if (has_masses_) weigh(ground);
  const Range change = blocks_.range_of(0, [&](LocalIndex at) { return ground[at] - ground_[at]; });
  if (comm().all(std::ranges::all_of(change.least, [](double rise) { return rise >= 0; })))
    std::tie(base_.ground, base_.witness, base_.estimated, base_.proven) =
        std::tie(ground_, witness_, estimated_.least, proven_.least);
  const Range above_base =
      blocks_.range_of(0, [&](LocalIndex at) { return ground[at] - base_.ground[at]; });
  // The row sums are the quotients of the constant vector, and need no proof.
  const Range sums =
      blocks_.range_of(0, [&](LocalIndex at) { return quotients(at, 1, ground[at]); });
  for (LocalIndex block = 0; block < blocks_.size(); ++block) {
    if (change.least[block] < 0) {
      const bool holds = above_base.least[block] >= 0;
      estimated_.least[block] = holds ? base_.estimated[block] : 0;
      proven_.least[block] = holds ? base_.proven[block] : 0;
    }
    // An upper bound is to come from a vector of the present matrix.
    if (change.least[block] < 0 || change.most[block] > 0)
      estimated_.most[block] = proven_.most[block] = sums.most[block];
    for (Range* bracket : {&estimated_, &proven_})
      bracket->least[block] = std::max(bracket->least[block], sums.least[block]);
  }
  follow_ground(ground, change, sums);
  ground_ = std::move(ground);
  is_factored_ = false;
}

// Gives the witness and the right vector the new ground, once the brackets have it.
void PerronSolver::follow_ground(const Values& ground, const Range& change, const Range& sums) {
  const double evenness = 1 + settings_.options.epsilon;
  for (LocalIndex at = 0; at < pattern().owned; ++at) {
    const LocalIndex block = blocks_.of(at);
    if (proven_.most[block] == sums.most[block] && sums.most[block] <= sums.least[block] * evenness)
      vectors_[0][at] = 1;
    if (estimated_.least[block] == sums.least[block]) {
      witness_.vector[at] = 1;
      witness_.quotients[at] = ground[at];
    } else if (change.least[block] < 0) {
      witness_.vector[at] = base_.witness.vector[at];
      witness_.quotients[at] = base_.witness.quotients[at] + (ground[at] - base_.ground[at]);
    } else {
      witness_.quotients[at] += ground[at] - ground_[at];
    }
  }
}

// What shifts and tolerances are relative to. A block without ground has λ = 0, and its left vector
// is found by a shift below that.
double PerronSolver::size_of_lambda(LocalIndex block) const {
  constexpr double kPartOfDegree = 1e-9;
  return proven_.most[block] > 0 ? estimated_.least[block] : kPartOfDegree * degrees_.least[block];
}

// To just below the lower bounds, so that the matrix is not singular to rounding.
// With a slack, SLEPc is content with a shift that is so much lower, as a part of the eigenvalue,
// or that is half of the way there.
void PerronSolver::shift(const Selection& selected, double epsilon, double slack) {
  const auto& [lower, upper] = estimated_;
  Values wanted(blocks_.size());
  bool is_worthwhile = !is_factored_;
  for (LocalIndex block = 0; block < blocks_.size(); ++block) {
    if (std::isinf(lower[block])) continue;
    wanted[block] = lower[block] - size_of_lambda(block) * epsilon / 4;
    const double enough =
        std::max(slack * lower[block], slack > 0 ? (upper[block] - shifts_[block]) / 2 : 0);
    is_worthwhile = is_worthwhile || (selected[block] && wanted[block] - shifts_[block] > enough);
  }
  if (!comm().any(is_worthwhile)) return;
  const parallel::LoggedPhase phase("GwNumeric");
  shifts_ = std::move(wanted);
  Values products(pattern().size());
  for (LocalIndex at = 0; at < pattern().owned; ++at)
    products[at] =
        (witness_.quotients[at] - shifts_[blocks_.of(at)] * mass(at)) * witness_.vector[at];
  factor_.eliminate(with_ghosts(witness_.vector), std::move(products));
  is_factored_ = true;
}

Values PerronSolver::core_of(const Values& vector, const Selection& selected) const {
  Values core;
  for (LocalIndex position = pattern().eliminated; position < pattern().owned; ++position)
    core.push_back(selected[blocks_.of(position)] ? vector[position] : 0);
  return core;
}

// The first half of a solve. Returns the core's right side.
Values PerronSolver::condense(Side side, const Values& load, const Selection& selected) {
  const parallel::LoggedPhase phase("GwCondense");
  work_ = load;
  work_.resize(pattern().size());
  factor_.substitute_forwards(side, work_);
  sum_at_owners(work_);
  return core_of(work_, selected);
}

void PerronSolver::place_core(Values core) {
  analysis_.halo().copy_to_ghosts(core);
  std::ranges::copy(core, work_.begin() + pattern().eliminated);
}

// The second half, which leaves the solution in work_.
void PerronSolver::expand(Side side, Values core) {
  const parallel::LoggedPhase phase("GwExpand");
  place_core(std::move(core));
  factor_.substitute_backwards(side, work_);
}

void PerronSolver::keep(Side side, const Values& vector, const Selection& selected) {
  Range range = blocks_.range_of(0, [&](LocalIndex position) { return vector[position]; });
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

// From the range of a solution's entries, and the bracket that it shows.
std::vector<PerronSolver::Outcome> PerronSolver::narrow_estimates(const Range& size,
                                                                  const Range& bracket,
                                                                  const Selection& selected) {
  std::vector<Outcome> outcomes(blocks_.size());
  for (LocalIndex block = 0; block < blocks_.size(); ++block) {
    if (!selected[block] || !(size.least[block] >= 0 && size.most[block] > 0)) continue;
    outcomes[block].scale = 1 / size.most[block];
    // A vector that has to be cut off shows nothing.
    if (size.least[block] <= kLeastEntry * size.most[block]) continue;
    if (const double lower = bracket.least[block]; lower > estimated_.least[block]) {
      estimated_.least[block] = lower;
      outcomes[block].has_raised_lower = true;
    }
    if (const double upper = bracket.most[block]; upper < estimated_.most[block]) {
      estimated_.most[block] = upper;
      outcomes[block].has_cut_upper = true;
    }
  }
  return outcomes;
}

// Ends a solve from an approximate solution on the core, which meets between a and b times each
// row's load there. With a times the load on the eliminated nodes too it is a supersolution, which
// gives a lower bound, and with b times the load a subsolution.
void PerronSolver::estimate_bracket(const Values& load, Values core, bool is_exact,
                                    const Selection& selected) {
  const parallel::LoggedPhase phase("GwExpand");
  RowSums met(load.size());
  met.value = load;
  if (!is_exact) met = multiply_core(Side::right, core);
  if (has_masses_) return estimate_with_margin(load, std::move(core), met, selected);
  Range part = range_of_misses(met, load);
  for (double& least : part.least) least = std::clamp(least, 0.0, 1.0);
  for (double& most : part.most) most = std::max(most, 1.0);
  place_core(std::move(core));
  factor_.substitute_backwards_apart(work_, own_part_);

  const Range bracket = blocks_.range_of(0, [&](LocalIndex at) {
    const LocalIndex block = blocks_.of(at);
    const auto bound = [&](double share) {
      return shifts_[block] + share * vectors_[0][at] / solution(at, share);
    };
    return Interval{bound(part.least[block]), bound(part.most[block])};
  });
  const std::vector<Outcome> outcomes = narrow_estimates(
      blocks_.range_of(0, [&](LocalIndex at) { return solution(at, 1); }), bracket, selected);
  const LocalIndex first = pattern().eliminated;
  for (LocalIndex at = 0; at < pattern().owned; ++at) {
    const LocalIndex block = blocks_.of(at);
    const auto [scale, has_raised_lower, has_cut_upper] = outcomes[block];
    if (has_raised_lower) {
      const double least = part.least[block];
      const double surplus = at < first ? 0 : met.value[at - first] - least * load[at - first];
      const double entry = solution(at, least);
      witness_.vector[at] = entry * scale;
      witness_.quotients[at] = shifts_[block] + (least * vectors_[0][at] + surplus) / entry;
    }
    if (has_cut_upper) subsolution_[at] = solution(at, part.most[block]) * scale;
    if (scale > 0) vectors_[0][at] = std::max(solution(at, 1) * scale, kLeastEntry);
  }
}

void PerronSolver::iterate_inverse(Side side, const Selection& selected) {
  const Values& vector = vectors_[static_cast<int>(side)];
  const Values sizes = condense(side, times_sizes(vector), selected);
  const Values load = has_masses_ ? condense(side, times_masses(vector), selected) : sizes;
  auto [core, roundings] = core_.solve(
      side, load, sizes, core_of(vector, Selection(blocks_.size(), true)), CoreMethod::elimination);
  is_last_solve_exact_ = roundings.has_value();
  if (side == Side::right)
    return estimate_bracket(load, std::move(core), is_last_solve_exact_, selected);
  expand(side, std::move(core));
  keep(side, work_, selected);
}

PerronSolver::Root PerronSolver::lowest(const Range& bracket) const {
  parallel::Scored best;
  double lower = kInfinity;
  for (LocalIndex block = 0; block < blocks_.size(); ++block) {
    lower = std::min(lower, bracket.least[block]);
    const parallel::Scored rival{-bracket.most[block], blocks_.name(block)};
    if (rival.beats(best)) best = rival;
  }
  best = parallel::argmax(comm(), best);
  return {comm().min(lower), -best.score, best.key};
}

std::optional<PerronSolver::Root> PerronSolver::proven_root(double epsilon, double ceiling) const {
  const Root root = lowest(proven_);
  if (root.lower >= std::min(ceiling, root.upper) / (1 + epsilon)) return root;
  return std::nullopt;
}

std::optional<PerronSolver::Root> PerronSolver::find(double epsilon, double ceiling) {
  constexpr int kSlackRounds = 3;
  constexpr double kSlackInEpsilons = 50;
  constexpr int kMostProofs = 4;
  // The rest of ε is left for rounding errors, and more of it after a proof has failed.
  double aim = 0.99 * epsilon;
  int proofs = 0;
  bool was_exact = true;  // The last round, which then had no use for the margin.
  std::vector<int> rounds(blocks_.size());
  misses_ = std::max(0, misses_ - 1);
  for (int round = 0; round < kMostRounds; ++round) {
    if (const std::optional<Root> root = proven_root(epsilon, ceiling)) return root;
    if (has_masses_ && !margin_.is_current) renew_margin();
    const Root root = lowest(estimated_);
    const double enough = std::min(ceiling, root.upper) / (1 + aim);
    if (root.lower >= enough) {
      if (++proofs > kMostProofs || !prove(epsilon, ceiling)) break;
      aim /= 2;
      continue;
    }
    if (round > 0) poll_();
    Selection open(blocks_.size());
    for (LocalIndex block = 0; block < blocks_.size(); ++block)
      open[block] = estimated_.least[block] < enough;
    if (has_masses_ && !was_exact && is_margin_stale(open)) renew_margin();
    was_exact = false;
    shift(open, epsilon, round < kSlackRounds ? kSlackInEpsilons * epsilon : epsilon);
    if (try_slepc(open, epsilon, rounds)) continue;
    // Where SLEPc has had all its rounds in vain, the next searches do without it.
    if (comm().any(std::ranges::count(rounds, kMostSlepcRounds) > 0)) misses_ = 4 * kMostMisses;
    shift(open, aim);
    iterate_inverse(Side::right, open);
    was_exact = is_last_solve_exact_;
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
      change += right[position] * std::abs(old_left[position] / sums[0] - left[position] / sums[1]);
  }
  return comm().sum(change);
}

bool PerronSolver::find_left(const Root& root, double tolerance) {
  constexpr double kSlackInTolerances = 3;
  const Selection selected = only(root.block);
  const LocalIndex block = blocks_.find(root.block);
  bool uses_slepc = comm().any(block != kNoIndex && suits_slepc(block));
  const double size = comm().max(block == kNoIndex ? 0 : size_of_lambda(block));
  const double width = std::max((root.upper - root.lower) / size, tolerance * tolerance);
  for (int round = 0; round < kMostRounds; ++round) {
    const Values before = vectors_[1];
    uses_slepc = uses_slepc && round < kMostSlepcRounds;
    shift(selected, width, uses_slepc ? kSlackInTolerances * tolerance : 0);
    std::optional<Rise> rise;
    if (uses_slepc) rise = accelerate(Side::left, selected, tolerance, size, 0);
    uses_slepc = rise.has_value();
    if (!uses_slepc) iterate_inverse(Side::left, selected);
    double change = change_of_products(before, block);
    // SLEPc's vector is wrong only by what the masses were.
    if (rise) change *= std::min(1.0, rise->value / size);
    if (change <= tolerance && (!rise || rise->has_converged)) return true;
    poll_();
  }
  return false;
}

// The shift is so near to 0 that a few steps of inverse iteration are enough.
Values PerronSolver::left_null_vectors() {
  constexpr int kSteps = 3;
  Selection selected(blocks_.size());
  for (LocalIndex block = 0; block < blocks_.size(); ++block)
    selected[block] = proven_.most[block] == 0 && !suits_slepc(block);
  Values by_node(analysis_.owned_nodes());
  if (!comm().any(std::ranges::count(selected, true) > 0)) return by_node;
  shift(selected, settings_.options.epsilon);
  for (int step = 0; step < kSteps; ++step) iterate_inverse(Side::left, selected);
  Values sums(blocks_.size());
  for (LocalIndex at = 0; at < pattern().owned; ++at) sums[blocks_.of(at)] += vectors_[1][at];
  sums = blocks_.sum(std::move(sums));
  for (LocalIndex at = 0; at < pattern().owned; ++at) {
    const LocalIndex block = blocks_.of(at);
    if (selected[block]) by_node[pattern().node_at[at]] = vectors_[1][at] / sums[block];
  }
  return by_node;
}

Values PerronSolver::in_node_order(const Values& by_position, std::int64_t block) const {
  const LocalIndex place = blocks_.find(block);
  Values values(analysis_.owned_nodes());
  for (LocalIndex position = 0; position < pattern().owned; ++position) {
    if (blocks_.of(position) == place) values[pattern().node_at[position]] = by_position[position];
  }
  return values;
}

Values PerronSolver::vector(Side side, std::int64_t block) const {
  return in_node_order(vectors_[static_cast<int>(side)], block);
}

void PerronSolver::start_from(Side side, const Values& by_node) {
  const double largest = largest_entry(comm(), by_node);
  for (LocalIndex position = 0; position < pattern().owned; ++position) {
    if (const double entry = by_node[pattern().node_at[position]]; entry > 0)
      vectors_[static_cast<int>(side)][position] = entry / largest;
  }
}

}  // namespace groundwire::linalg
