// The loads of all edges come from one selected inversion of A − σM.
#include <absl/container/flat_hash_map.h>

#include <bit>

#include "objective/lowest/lowest_eigenvalue.hpp"
#include "objective/lowest/supersolution.hpp"
#include "objective/worst_outage/screen.hpp"

namespace groundwire::objective {
namespace {

class EdgeScreen final : public Screen {
 public:
  explicit EdgeScreen(LowestEigenvalue& lambda)
      : lambda_(lambda), circuits_(lambda.graph().circuits()->own), route_(pair_up()) {}

  bool can_test() override {
    // The shift makes a floating graph regular.
    if (!is_direct_) is_direct_ = lambda_.inverse({}, -1, kTolerance).is_direct();
    return *is_direct_;
  }

  std::optional<Values> loads(std::span<const matrix::Update> moves, double sigma) override {
    if (is_direct_ == false) return std::nullopt;
    linalg::Inverse shifted = lambda_.inverse(moves, sigma, kTolerance);
    is_direct_ = shifted.is_direct();
    if (!shifted.is_direct() || !finds_supersolution(lambda_.pencil(), shifted, sigma))
      return std::nullopt;
    return loads_in(shifted, moves);
  }

  // The current that a circuit carried in the slowest mode must go the long way round, which is
  // the harder the nearer its load at σ = 0 is to 1.
  Values harms(std::span<const matrix::Update> moves) override {
    const linalg::Inverse inverse = lambda_.inverse(moves, 0, kTolerance);
    is_direct_ = inverse.is_direct();
    Values harms = loads_in(inverse, moves);
    auto [lambda, vector] = lambda_.eigenpair();
    const double energy = lambda * lambda_.pencil().norm_squared(vector);
    std::size_t place = 0;
    const auto estimate = [&](double weight, double drop) {
      const double share = weight * drop * drop / energy;
      harms[place] = share > 0 ? share / (std::max(0.0, 1 - harms[place]) + share) : 0;
      ++place;
    };
    const auto at_moves = at_ends_of(lambda_.comm(), moves, vector);
    lambda_.graph().graph().halo().copy_to_ghosts(vector);
    for (const graph::Circuit& circuit : circuits_)
      estimate(circuit.weight, vector[circuit.target] - vector[circuit.source]);
    for (std::size_t move = 0; move < moves.size(); ++move)
      estimate(moves[move].weight, at_moves[move][0] - at_moves[move][1]);
    return harms;
  }

 private:
  static constexpr double kTolerance = 1e-3;

  // Either rank of a cut edge may hold its entry of the inverse, so both are asked.
  parallel::Route pair_up() {
    const graph::GroundedGraph& grounded = lambda_.graph();
    const parallel::Halo& halo = grounded.graph().halo();
    std::vector<int> ranks;
    std::vector<graph::Arc> questions;
    for (const graph::Circuit& circuit : circuits_) {
      const bool is_link = grounded.is_follower(circuit.source);
      if (is_link && circuit.source >= halo.owned()) {
        const Address far = halo.address(circuit.source);
        cut_circuits_.push_back(pairs_.size());
        ranks.push_back(far.rank);
        questions.push_back({far.index, halo.address(circuit.target)});
      }
      pairs_.push_back({circuit.target, is_link ? circuit.source : kNoIndex});
    }
    absl::flat_hash_map<std::uint64_t, LocalIndex> ghosts;
    for (LocalIndex ghost = halo.owned(); ghost < halo.size(); ++ghost)
      ghosts[std::bit_cast<std::uint64_t>(halo.address(ghost))] = ghost;
    parallel::Route route(lambda_.comm(), ranks);
    for (const auto& [node, far] : route.send<graph::Arc>(questions))
      pairs_.push_back({node, ghosts.at(std::bit_cast<std::uint64_t>(far))});
    return route;
  }

  [[nodiscard]] Values loads_in(const linalg::Inverse& inverse,
                                std::span<const matrix::Update> moves) const {
    Values loads = inverse.resistances(pairs_, moves);
    const auto asked = loads.begin() + std::ssize(circuits_);
    const auto of_moves = loads.end() - std::ssize(moves);
    const Values answers = route_.reply(Values(asked, of_moves));
    loads.erase(asked, of_moves);
    for (std::size_t cut = 0; cut < answers.size(); ++cut)
      loads[cut_circuits_[cut]] = std::max(loads[cut_circuits_[cut]], answers[cut]);
    auto load = loads.begin();
    for (const graph::Circuit& circuit : circuits_) *load++ *= circuit.weight;
    for (const matrix::Update& move : moves) *load++ *= move.weight;
    return loads;
  }

  LowestEigenvalue& lambda_;
  std::span<const graph::Circuit> circuits_;
  std::vector<std::array<LocalIndex, 2>> pairs_;  // The circuits', and then other ranks'.
  std::vector<std::size_t> cut_circuits_;
  parallel::Route route_;
  std::optional<bool> is_direct_;
};

}  // namespace

std::unique_ptr<Screen> make_edge_screen(LowestEigenvalue& lambda) {
  return std::make_unique<EdgeScreen>(lambda);
}

std::vector<std::array<double, 2>> at_ends_of(const parallel::Comm& comm,
                                              std::span<const matrix::Update> moves,
                                              const Values& by_node) {
  Values entries;
  for (const matrix::Update& move : moves) {
    for (const Address end : {move.node, move.other})
      entries.push_back(end.rank == comm.rank() && end.index != kNoIndex ? by_node[end.index] : 0);
  }
  comm.sum_each(entries);
  std::vector<std::array<double, 2>> pairs(moves.size());
  for (std::size_t move = 0; move < pairs.size(); ++move)
    pairs[move] = {entries[2 * move], entries[2 * move + 1]};
  return pairs;
}

}  // namespace groundwire::objective
