// The trace is estimated as in Hutch++ (Meyer, Musco, Musco and Woodruff, 2021): the low modes,
// which would make most of the variance, are summed exactly, and only the rest is sampled.
#include "objective/trace/probes.hpp"

#include <cmath>

#include "graph/hash.hpp"
#include "parallel/phase.hpp"

namespace groundwire::objective {
namespace {

using linalg::Values;

// They estimate each entry to about a third, which is enough to tell which moves are worth a solve.
constexpr std::uint64_t kProbes = 16;

// Each use of random signs has a stream of its own.
enum Stream : std::uint8_t { kLoads, kCurrents, kMoves };

double sign_of(std::uint64_t bits) { return 1 - 2 * static_cast<double>(bits >> 63U); }

}  // namespace

double own_drop(const linalg::Update& update, std::span<const double> vector, int rank) {
  return (update.is_at(rank) ? vector[update.node.index] : 0) -
         (update.is_link() && update.other.rank == rank ? vector[update.other.index] : 0);
}

Probes::Probes(const matrix::Pencil& pencil, const Weighting& weighting, linalg::Inverse& inverse,
               std::span<const linalg::Update> updates)
    : pencil_(pencil), weighting_(weighting) {
  const parallel::LoggedPhase phase("GwProbe");
  const std::vector<graph::Key> keys = pencil.graph().graph().keys_with_ghosts();
  for (std::uint64_t index = 0; index < kProbes; ++index) {
    potentials_.push_back(inverse.solve(draw_currents(index, keys, updates)));
    responses_.push_back(inverse.solve(draw_load(index)));
  }
}

double Probes::draw_sign() { return sign_of(graph::mix(kMoves, signs_drawn_++)); }

// With the covariance W.
Values Probes::draw_load(std::uint64_t index) const {
  const std::span<const graph::Key> keys = pencil_.graph().graph().keys();
  const std::uint64_t seed = graph::mix(kLoads, index);
  Values signs(keys.size());
  std::ranges::transform(keys, signs.begin(),
                         [&](graph::Key key) { return sign_of(graph::mix(seed, key)); });
  return weighting_.colour(std::move(signs));
}

// With the covariance A: each edge of weight w carries ±√w (Spielman and Srivastava, 2008).
Values Probes::draw_currents(std::uint64_t index, std::span<const graph::Key> keys,
                             std::span<const linalg::Update> updates) {
  const graph::Graph& graph = pencil_.graph().graph();
  const int rank = graph.comm().rank();
  const std::uint64_t seed = graph::mix(kCurrents, index);
  std::vector<std::uint64_t> names(keys.size());
  std::ranges::transform(keys, names.begin(),
                         [&](graph::Key key) { return graph::mix(seed, key); });
  Values currents(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (!pencil_.is_follower(node)) continue;
    currents[node] = std::sqrt(pencil_.ground()[node]) * sign_of(names[node]);
    graph.for_each_edge(node, [&](LocalIndex other, double weight) {
      if (!pencil_.is_follower(other)) return;
      const double current = std::sqrt(weight) * sign_of(graph::mix(names[node] + names[other]));
      currents[node] += names[node] < names[other] ? current : -current;
    });
  }
  for (const linalg::Update& update : updates) {
    if (update.grounds()) continue;
    const double current = std::sqrt(update.weight) * draw_sign();
    if (update.is_at(rank)) currents[update.node.index] += current;
    if (update.is_link() && update.other.rank == rank) currents[update.other.index] -= current;
  }
  return currents;
}

// Leaves the part of the load that moves none of the modes.
void Probes::deflate(Values& load, std::span<const Mode> modes) const {
  for (const Mode& mode : modes)
    linalg::add_scaled(load, -linalg::dot(pencil_.comm(), mode.shape, load), mode.load);
}

// One more step of inverse iteration on the responses. The shapes z are orthonormal in A, so that
// Σ zzᵀ is a part of G. It ends at a mode that has less than `least_part` of the trace.
std::vector<Probes::Mode> Probes::find_low_modes(linalg::Inverse& inverse,
                                                 double least_part) const {
  // Less than this part of a load's square is left by the solver's errors alone.
  constexpr double kLeastNew = 1e-8;
  const parallel::Comm& comm = pencil_.comm();
  double rough_trace = 0;
  for (const Values& potential : potentials_) rough_trace += weighting_.square(potential) / kProbes;
  std::vector<Mode> modes;
  for (const Values& response : responses_) {
    Values load = weighting_.times(response);
    const double whole = linalg::dot(comm, load, load);
    deflate(load, modes);
    if (linalg::dot(comm, load, load) <= kLeastNew * whole) break;
    Values shape = inverse.solve(load);
    const double energy = linalg::dot(comm, shape, load);
    if (energy <= 0) break;
    for (Values* vector : {&shape, &load}) {
      for (double& entry : *vector) entry /= std::sqrt(energy);
    }
    modes.push_back({std::move(load), std::move(shape)});
    if (weighting_.square(modes.back().shape) < least_part * rough_trace) break;
  }
  return modes;
}

// A sample is Σ zᵀWz + bᵀGb, for a deflated load b. Its mean is the trace, however far the modes
// are from eigenvectors.
Uncertain Probes::estimate_trace(linalg::Inverse& inverse, double wanted) const {
  constexpr double kStandardErrors = 5;
  constexpr std::uint64_t kLeastSamples = 16;
  // So many samples for an error of 1%, and as many more as a smaller one needs.
  constexpr double kMostSamples = 64;
  constexpr double kUsualError = 1e-2;
  constexpr double kMostEver = 4096;
  const parallel::LoggedPhase phase("GwSampleTrace");
  const parallel::Comm& comm = pencil_.comm();
  const std::vector<Mode> modes = find_low_modes(inverse, wanted / 20);
  double of_modes = 0;
  for (const Mode& mode : modes) of_modes += weighting_.square(mode.shape);
  const double most = std::min(kMostEver, kMostSamples * std::pow(kUsualError / wanted, 2));
  double mean = 0;
  double squares = 0;  // Of the deviations from the mean, by Welford's method.
  for (std::uint64_t drawn = 1;; ++drawn) {
    Values load = draw_load(kProbes + drawn);
    deflate(load, modes);
    const double sample = of_modes + linalg::dot(comm, inverse.solve(load), load);
    const auto count = static_cast<double>(drawn);
    const double deviation = sample - mean;
    mean += deviation / count;
    squares += deviation * (sample - mean);
    if (drawn < kLeastSamples) continue;
    const double error = kStandardErrors * std::sqrt(squares / (count - 1) / count);
    if (error <= wanted * mean || count >= most) return {mean, error};
  }
}

void Probes::add(const linalg::Update& update, std::span<const double> g, double scale) {
  const int rank = pencil_.comm().rank();
  Values drops;
  for (std::size_t index = 0; index < kProbes; ++index) {
    drops.push_back(own_drop(update, potentials_[index], rank));
    drops.push_back(own_drop(update, responses_[index], rank));
  }
  pencil_.comm().sum_each(drops);
  for (std::size_t index = 0; index < kProbes; ++index) {
    // The new edge carries a random current too.
    const double drop = drops[2 * index] + draw_sign() / std::sqrt(update.weight);
    linalg::add_scaled(potentials_[index], -scale * drop, g);
    linalg::add_scaled(responses_[index], -scale * drops[2 * index + 1], g);
  }
}

void Probes::remove(std::span<const double> g, double scale) {
  for (std::size_t index = 0; index < kProbes; ++index) {
    linalg::add_scaled(potentials_[index], std::sqrt(scale) * draw_sign(), g);
    linalg::add_scaled(responses_[index], scale * linalg::dot(pencil_.comm(), draw_load(index), g),
                       g);
  }
}

}  // namespace groundwire::objective
