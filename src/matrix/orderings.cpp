#include "matrix/orderings.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/elimination/elimination.hpp"
#include "parallel/phase.hpp"

namespace groundwire::matrix {
namespace {

// The constant vector's Rayleigh quotient bounds λ, and is close where there are hubs to join. On
// roads it is several times too high, and on any graph far too high if the edges to ground are
// many. A guess that is too low costs another ordering; one that is too high, a larger core.
double guess_final_lambda(const Pencil& pencil, const linalg::Profile& profile,
                          GlobalIndex updates) {
  constexpr double kMostGroundEdges = 128;
  constexpr double kWithoutHubs = 0.2;
  const graph::GroundedGraph& grounded = pencil.graph();
  const graph::Graph& graph = grounded.graph();
  std::array<double, 4> sums{};
  auto& [ground_edges, arcs, log_weights, mass] = sums;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (!grounded.is_follower(node)) continue;
    ground_edges += grounded.grounded_degree(node) + (grounded.is_pinned(node) ? 1 : 0);
    arcs += graph.degree(node);
    mass += pencil.mass(node);
    if (!graph.is_weighted()) continue;
    graph.for_each_edge(
        node, [&](LocalIndex, double weight) { sums[2] += weight > 0 ? std::log(weight) : 0; });
  }
  graph.comm().sum_each(sums);
  return (profile.has_hubs ? 1 : kWithoutHubs) * std::exp(log_weights / std::max(arcs, 1.0)) *
         std::clamp(ground_edges + static_cast<double>(updates), 1.0, kMostGroundEdges) / mass;
}

}  // namespace

bool has_hubs(const graph::GroundedGraph& grounded, const Tuning& tuning, const Twins& twins) {
  const graph::Graph& graph = grounded.graph();
  bool found = false;
  for (LocalIndex node = 0; node < graph.owned() && !found; ++node) {
    found = grounded.is_follower(node) && graph.degree(node) >= tuning.hub_degree &&
            graph.degree(node) - twins.count_among(graph.neighbours(node)) >= tuning.hub_degree;
  }
  return grounded.comm().any(found);
}

bool Ordering::covers(const Update& update) const {
  return analysis->covers(update) && twins->allows(analysis->comm(), update);
}

bool Ordering::covers(std::span<const Update> updates) const {
  return analysis &&
         std::ranges::all_of(updates, [&](const Update& update) { return covers(update); });
}

Orderings::Orderings(const Pencil& pencil, linalg::Settings& settings, GlobalIndex expected_updates)
    : pencil_(pencil), settings_(settings), expected_updates_(expected_updates) {
  settings.profile.has_hubs = has_hubs(pencil.graph(), settings.tuning);
}

void Orderings::make_room_for(std::vector<Update> updates) {
  expected_ = std::move(updates);
  expected_ends_.clear();
  for (Update& update : expected_) {
    update.weight = 0;
    expected_ends_.insert(std::minmax(update.node, update.other));
  }
}

bool Orderings::has_room_for(const Update& update) const {
  return !update.is_link() || expected_ends_.contains(std::minmax(update.node, update.other)) ||
         (for_eigenpairs_.analysis && for_eigenpairs_.analysis->covers(update));
}

double Orderings::expected_lambda() {
  if (!expected_lambda_)
    expected_lambda_ = guess_final_lambda(pencil_, settings_.profile, expected_updates_);
  return *expected_lambda_;
}

Ordering Orderings::make(Use use, double largest_lambda, std::span<const Update> updates) {
  const Tuning& tuning = settings_.tuning;
  linalg::Profile& profile = settings_.profile;
  std::vector<Update> all = expected_;
  // An ordering for an inverse with other updates may go on to serve the pencil's own.
  for (const Update& update : pencil_.updates()) {
    if (update.is_link()) all.push_back({update.node, update.other, 0});
  }
  all.insert(all.end(), updates.begin(), updates.end());
  // Twins stay alike only in the lowest eigenvector, and only under the graph's own weights.
  const bool merges_twins =
      use == Use::eigenpairs && settings_.options.condense && weights_set_.empty();
  const auto twins = std::make_shared<const Twins>(
      merges_twins ? Twins(pencil_.graph(), all, expected_updates_, tuning) : Twins());
  // A clique is no hub, once its twins are merged.
  if (!twins->empty() && !profile.is_expander)
    profile.has_hubs = has_hubs(pencil_.graph(), tuning, *twins);
  std::optional<linalg::Depth> depth;
  // Five solves are added for the first and the last eigenvalue, which are found more accurately.
  if (settings_.options.condense)
    depth = {tuning.mass_ratio_limit / largest_lambda, expected_updates_ + 5, profile.has_hubs};
  return {std::make_shared<linalg::Analysis>(
              pencil_.comm(), pencil_.subdomain(tuning, twins->copies()), all, depth, tuning),
          largest_lambda, twins};
}

// An edge that is taken out keeps its place in the orderings, with the weight 0.
void Orderings::follow_weights() {
  if (weights_set_ == pencil_.weights_set()) return;
  std::vector<Update> changed = std::exchange(weights_set_, pencil_.weights_set());
  changed.insert(changed.end(), weights_set_.begin(), weights_set_.end());
  std::vector<LocalIndex> rows;
  for (const Update& edge : changed) {
    for (const Address end : {edge.node, edge.other}) {
      if (end.rank == pencil_.comm().rank()) rows.push_back(end.index);
    }
  }
  std::ranges::sort(rows);
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  const linalg::Subdomain part = pencil_.subdomain(settings_.tuning, {}, rows);
  for (Ordering* ordering : {&for_eigenpairs_, &for_inverses_}) {
    if (ordering->analysis && !ordering->twins->empty()) *ordering = {};
    if (ordering->analysis) ordering->analysis->reweigh(part, rows);
  }
}

const Ordering& Orderings::renewed_to_cover(Ordering& ordering, Use use,
                                            std::span<const Update> updates) {
  if (ordering.covers(updates)) return ordering;
  // The old one is freed first, so that the two never take memory together.
  const double lambda = std::max(std::exchange(ordering, {}).largest_lambda, expected_lambda());
  return ordering = make(use, lambda, updates);
}

const Ordering& Orderings::for_eigenpairs() {
  follow_weights();
  return renewed_to_cover(for_eigenpairs_, Use::eigenpairs, pencil_.updates());
}

const Ordering& Orderings::for_eigenpairs_up_to(double lambda) {
  const parallel::LoggedPhase phase("GwReorder");
  for_eigenpairs_ = {};
  return for_eigenpairs_ = make(Use::eigenpairs, lambda, pencil_.updates());
}

linalg::Inverse Orderings::inverse(std::span<const Update> updates, double shift,
                                   double tolerance) {
  follow_weights();
  // A core that has grown with λ would only slow the linear solves down.
  const bool can_share = for_eigenpairs_.analysis && for_eigenpairs_.twins->empty() &&
                         for_eigenpairs_.largest_lambda <= expected_lambda();
  const bool shares =
      can_share && (for_eigenpairs_.covers(updates) || !for_inverses_.covers(updates));
  const Ordering& ordering =
      renewed_to_cover(shares ? for_eigenpairs_ : for_inverses_, Use::inverses, updates);
  linalg::Inverse inverse(ordering.analysis, settings_, updates, shift, tolerance);
  can_factor_ = inverse.is_direct();
  return inverse;
}

}  // namespace groundwire::matrix
