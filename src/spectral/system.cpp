#include "spectral/system.hpp"

#include <absl/cleanup/cleanup.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "parallel/phase.hpp"
#include "spectral/tracker.hpp"

namespace groundwire::spectral {
namespace {

struct OutOfTime {};

// The constant vector's Rayleigh quotient bounds λ, and is close where there are hubs to join. On
// roads it is several times too high, and on any graph far too high if the edges to ground are
// many. A guess that is too low costs another ordering; one that is too high, a larger core.
double guess_final_lambda(const graph::GroundedGraph& grounded, const linalg::Settings& settings,
                          GlobalIndex moves) {
  constexpr double kMostGroundEdges = 128;
  constexpr double kWithoutHubs = 0.2;
  const graph::Graph& graph = grounded.graph();
  std::array<double, 3> sums{};
  auto& [ground_edges, arcs, log_weights] = sums;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (!grounded.is_follower(node)) continue;
    ground_edges += grounded.grounded_degree(node) + (grounded.is_pinned(node) ? 1 : 0);
    arcs += graph.degree(node);
    if (!graph.is_weighted()) continue;
    graph.for_each_edge(
        node, [&](LocalIndex, double weight) { sums[2] += weight > 0 ? std::log(weight) : 0; });
  }
  graph.comm().sum_each(sums);
  return (settings.profile.has_hubs ? 1 : kWithoutHubs) *
         std::exp(log_weights / std::max(arcs, 1.0)) *
         std::clamp(ground_edges + static_cast<double>(moves), 1.0, kMostGroundEdges) /
         static_cast<double>(grounded.followers());
}

// A clique is no hub, once its twins are merged.
bool has_hubs(const graph::GroundedGraph& grounded, const Tuning& tuning, const Twins& twins = {}) {
  const graph::Graph& graph = grounded.graph();
  bool found = false;
  for (LocalIndex node = 0; node < graph.owned() && !found; ++node) {
    found = grounded.is_follower(node) && graph.degree(node) >= tuning.hub_degree &&
            graph.degree(node) - twins.count_among(graph.neighbours(node)) >= tuning.hub_degree;
  }
  return grounded.comm().any(found);
}

}  // namespace

System::System(const graph::GroundedGraph& graph, const Options& options, const Tuning& tuning,
               std::vector<Move> planned, std::optional<GlobalIndex> expected_moves)
    : settings_{options, tuning, {has_hubs(graph, tuning)}},
      matrix_(graph),
      expected_moves_(expected_moves.value_or(options.k) + std::ssize(planned)),
      planned_(std::move(planned)),
      bracket_{{0, matrix_.ones()}} {
  settings_.pulse = [this](std::string_view phase) {
    pulse(phase);
    check_deadline();
  };
  plan({});
  if (!graph.graph().is_directed()) return;
  directed_ = std::make_unique<DirectedSpectrum>(graph, settings_, expected_moves_,
                                                 [this] { pulse("finding the eigenvectors"); });
}

System::~System() = default;

bool Prepared::covers(const Move& move) const {
  return analysis->covers(move) && twins->allows(analysis->comm(), move);
}

bool Prepared::covers(std::span<const Move> moves) const {
  return analysis && std::ranges::all_of(moves, [&](const Move& move) { return covers(move); });
}

void System::plan(std::vector<Move> links) {
  shortlist_ = std::move(links);
  foreseen_.clear();
  for (const std::vector<Move>* list : {&planned_, &shortlist_}) {
    for (const Move& move : *list) foreseen_.insert(std::minmax(move.node, move.other));
  }
}

bool System::foresees(const Move& move) const {
  const Prepared& present = tracker_ ? tracker_->prepared() : prepared_;
  return directed_ || !move.is_link() || foreseen_.contains(std::minmax(move.node, move.other)) ||
         (present.analysis && present.analysis->covers(move));
}

Prepared System::analyse(double design_lambda, std::span<const Move> moves, bool merges_twins) {
  std::vector<Move> updates = planned_;
  updates.insert(updates.end(), shortlist_.begin(), shortlist_.end());
  // An analysis for an inverse with other moves may go on to serve the system's own.
  std::ranges::copy_if(matrix_.moves(), std::back_inserter(updates), &Move::is_link);
  // These have no weight yet.
  for (Move& move : updates) move.weight = 0;
  updates.insert(updates.end(), moves.begin(), moves.end());
  const bool condenses = settings_.options.condense;
  auto twins =
      std::make_shared<const Twins>(merges_twins && condenses && !is_reweighed_
                                        ? Twins(graph(), updates, expected_moves_, tuning())
                                        : Twins());
  if (!twins->empty() && !profile().is_expander)
    settings_.profile.has_hubs = has_hubs(graph(), tuning(), *twins);
  std::optional<linalg::Depth> depth;
  // The first and the last eigenvalue count as several solves.
  if (condenses)
    depth = {tuning().inertia_limit / design_lambda, expected_moves_ + 5, profile().has_hubs};
  return {std::make_shared<linalg::Analysis>(comm(), matrix_.subdomain(tuning(), twins->copies()),
                                             updates, depth, tuning()),
          design_lambda, twins};
}

const Prepared& System::prepare(Prepared& prepared, std::span<const Move> moves,
                                bool merges_twins) {
  if (!prepared.covers(moves)) {
    const double lambda = std::max(std::exchange(prepared, {}).design_lambda,
                                   guess_final_lambda(graph(), settings_, expected_moves_));
    prepared = analyse(lambda, moves, merges_twins);
  }
  return prepared;
}

void System::apply(const Move& move) {
  const parallel::LoggedPhase phase("GwMove");
  const bool was_singular = floating() > 0;
  matrix_.apply(move);
  if (directed_) return directed_->assign(moves());
  // The indicator vanishes where the lowest eigenvector may now lie.
  if (was_singular && floating() == 0) bracket_.pair = {0, matrix_.ones()};
  bracket_.is_current = false;
  if (tracker_ && !(tracker_->prepared().covers(move) && tracker_->apply(move))) tracker_.reset();
}

// A negative update would cancel where the weight is huge, so start from the graph's weights.
void System::forget(std::span<const Move> kept) {
  tracker_.reset();
  matrix_.assign(kept);
  if (directed_) directed_->assign(moves());
  bracket_.lower = bracket_.pair.lambda = 0;
  bracket_.is_current = false;
}

void System::undo(const Move& move) {
  std::vector<Move> kept = moves();
  kept.erase(std::find(kept.rbegin(), kept.rend(), move).base() - 1);
  forget(kept);
}

void System::assign(std::span<const Move> moves) {
  if (std::ranges::mismatch(matrix_.moves(), moves).in1 != matrix_.moves().end()) {
    forget({});
    // What follows should not depend on what went before.
    bracket_.pair.vector = matrix_.ones();
  }
  for (const Move& move : moves.subspan(matrix_.moves().size())) apply(move);
}

void System::reweigh(std::span<const LocalIndex> rows, std::span<const Move> moves) {
  const parallel::LoggedPhase phase("GwMove");
  is_reweighed_ = true;
  forget(moves);
  for (Prepared* prepared : {&prepared_, &for_inverses_}) {
    if (prepared->analysis && !prepared->twins->empty()) *prepared = {};
    if (prepared->analysis)
      prepared->analysis->reweigh(matrix_.subdomain(tuning(), {}, rows), rows);
  }
}

void System::restart() {
  assign({});
  initial_epsilon_ = confirm(final_epsilon());
  initial_ = eigenpair(initial_epsilon_);
}

const Prepared& System::prepare_inverse(std::span<const Move> moves) {
  const bool shares = prepared_.analysis && prepared_.twins->empty() && !is_outgrown_;
  if (shares && prepared_.covers(moves)) return prepared_;
  if (for_inverses_.covers(moves)) return for_inverses_;
  return prepare(shares ? prepared_ : for_inverses_, moves, /*merges_twins=*/false);
}

Inverse System::inverse(std::span<const Move> moves, double shift, double tolerance) {
  return {prepare_inverse(moves).analysis, settings_, moves, shift, tolerance};
}

bool System::close_on_core(double epsilon) {
  if (!tracker_) {
    const auto refine_analysis = [this](double design_lambda) {
      is_outgrown_ = true;
      prepared_ = {};
      return prepared_ = analyse(design_lambda, moves(), /*merges_twins=*/true);
    };
    tracker_ = std::make_unique<Tracker>(settings_, matrix_,
                                         prepare(prepared_, moves(), /*merges_twins=*/true),
                                         refine_analysis, bracket_);
  }
  const bool is_closed = tracker_->close_bracket(epsilon);
  core_nodes_ = tracker_->prepared().analysis->core_size();
  if (!is_closed) tracker_.reset();
  return is_closed;
}

// Where weights are very uneven, rounding errors on the core's matrix can exceed ε·λ. The inverse
// comes from an elimination that subtracts nothing, so its largest eigenpair has all its digits.
bool System::close_by_inverse(double epsilon) {
  constexpr double kTolerance = 1e-12;
  Eigenpair& pair = bracket_.pair;
  bracket_.is_current = false;
  {
    Inverse inverse = this->inverse(moves(), 0, kTolerance);
    const Operator solve = [&](std::span<const double> vector) { return inverse.solve(vector); };
    pair.vector = largest_eigenpair(solve, matrix_.ones(),
                                    {.basis = 24, .tolerance = std::max(kTolerance, epsilon / 100)})
                      .vector;
    // One more solve makes even the tiny entries right, which heavy weights multiply.
    for (double& entry : pair.vector) entry = std::abs(entry);
    pair.vector = solve(pair.vector);
  }
  const double largest = largest_entry(comm(), pair.vector);
  for (double& entry : pair.vector) entry = std::abs(entry) / largest;
  pair.lambda = matrix_.energy(pair.vector) / dot(comm(), pair.vector, pair.vector);
  if (!has_supersolution(pair.lambda / (1 + epsilon))) return false;
  bracket_.lower = pair.lambda / (1 + epsilon);
  return bracket_.is_current = true;
}

// About λ, from above, with its vector in the bracket. It is 0 if SLEPc gives up, as it does where
// eigenvalues crowd, or if there is no whole factor.
double System::estimate_by_factor(double epsilon) {
  Inverse inverse = this->inverse(moves(), 0, epsilon);
  has_factor_ = inverse.is_direct();
  if (!has_factor_) return 0;
  // The old vector may vanish where the new one lies.
  Values start = matrix_.ones();
  Values& vector = bracket_.pair.vector;
  const double floor = 1e-3 * largest_entry(comm(), vector);
  for (std::size_t node = 0; node < start.size(); ++node)
    start[node] *= std::abs(vector[node]) + floor;
  // One that an exception has passed through is not kept.
  std::unique_ptr<linalg::KrylovSolver> solver = std::move(krylov_);
  if (!solver) solver = std::make_unique<linalg::KrylovSolver>(comm(), settings_, start.size());
  std::optional<Eigenpair> found = solver->find(
      [&](std::span<const double> right_side) { return inverse.solve(right_side); },
      std::move(start), {.basis = 5, .tolerance = std::sqrt(epsilon) / 20, .most_restarts = 25});
  if (!found) return 0;
  krylov_ = std::move(solver);
  vector = std::move(found->vector);
  for (double& entry : vector) entry = std::abs(entry);
  return 1 / found->lambda;
}

// After a change of weights the core's masses, its preconditioner and all that was proven are of no
// use, and a weaker edge may call for a finer core. A whole factor needs none of these. The one
// that proves the estimate is shifted so near to λ that one more solve gives the vector all its
// digits.
bool System::close_by_factor(double epsilon) {
  bracket_.is_current = false;
  const double sigma = estimate_by_factor(epsilon) / (1 + epsilon / 2);
  if (!std::isnormal(sigma)) return false;
  Inverse shifted = inverse(moves(), sigma, epsilon);
  if (!finds_supersolution(shifted, sigma)) return false;
  Values vector = shifted.solve(bracket_.pair.vector);
  const double largest = largest_entry(comm(), vector);
  for (double& entry : vector) entry = std::abs(entry) / largest;
  const double lambda = matrix_.energy(vector) / dot(comm(), vector, vector);
  if (const bool is_closed = lambda / (1 + epsilon) <= sigma; !is_closed) return false;
  bracket_.pair = {lambda, std::move(vector)};
  bracket_.lower = sigma;
  return bracket_.is_current = true;
}

void System::check_deadline() const {
  if (deadline_ && is_closing_ && comm().any(age_.seconds() >= *deadline_)) throw OutOfTime();
}

bool System::close(double epsilon) {
  is_closing_ = true;
  const absl::Cleanup done = [this] { is_closing_ = false; };
  try {
    check_deadline();
    if (is_reweighed_ && has_factor_ && !tracker_ && close_by_factor(epsilon)) return true;
    return close_on_core(epsilon) || close_by_inverse(epsilon);
  } catch (const OutOfTime&) {
    // The last vector may lie on leaders alone.
    Eigenpair& pair = bracket_.pair;
    const Values ones = matrix_.ones();
    std::ranges::transform(pair.vector, ones, pair.vector.begin(), std::multiplies<>());
    if (largest_entry(comm(), pair.vector) == 0) pair.vector = ones;
    pair.lambda = matrix_.energy(pair.vector) / dot(comm(), pair.vector, pair.vector);
    bracket_.is_current = false;
    return has_given_up_ = true;
  }
}

double System::confirm(double epsilon) {
  for (const double allowed : {epsilon, std::sqrt(epsilon * step_epsilon())}) {
    if (epsilon >= step_epsilon()) break;
    try {
      eigenpair(allowed);
      return allowed;
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::no_convergence) throw;
    }
  }
  eigenpair(step_epsilon());
  return step_epsilon();
}

const Eigenpair& System::eigenpair(double epsilon) {
  if (matrix_.followers() == 0) fail(ErrorKind::usage, "no follower is left; choose fewer leaders");
  if (directed_) return directed_->eigenpair(epsilon);
  if (floating() > 0) {
    if (!std::exchange(bracket_.is_current, true))
      bracket_.pair = {0, matrix_.floating().indicator()};
    return bracket_.pair;
  }
  // Within a few units of the last place, a bracket closes by rounding alone.
  const bool is_provable = epsilon > 4 * std::numeric_limits<double>::epsilon();
  if ((bracket_.is_within(epsilon) || close(epsilon)) && is_provable) return bracket_.pair;
  const double lambda = std::exchange(bracket_.pair, {0, matrix_.ones()}).lambda;
  fail(ErrorKind::no_convergence,
       "the eigenvalue is at most {:.6e}, but could not be confirmed to a relative {:g}; use "
       "{}more moderate weights",
       lambda, epsilon, epsilon == step_epsilon() ? "a larger epsilon or " : "");
}

bool System::proves_above(double sigma) {
  if (!directed_) return has_supersolution(sigma);
  return final_eigenpair().lambda > sigma && directed_->lower_bound() > sigma;
}

bool System::has_supersolution(double sigma) {
  constexpr double kTolerance = 1e-8;
  const parallel::LoggedPhase phase("GwLowerBound");
  Inverse shifted = inverse(moves(), sigma, kTolerance);
  return finds_supersolution(shifted, sigma);
}

// If v > 0 and (A − σ)v > 0 in every entry, then λ > σ. How v was found does not matter: only the
// check has to be right. v is a sum of corrections that is never rounded, so each one adds digits.
bool System::finds_supersolution(Inverse& shifted, double sigma) const {
  constexpr int kMostCorrections = 5;
  constexpr double kUlp = std::numeric_limits<double>::epsilon();
  Values residual = matrix_.ones();
  // Lower bounds on the entries of v and of (A − σ)v.
  Values least_entry(residual.size());
  Values least_product(residual.size());
  for (int correction = 0; correction < kMostCorrections; ++correction) {
    const Values part = shifted.solve(residual);
    const auto [product, error] = matrix_.multiply(part, sigma);
    bool holds = true;
    for (LocalIndex node = 0; node < part.size(); ++node) {
      if (!matrix_.is_follower(node)) continue;
      residual[node] -= product[node];
      least_entry[node] +=
          part[node] - 2 * kUlp * (std::abs(least_entry[node]) + std::abs(part[node]));
      least_product[node] +=
          product[node] - (2 * error[node] + 2 * kUlp * std::abs(least_product[node]));
      holds = holds && least_entry[node] > 0 && least_product[node] > 0;
    }
    if (comm().all(holds)) return true;
  }
  return false;
}

}  // namespace groundwire::spectral
