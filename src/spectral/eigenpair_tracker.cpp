#include "spectral/eigenpair_tracker.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "parallel/phase.hpp"

namespace groundwire::spectral {
namespace {

// A node stays in the core if its mass over its pivot exceeds this over the design eigenvalue.
constexpr double kInertiaLimit = 0.005;
// When λ passes so many times the design eigenvalue, the next is made for so many times λ.
constexpr double kOutgrown = 4;
constexpr double kDesignAhead = 2;
// After so many edges λ rises so slowly that the shift can follow it, and the condensation may be
// coarser in proportion, up to a limit. So the core grows far more slowly than λ.
constexpr double kEdgesOfSlowRise = 100;
constexpr double kMostLeniency = 30;
constexpr double kDesignAheadOfSlowRise = 1.4;

// Parts of ε: what an iteration of SLEPc must gain to go on, what condensation may take of the
// bracket, and what the ceiling's headroom may take of that.
constexpr double kTolerancePart = 0.01;
constexpr double kCondensationPart = 0.85;
constexpr double kHeadroomPart = 0.25;
constexpr double kHarmlessPart = 0.1;
constexpr double kProofAheadPart = 0.2;

// Accuracy is nearly free on a core this small, and keeps close scores in their true order.
constexpr GlobalIndex kSmallCoreNonzeros = 5'000;
constexpr double kSmallCoreTolerance = 1e-11;

// The next edge may raise λ by so many times what the last one did.
constexpr double kRiseAllowance = 1.5;
// The most that a new shift stays below λ, relatively, unless ε is larger.
constexpr double kFarthestShift = 1e-4;

constexpr int kMostAttempts = 40;
constexpr GlobalIndex kMostEffort = 20'000;

// The constant vector's Rayleigh quotient bounds λ, and is close where there are hubs to join. On
// roads it is several times too high, and on any graph far too high if the edges to ground are
// many. A guess that is too low costs another condensation; one that is too high, a larger core.
double guess_final_lambda(const GroundedMatrix& matrix, const Settings& settings) {
  constexpr GlobalIndex kMostGroundEdges = 128;
  constexpr double kWithoutHubs = 0.2;
  const graph::GroundedGraph& grounded = matrix.graph();
  GlobalIndex ground_edges = 0;
  for (LocalIndex node = 0; node < grounded.graph().owned(); ++node) {
    if (grounded.is_follower(node)) ground_edges += grounded.grounded_degree(node);
  }
  ground_edges =
      std::min(grounded.comm().sum(ground_edges) + settings.expected_edges, kMostGroundEdges);
  const double quotient = matrix.typical_weight() * static_cast<double>(ground_edges) /
                          static_cast<double>(grounded.followers());
  return grounded.has_hubs() ? quotient : kWithoutHubs * quotient;
}

}  // namespace

EigenpairTracker::EigenpairTracker(const GroundedMatrix& matrix, const Settings& settings)
    : matrix_(matrix), settings_(settings), pair_{0, matrix.ones()} {
  condense(guess_final_lambda(matrix, settings));
}

void EigenpairTracker::condense(double design_lambda) {
  solver_.reset();
  condensation_.reset();
  design_lambda_ = design_lambda;
  condensed_links_ = matrix_.links().size();
  {
    const parallel::LoggedPhase phase("GwCondense");
    const Subdomain domain = make_subdomain(matrix_);
    EliminationOrder order;
    if (settings_.condense) {
      // The first and the last eigenvalue count as several solves.
      order = choose_elimination_order(domain, kInertiaLimit / design_lambda,
                                       settings_.expected_edges + 5);
    }
    condensation_.emplace(matrix_.comm(), domain, std::move(order));
  }
  // The old vector may vanish on the new core, or on the block that is now the lowest.
  CoreVector start = condensation_->restrict_to_core(pair_.vector);
  const double floor =
      0.01 * matrix_.comm().max(pair_.vector.empty() ? 0 : std::ranges::max(pair_.vector));
  for (double& entry : start) entry += floor;
  solver_.emplace(condensation_->core(), settings_, std::move(start));
  is_current_ = false;
}

void EigenpairTracker::solve(double tolerance) {
  iterations_ += solver_->improve(tolerance);
  estimate_ = condensation_->expand(solver_->vector(), solver_->residual(), pair_.vector);
  pair_.lambda = estimate_.quotient;
  if (!std::isfinite(pair_.lambda)) {
    fail(ErrorKind::no_convergence,
         "the eigenvalue is beyond floating point; use more moderate weights");
  }
  is_current_ = true;
}

// The core's eigenvalue bounds λ only between the shift and the ceiling.
bool EigenpairTracker::leaves_room_for_proof(double epsilon) const {
  const double target = pair_.lambda / (1 + epsilon);
  return condensation_->shift() <= target && target <= condensation_->ceiling() &&
         pair_.lambda - estimate_.core_quotient <= kCondensationPart * (pair_.lambda - target);
}

double EigenpairTracker::choose_ceiling(double shift, double lambda, double epsilon) const {
  // Solves softness·(λ + h − shift)·h = part·ε·λ for the headroom h.
  const double half = (lambda - shift) / 2;
  const double allowed = kHeadroomPart * epsilon * lambda / estimate_.softness;
  return lambda + std::min(lambda, std::sqrt(half * half + allowed) - half);
}

void EigenpairTracker::move_focus(double shift, double ceiling) {
  const bool is_new_shift = shift != condensation_->shift();
  const double lambda =
      pair_.lambda / std::clamp(static_cast<double>(edges_) / kEdgesOfSlowRise, 1.0, kMostLeniency);
  const bool is_outgrown = settings_.condense && lambda > kOutgrown * design_lambda_;
  if (is_outgrown || !condensation_->focus(shift, ceiling)) {
    condense((lambda < pair_.lambda ? kDesignAheadOfSlowRise : kDesignAhead) *
             std::max(design_lambda_, lambda));
  } else {
    is_new_shift ? solver_->reload() : solver_->reload_masses();
  }
  is_current_ = false;
}

void EigenpairTracker::focus(double epsilon) {
  const double lambda = pair_.lambda;
  double shift = condensation_->shift();
  // Above the ceiling the estimate is too poor to place a shift by.
  if (lambda / (1 + epsilon) <= condensation_->ceiling()) {
    // Condensation's share of the bracket grows in proportion to λ − shift. Stay as far below λ as
    // is harmless, for the quotient may still fall.
    const double share = std::abs(lambda - estimate_.core_quotient) / (epsilon * lambda);
    const double harmless = kHarmlessPart * std::abs(lambda - shift) / share;
    const double distance =
        std::max(2 * epsilon * lambda, std::min(kFarthestShift * lambda, harmless));
    shift = std::max(0.0, lambda - distance);
  }
  move_focus(shift, choose_ceiling(shift, lambda, epsilon));
}

void EigenpairTracker::note_rise(double rise) {
  const GlobalIndex edges = edges_ - std::exchange(solved_edges_, edges_);
  last_rise_ = std::max(0.0, rise) / static_cast<double>(std::max<GlobalIndex>(1, edges));
}

// Raising the ceiling before a solve is cheaper than finding it too low afterwards.
void EigenpairTracker::anticipate_rise(double epsilon) {
  const double expected = pair_.lambda + kRiseAllowance * last_rise_;
  if (expected <= condensation_->ceiling()) return;
  const double shift = condensation_->shift();
  move_focus(shift, std::max(expected, choose_ceiling(shift, pair_.lambda + last_rise_, epsilon)));
}

// Where an edge raises λ by less than ε, a tighter proof also serves the next few steps.
double EigenpairTracker::look_ahead(double epsilon) const {
  return static_cast<double>(edges_) * epsilon > 1 ? kProofAheadPart * epsilon : epsilon;
}

const Eigenpair& EigenpairTracker::find(double epsilon) {
  if (is_current_ && is_proven(epsilon)) return pair_;
  const double previous = pair_.lambda;
  const bool follows_an_edge = !is_current_ && previous > 0;
  double tolerance = kTolerancePart * epsilon;
  if (condensation_->core().nonzeros() < kSmallCoreNonzeros)
    tolerance = std::min(tolerance, kSmallCoreTolerance);

  const double proof_epsilon = follows_an_edge ? look_ahead(epsilon) : epsilon;

  if (follows_an_edge) anticipate_rise(proof_epsilon);
  if (is_current_ && !leaves_room_for_proof(epsilon)) focus(epsilon);
  GlobalIndex effort = 0;
  for (int attempt = 0; attempt < kMostAttempts && effort < kMostEffort; ++attempt) {
    // Adding very heavy edges may have cancelled too many digits.
    if (attempt == kMostAttempts / 2) condense(design_lambda_);
    effort -= solver_->effort();
    solve(tolerance);
    const bool has_room = leaves_room_for_proof(proof_epsilon);
    const double target = pair_.lambda / (1 + proof_epsilon);
    if (!is_proven(epsilon) && has_room && solver_->prove_above(target, estimate_.core_quotient))
      lower_bound_ = target;
    if (is_proven(epsilon)) {
      if (follows_an_edge) note_rise(pair_.lambda - previous);
      return pair_;
    }
    effort += solver_->effort();
    if (has_room) {
      tolerance /= 10;
    } else {
      focus(proof_epsilon);
    }
  }
  give_up(epsilon);
}

void EigenpairTracker::give_up(double epsilon) const {
  const bool is_default = settings_.condense && settings_.eigensolver == EigensolverKind::lobpcg &&
                          settings_.preconditioner == PreconditionerKind::automatic;
  fail(ErrorKind::no_convergence,
       "the eigenvalue is at most {:.6e}, but could not be confirmed to a relative {:g}; use "
       "{}{}more moderate weights",
       pair_.lambda, epsilon,
       is_default ? "" : "the default eigensolver, preconditioner and condensation, or ",
       epsilon == settings_.epsilon ? "a larger epsilon or " : "");
}

void EigenpairTracker::add_ground(Address node, double weight) {
  ++edges_;
  solver_->apply(condensation_->add_ground(node, weight));
  is_current_ = false;
}

void EigenpairTracker::add_to_link(std::size_t index, double weight) {
  if (index >= condensed_links_) {
    condense(design_lambda_);
    return;
  }
  solver_->apply(condensation_->add_to_link(index, matrix_.links()[index], weight));
  is_current_ = false;
}

}  // namespace groundwire::spectral
