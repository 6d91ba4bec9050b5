// How PerronSolver gets a large block's vector x from SLEPc on the core. The eliminated nodes'
// masses are lumped there as the present x has them, which is exact once x is the eigenvector.
#include <cmath>

#include "linalg/directed/perron.hpp"
#include "parallel/phase.hpp"

namespace groundwire::linalg {

// A core that is too small to coarsen is eliminated whole, in less time and fewer messages. So is
// one on which SLEPc keeps failing, as it does where λ is lost in the rounding of the diagonal.
bool PerronSolver::suits_slepc(LocalIndex block) const {
  return core_rows_[block] > static_cast<double>(settings_.tuning.most_coarsest_rows) &&
         !(misses_ >= kMostMisses && is_last_solve_exact_);
}

// One solve of SLEPc's for one block, whose λ has about that size. Returns the eigenvalue above the
// shift.
std::optional<PerronSolver::Rise> PerronSolver::accelerate(Side side, const Selection& selected,
                                                           double tolerance, double size,
                                                           int round) {
  // Later rounds are to get each entry right, the smaller ones too.
  const double floor = std::pow(1e-2, round * round + 1);
  constexpr double kNoise = 1e-14;
  Values& vector = vectors_[static_cast<int>(side)];
  Values start = core_of(vector, selected);
  DirectedCore::Request request{.side = side,
                                .sizes = condense(side, times_sizes(vector), selected),
                                .masses = std::nullopt,
                                .start = start,
                                .other = core_of(vectors_[side == Side::right ? 1 : 0], selected),
                                .scale = start,
                                .tolerance = tolerance * size};
  if (has_masses_ && side == Side::right) {
    if (const double room = size_by_margin(request.sizes, selected); std::isnormal(room))
      request.tolerance = tolerance * room;
  }
  // This comes last, as the eigenvector is extended from what it leaves in work_.
  if (has_masses_) request.masses = condense(side, times_masses(vector), selected);
  for (std::size_t row = 0; row < start.size(); ++row) {
    if (start[row] == 0) continue;
    request.sizes[row] /= start[row];
    if (request.masses) (*request.masses)[row] /= start[row];
    request.scale[row] += floor;
    // With this scale the two vectors are alike, and no Ritz value lies below the eigenvalue.
    if (side == Side::left || round == 0) {
      request.scale[row] = std::sqrt(start[row] / (request.other[row] * request.sizes[row]));
    }
    const LocalIndex block = blocks_.of(pattern().eliminated + row);
    request.shift = shifts_[block] < 0 ? size_of_lambda(block) : shifts_[block];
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
  place_core(std::move(pair->vector));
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
  const double size = std::max(estimate_, comm().max(is_here ? estimated_.least[block] : 0));
  const double tolerance = epsilon * (round == 0 ? kFirstResidual : kResidual / (round * round));
  const std::optional<Rise> rise = accelerate(Side::right, selected, tolerance, size, round);
  if (!rise) {
    if (is_here) rounds[block] = kMostSlepcRounds;
    return false;
  }
  estimate_ = rise->value + comm().max(is_here ? shifts_[block] : 0);
  const Values load = condense(Side::right, times_masses(vectors_[0]), selected);
  Values core = core_of(vectors_[0], selected);
  for (double& entry : core) entry /= rise->value;
  estimate_bracket(load, std::move(core), /*is_exact=*/false, selected);
  return true;
}

// The ground over the mass, which is λ's order of size unless the left vector is far from even.
double PerronSolver::guess(const Selection& selected) const {
  std::array<double, 2> sums{};
  for (LocalIndex position = 0; position < pattern().owned; ++position) {
    if (selected[blocks_.of(position)])
      sums = {sums[0] + ground_[position], sums[1] + mass(position)};
  }
  comm().sum_each(sums);
  return sums[0] / sums[1];
}

}  // namespace groundwire::linalg
