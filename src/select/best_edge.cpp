#include "select/best_edge.hpp"

#include <algorithm>
#include <bit>

#include "graph/hash.hpp"

namespace groundwire::select {
namespace {

constexpr double kExactSolveTolerance = 1e-12;
constexpr double kModeTolerance = 1e-9;
constexpr double kRoughModeTolerance = 1e-3;
// Beyond so large a rise of λ by one edge, rounding errors would choose the edge.
constexpr double kMostRise = 1e9;

std::vector<std::uint64_t> hash_neighbourhoods(const graph::GroundedGraph& grounded) {
  const graph::Graph& graph = grounded.graph();
  const std::vector<graph::Key> keys = graph.keys_with_ghosts();
  std::vector<std::uint64_t> hashes(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    graph.for_each_edge(node, [&](LocalIndex neighbour, double weight) {
      if (grounded.is_follower(neighbour))
        hashes[node] += graph::mix(keys[neighbour], std::bit_cast<std::uint64_t>(weight));
    });
  }
  return hashes;
}

}  // namespace

BestEdge::BestEdge(spectral::GroundedSystem& system, const Candidates& candidates)
    : system_(system),
      candidates_(candidates),
      inverse_(system.matrix(), system.settings(), kExactSolveTolerance),
      basis_(inverse_, system.graph().graph().owned(), candidates.weight()),
      neighbourhoods_(hash_neighbourhoods(system.graph())) {}

void BestEdge::start_basis() {
  const parallel::Comm& comm = system_.comm();
  spectral::KrylovRequest request{.basis = 10,
                                  .tolerance = kModeTolerance,
                                  .options_prefix = system_.settings().options_prefix};
  // The system's vector may lie in a block that is only within ε of the lowest.
  spectral::NodeVector start = system_.eigenpair().vector;
  const spectral::NodeVector ones = system_.matrix().ones();
  const double lift = 0.01 * spectral::dot(comm, start, ones) / spectral::dot(comm, ones, ones);
  for (std::size_t node = 0; node < start.size(); ++node) start[node] += lift * ones[node];
  spectral::Eigenpair first =
      spectral::largest_eigenpairs(comm, inverse_.as_operator(), start, request).front();
  basis_.clear();
  basis_.add(first.vector);
  if (system_.graph().followers() == 1) return;

  // The second eigenvalue only falls, so where it is far from any root it need not be found again.
  const double harmless = basis_.floor(open_) / 2;
  const spectral::Operator rest =
      spectral::deflated(comm, inverse_.as_operator(), std::move(first.vector));
  request.basis = 16;
  request.scale = first.lambda;
  while (second_ > harmless) {
    request.tolerance = std::isinf(second_) ? kRoughModeTolerance : kModeTolerance;
    spectral::Eigenpair second =
        spectral::largest_eigenpairs(comm, rest, spectral::random_vector(system_.graph(), 1),
                                     request)
            .front();
    second_ = second.lambda + 10 * request.tolerance * request.scale;
    if (request.tolerance == kRoughModeTolerance) continue;
    basis_.add(std::move(second.vector));
    return;
  }
}

std::optional<graph::Node> BestEdge::first_of(std::span<const LocalIndex> nodes) const {
  const graph::Graph& graph = system_.graph().graph();
  parallel::Scored first;
  for (const LocalIndex node : nodes) {
    const parallel::Scored contestant{0, graph.keys()[node], graph.halo().address(node)};
    if (contestant.beats(first)) first = contestant;
  }
  first = parallel::argmax(graph.comm(), first);
  return first.score == 0 ? std::optional(graph::Node{first.key, first.address}) : std::nullopt;
}

// Drops the rivals that cannot exceed that eigenvalue, and returns the most promising one.
std::optional<graph::Node> BestEdge::prune(std::vector<LocalIndex>& rivals, double lambda) {
  if (lambda * basis_.value(1) >= 1) return std::nullopt;
  const graph::Graph& graph = system_.graph().graph();
  const std::vector<double> promises = basis_.promises(rivals, 1 / lambda);
  parallel::Scored best;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < promises.size(); ++i) {
    if (promises[i] <= 1) continue;
    const LocalIndex node = rivals[kept++] = rivals[i];
    const parallel::Scored contestant{promises[i], graph.keys()[node], graph.halo().address(node)};
    if (contestant.beats(best)) best = contestant;
  }
  rivals.resize(kept);
  best = parallel::argmax(graph.comm(), best);
  return best.score > 1 ? std::optional(graph::Node{best.key, best.address}) : std::nullopt;
}

// λ with that edge, or some value below `least_lambda`. The follower leaves the rivals, and so do
// its twins, which would give the same.
double BestEdge::try_edge(const graph::Node& follower, double least_lambda,
                          std::vector<LocalIndex>& rivals) {
  const auto signature = [&](LocalIndex node) {
    return graph::mix(neighbourhoods_[node],
                      std::bit_cast<std::uint64_t>(system_.matrix().ground()[node]));
  };
  const Address at = follower.address;
  const std::uint64_t tried =
      system_.comm().broadcast(at.rank == system_.comm().rank() ? signature(at.index) : 0, at.rank);
  std::erase_if(rivals, [&](LocalIndex node) { return signature(node) == tried; });
  inverse_.compute(at, column_);
  return 1 / basis_.solve(column_, 1 / least_lambda);
}

BestEdge::Choice BestEdge::find() {
  const graph::Graph& graph = system_.graph().graph();
  open_.clear();
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (candidates_.room(node) > 0) open_.push_back(node);
  }
  start_basis();
  const double present = 1 / basis_.value(0);
  Choice best{*first_of(open_), present};
  std::vector<LocalIndex> rivals = open_;
  while (const std::optional<graph::Node> rival = prune(rivals, best.lambda * (1 + kTie))) {
    const double lambda = try_edge(*rival, best.lambda, rivals);
    if (lambda > best.lambda * (1 + kTie)) best = {*rival, lambda};
  }
  if (best.lambda > kMostRise * present) {
    fail(ErrorKind::no_convergence,
         "one edge raises the eigenvalue too far to tell the best; use more moderate weights, or "
         "the method refine");
  }

  const double tied = best.lambda * (1 - kTie);
  if (tied <= present) return {*first_of(open_), present};
  std::erase_if(open_, [&](LocalIndex node) { return graph.keys()[node] >= best.follower.key; });
  while (prune(open_, tied)) {
    const graph::Node earlier = *first_of(open_);
    if (try_edge(earlier, tied, open_) >= tied) return {earlier, best.lambda};
  }
  return best;
}

void BestEdge::join(const graph::Node& follower) {
  inverse_.compute(follower.address, column_);
  inverse_.change(column_, candidates_.weight());
}

}  // namespace groundwire::select
