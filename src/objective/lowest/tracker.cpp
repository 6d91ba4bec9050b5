#include "objective/lowest/tracker.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "parallel/phase.hpp"

namespace groundwire::objective {
namespace {

// When λ has outgrown the ordering, the next is made for so many times λ.
constexpr double kAhead = 2;
constexpr double kAheadOfNoCore = 16;
// After so many moves λ rises so slowly that the shift can follow it, and the condensation may be
// coarser in proportion, up to a limit. So the core grows far more slowly than λ.
constexpr double kMovesOfSlowRise = 100;
constexpr double kMostLeniency = 30;
constexpr double kAheadOfSlowRise = 1.4;

// Parts of ε: what an iteration of SLEPc must gain to go on, what condensation may take of the
// bracket, and what the ceiling's headroom may take of that.
constexpr double kTolerancePart = 0.01;
constexpr double kRoughTolerancePart = 0.2;
constexpr double kRoughestTolerancePart = 4;
constexpr double kFinestTolerancePart = 1e-4;
constexpr double kCondensationPart = 0.85;
constexpr double kHeadroomPart = 0.25;
constexpr double kHarmlessPart = 0.1;
constexpr double kProofAheadPart = 0.5;

// A partial expansion leaves out subtrees whose mass ratios are below this part of the ordering's
// limit. It may lose this part of ε by a bound that is several times too high. After a few attempts
// the loss may be what keeps the bracket open.
constexpr double kStiffPart = 0.3;
constexpr double kLossPart = 1;
constexpr int kMostPartialAttempts = 3;

constexpr double kSmallCoreTolerance = 1e-11;
constexpr GlobalIndex kLargeOverSmallCore = 60;

// The most that a new shift stays below λ, relatively, unless ε is larger.
constexpr double kFarthestShift = 1e-4;

constexpr GlobalIndex kMostEffort = 20'000;
// For a bracket that is narrower than the run needs, and than the rounding errors of a product.
constexpr GlobalIndex kMostEffortAgainstRounding = 1'000;

}  // namespace

Tracker::Tracker(linalg::Settings& settings, const matrix::Pencil& pencil,
                 matrix::Orderings& orderings, Enclosure& known)
    : settings_(settings),
      pencil_(pencil),
      orderings_(orderings),
      ordering_(orderings.for_eigenpairs()),
      known_(known),
      pair_(known.pair) {
  condense();
}

void Tracker::condense(std::optional<double> largest_lambda) {
  complete_vector();
  part_.reset();
  solver_.reset();
  core_.reset();
  elimination_.reset();
  if (largest_lambda) {
    ordering_ = {};
    ordering_ = orderings_.for_eigenpairs_up_to(*largest_lambda);
  }
  const parallel::LoggedPhase phase("GwCondense");
  const parallel::Comm& comm = pencil_.comm();
  // With only leaders in the core, SLEPc would have nothing to work on.
  while (std::ssize(elimination_.emplace(ordering_.analysis, pencil_.updates(), 0).leaders()) ==
         ordering_.analysis->core_size())
    ordering_ = orderings_.for_eigenpairs_up_to(kAheadOfNoCore * ordering_.largest_lambda);
  if (!comm.all(elimination_->factor().lump(0)))
    fail(ErrorKind::internal, "the elimination met a negative pivot");
  // The old vector may vanish on the new core, or on the block that is now the lowest.
  linalg::Values start = core_.emplace(*elimination_).restrict_to_core(pair_.vector);
  const double floor = 0.01 * linalg::largest_entry(comm, pair_.vector);
  for (double& entry : start) entry += floor;
  solver_.emplace(*core_, settings_, std::move(start));
  known_.is_current = false;
}

void Tracker::expand() {
  estimate_ = core_->expand(solver_->vector(), solver_->residual(), pair_.vector);
  ordering_.twins->spread(pencil_, pair_.vector);
  known_.is_partial = false;
}

void Tracker::complete_vector() {
  if (!known_.is_partial) return;
  expand();
  if (known_.is_current) pair_.lambda = estimate_.quotient;
}

// Merged twins have no entry until the whole vector is spread over them.
bool Tracker::can_skip_nodes(double epsilon) const {
  return epsilon >= settings_.options.epsilon && ordering_.twins->empty() &&
         pencil_.followers() - core_->size() >= settings_.tuning.small_core_nonzeros;
}

// With a `loss`, the vector is expanded only in part.
void Tracker::solve(double tolerance, std::optional<double> loss) {
  known_.is_current = false;
  known_.iterations += solver_->improve(tolerance);
  if (loss && core_->ceiling() > 0) {
    if (!part_) {
      part_.emplace(elimination_->factor(), pencil_.diagonal(),
                    kStiffPart * settings_.tuning.mass_ratio_limit / ordering_.largest_lambda);
    }
    estimate_ = core_->expand(solver_->vector(), solver_->residual(), *part_, *loss);
    known_.is_partial = true;
  } else {
    expand();
  }
  pair_.lambda = estimate_.quotient;
  known_.is_current = true;
}

// The core's eigenvalue bounds λ only between the shift and the ceiling.
bool Tracker::leaves_room_for_proof(double epsilon) const {
  const double target = pair_.lambda / (1 + epsilon);
  return core_->shift() <= target && target <= core_->ceiling() &&
         pair_.lambda - estimate_.core_quotient <= kCondensationPart * (pair_.lambda - target);
}

bool Tracker::is_worth_more(GlobalIndex effort, double epsilon) const {
  if (effort < kMostEffortAgainstRounding) return true;
  if (effort >= kMostEffort) return false;
  if (epsilon >= settings_.options.epsilon) return true;
  const linalg::Values& vector = solver_->vector();
  linalg::Values scaled = core_->diagonal();
  std::ranges::transform(scaled, vector, scaled.begin(), std::multiplies<>());
  const double diagonal = linalg::dot(pencil_.comm(), scaled, vector) / core_->mass_of(vector);
  return epsilon * pair_.lambda > std::numeric_limits<double>::epsilon() * diagonal;
}

double Tracker::choose_ceiling(double shift, double lambda, double epsilon) const {
  // Solves softness·(λ + h − shift)·h = part·ε·λ for the headroom h.
  const double half = (lambda - shift) / 2;
  const double allowed = kHeadroomPart * epsilon * lambda / estimate_.softness;
  return lambda + std::min(lambda, std::sqrt(half * half + allowed) - half);
}

void Tracker::move_window(double shift, double ceiling) {
  const bool is_new_shift = shift != core_->shift();
  // Leaders raise λ so high that a strict condensation would leave nearly all in the core.
  const bool has_leaders = pencil_.followers() < pencil_.graph().followers();
  // Many grounded nodes raise it as much as many moves.
  const std::size_t grounds = pencil_.updates().size() + pencil_.graph().grounded().size() +
                              pencil_.graph().pinned().size();
  const double leniency =
      std::clamp(static_cast<double>(grounds) / kMovesOfSlowRise, 1.0, kMostLeniency);
  const double lambda = pair_.lambda / (has_leaders ? kMostLeniency : leniency);
  const bool is_outgrown =
      settings_.options.condense && lambda > settings_.tuning.outgrown * ordering_.largest_lambda;
  const std::pair window(core_->shift(), core_->ceiling());
  if (is_outgrown || !core_->move_window(shift, ceiling)) {
    // A partial vector can only be completed by a factor that is still of use.
    if (known_.is_partial && !is_outgrown)
      known_.is_partial = core_->move_window(window.first, window.second);
    condense((lambda < pair_.lambda ? kAheadOfSlowRise : kAhead) *
             std::max(ordering_.largest_lambda, lambda));
  } else {
    solver_->follow_window(is_new_shift);
  }
  known_.is_current = false;
}

void Tracker::narrow_window(double epsilon) {
  const double lambda = pair_.lambda;
  double shift = core_->shift();
  // Above the ceiling the estimate is too poor to place a shift by.
  if (lambda / (1 + epsilon) <= core_->ceiling()) {
    // Condensation's share of the bracket grows in proportion to λ − shift. Stay as far below λ as
    // is harmless, for the quotient may still fall.
    const double share = std::abs(lambda - estimate_.core_quotient) / (epsilon * lambda);
    const double harmless = kHarmlessPart * std::abs(lambda - shift) / share;
    const double distance =
        std::max(2 * epsilon * lambda, std::min(kFarthestShift * lambda, harmless));
    shift = std::max(0.0, lambda - distance);
  }
  move_window(shift, choose_ceiling(shift, lambda, epsilon));
}

// Where a move raises λ by less than ε, a tighter proof also serves the next few steps.
double Tracker::look_ahead(double epsilon) const {
  return static_cast<double>(pencil_.updates().size()) * epsilon > 1 ? kProofAheadPart * epsilon
                                                                     : epsilon;
}

// A finer vector keeps close scores in their true order, so it is rough only where iterations are
// dear. Among hubs it never is, for Temple's bound needs a small residual. Where little can be
// eliminated, as in a mesh, the iterations are most of a step, and many nodes are about as good as
// the best.
double Tracker::roughest_part() const {
  constexpr GlobalIndex kFollowersPerRowOfAMesh = 16;
  if (settings_.profile.has_hubs ||
      core_->nonzeros() < kLargeOverSmallCore * settings_.tuning.small_core_nonzeros)
    return kTolerancePart;
  return core_->size() * kFollowersPerRowOfAMesh > pencil_.followers() ? kRoughestTolerancePart
                                                                       : kRoughTolerancePart;
}

double Tracker::first_tolerance(double epsilon, bool follows_a_move) const {
  if (core_->nonzeros() < settings_.tuning.small_core_nonzeros)
    return std::min(kTolerancePart * epsilon, kSmallCoreTolerance);
  const bool is_a_step = follows_a_move && epsilon >= settings_.options.epsilon;
  return (is_a_step ? std::min(tolerance_part_, roughest_part()) : kTolerancePart) * epsilon;
}

// A vector that is too rough for its proof costs more than the iteration that it has saved. So the
// tolerance falls fast after such a step, and rises slowly after the others.
void Tracker::adapt_tolerance(bool was_too_rough, bool needed_corrections) {
  constexpr double kFall = 4;
  constexpr double kRise = 1.12;
  const double part = std::min(tolerance_part_, roughest_part());
  if (was_too_rough) {
    tolerance_part_ = std::max(part / kFall, kFinestTolerancePart);
  } else if (needed_corrections) {
    tolerance_part_ = std::clamp(part / kFall, std::min(part, kRoughTolerancePart), part);
  } else {
    tolerance_part_ = kRise * part;
  }
}

bool Tracker::close_bracket(double epsilon, bool needs_vector) {
  // Only a move, and no fresh start, leaves a vector that is nearly right.
  const bool follows_a_move = std::exchange(has_moved_, false) && pair_.lambda > 0;
  double tolerance = first_tolerance(epsilon, follows_a_move);
  const double proof_epsilon = follows_a_move ? look_ahead(epsilon) : epsilon;

  if (known_.is_current && !leaves_room_for_proof(epsilon)) narrow_window(epsilon);
  GlobalIndex effort = 0;
  bool was_too_rough = false;
  for (int attempt = 0; attempt < settings_.tuning.most_attempts && is_worth_more(effort, epsilon);
       ++attempt) {
    // Very heavy moves may have cancelled too many digits.
    if (attempt == settings_.tuning.most_attempts / 2) condense();
    effort -= solver_->effort();
    const bool is_partial = !needs_vector && follows_a_move && attempt < kMostPartialAttempts &&
                            can_skip_nodes(epsilon);
    solve(tolerance, is_partial ? std::optional(kLossPart * proof_epsilon) : std::nullopt);
    if (!std::isfinite(pair_.lambda)) return false;
    const bool has_room = leaves_room_for_proof(proof_epsilon);
    const double target = pair_.lambda / (1 + proof_epsilon);
    const GlobalIndex before_proof = solver_->effort();
    if (!known_.is_within(epsilon) && has_room &&
        solver_->prove_above(target, estimate_.core_quotient))
      known_.lower = target;
    if (known_.is_within(epsilon)) {
      if (follows_a_move) adapt_tolerance(was_too_rough, solver_->effort() > before_proof);
      return true;
    }
    effort += solver_->effort();
    if (has_room) {
      tolerance /= 10;
      // A proof that has iterated has found a lower mode, which no finer vector would have.
      was_too_rough = was_too_rough || solver_->effort() == before_proof;
    } else {
      narrow_window(proof_epsilon);
    }
  }
  return false;
}

bool Tracker::apply(const matrix::Update& update) {
  if (!ordering_.covers(update)) return false;
  has_moved_ = true;
  const linalg::RankOneChange change = elimination_->apply(update);
  if (part_ && update.is_at(pencil_.comm().rank())) part_->follow_move(update.node.index);
  if (std::ssize(elimination_->leaders()) == core_->size()) return false;
  if (change.is_infinite()) solver_->ground(change);
  solver_->apply(change, core_->apply(change));
  return true;
}

}  // namespace groundwire::objective
