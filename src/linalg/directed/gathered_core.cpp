#include "linalg/directed/gathered_core.hpp"

#include <algorithm>

#include "parallel/phase.hpp"

namespace groundwire::linalg {

GatheredBlocks::GatheredBlocks(const Analysis& analysis, std::vector<bool> counts,
                               const Tuning& tuning)
    : analysis_(analysis), counts_(std::move(counts)), places_(counts_.size(), kNoIndex) {
  const parallel::LoggedPhase phase("GwDissectCore");
  const parallel::Comm& comm = analysis.comm();
  const GlobalIndex own = std::ranges::count(counts_, true);
  const GlobalIndex rows = comm.sum(own);
  if (rows > tuning.most_gathered_rows) return;
  auto next = static_cast<LocalIndex>(comm.sum_before(own));
  for (std::size_t row = 0; row < counts_.size(); ++row) {
    if (counts_[row]) places_[row] = next++;
  }
  analysis.halo().copy_to_ghosts(places_);
  Subdomain whole{narrow<LocalIndex>(rows), {}, std::vector(rows, NodeKind::free), {}};
  analysis.pattern().for_each_core_coupling(
      [&](LocalIndex first, LocalIndex second, LocalIndex /*slot*/) {
        if (places_[first] != kNoIndex)
          whole.couplings.push_back({places_[first], places_[second]});
      });
  if (comm.sum(std::ssize(whole.couplings)) > tuning.most_gathered_couplings) return;
  whole.couplings = comm.gather_everywhere(whole.couplings);
  std::optional<EliminationOrder> order = order_by_dissection(whole, tuning);
  if (comm.all(order.has_value())) pattern_.emplace(whole, std::move(*order));
}

CoreSolution GatheredBlocks::solve(const DirectedFactor& parts, Side side,
                                   const Values& right_side) const {
  const parallel::LoggedPhase phase("GwGatheredCore");
  const LocalIndex first = parts.pattern().eliminated;
  const Values products = analysis_.halo().sum_at_owners(std::span(parts.pivots()).subspan(first));
  struct Row {
    double witness;
    double product;
    double right_side;
  };
  std::vector<Row> rows;
  for (std::size_t row = 0; row < counts_.size(); ++row) {
    if (counts_[row])
      rows.push_back({parts.witness()[first + row], products[row], right_side[row]});
  }
  std::vector<ArcPair> arcs;
  parts.for_each_core_arc([&](LocalIndex row, LocalIndex column, double weight) {
    if (weight != 0 && places_[row] != kNoIndex)
      arcs.push_back({places_[row], places_[column], weight});
  });
  rows = analysis_.comm().gather_everywhere(rows);

  const FactorPattern& pattern = *pattern_;
  Values witness;
  Values sums;
  Values vector;
  for (const LocalIndex node : pattern.node_at) {
    witness.push_back(rows[node].witness);
    sums.push_back(rows[node].product);
    vector.push_back(rows[node].right_side);
  }
  DirectedFactor factor(pattern, analysis_.comm().gather_everywhere(arcs));
  factor.eliminate(std::move(witness), std::move(sums));
  factor.substitute_forwards(side, vector);
  // One node of each block is left.
  for (LocalIndex position = pattern.eliminated; position < pattern.size(); ++position)
    vector[position] /= factor.pivots()[position] / factor.witness()[position];
  factor.substitute_backwards(side, vector);
  Values solution(right_side.size());
  for (std::size_t row = 0; row < solution.size(); ++row) {
    if (counts_[row]) solution[row] = vector[pattern.position_of[places_[row]]];
  }
  return {std::move(solution), factor.roundings()};
}

}  // namespace groundwire::linalg
