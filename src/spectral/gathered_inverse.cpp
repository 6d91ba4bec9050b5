// A small core is eliminated once more, on every rank and to its end, by the same Factor. That
// needs no subtraction, follows new edges along one path, and gives the inverse's entries.
#include <optional>

#include "spectral/core_inverse.hpp"
#include "spectral/core_numbering.hpp"
#include "spectral/dissection_order.hpp"

namespace groundwire::spectral {
namespace {

constexpr GlobalIndex kMostRows = 100'000;
constexpr GlobalIndex kMostCouplings = 2'000'000;
constexpr double kMostFactorNonzeros = 6e6;
constexpr double kMostUpdates = 2e9;

Subdomain gather_core(const parallel::Comm& comm, const Factor& part,
                      std::span<const LocalIndex> rows) {
  Subdomain whole;
  whole.owned = comm.sum<GlobalIndex>(part.pattern().owned - part.pattern().eliminated);
  whole.standing.assign(whole.owned, Standing::free);
  whole.ground.resize(whole.owned);
  for (std::size_t node = 0; node < rows.size(); ++node)
    whole.ground[rows[node]] += part.core_ground()[node];
  comm.sum_each(whole.ground);
  part.for_each_core_coupling([&](LocalIndex first, LocalIndex second, LocalIndex slot) {
    whole.couplings.push_back({rows[first], rows[second], part.coupling(slot)});
  });
  whole.couplings = comm.gather_everywhere(whole.couplings);
  return whole;
}

class GatheredInverse final : public CoreInverse {
 public:
  GatheredInverse(const parallel::Comm& comm, const Factor& part, std::vector<LocalIndex> rows,
                  EliminationOrder order)
      : comm_(comm), part_(part), rows_(std::move(rows)), order_(std::move(order)) {
    load();
  }

  [[nodiscard]] bool is_direct() const override { return true; }

  void load() override {
    whole_.emplace(gather_core(comm_, part_, rows_), order_);
    whole_->eliminate(0);
  }

  void apply(const RankOneChange& change, int origin) override {
    RankOneChange shared{comm_.broadcast(change.scale, origin), change.entries};
    for (RankOneChange::Entry& entry : shared.entries) entry.node = rows_[entry.node];
    comm_.broadcast_range(shared.entries, origin);
    whole_->add_rank_one(std::move(shared));
  }

  double solve(std::span<double> vector, double /*tolerance*/) override {
    const FactorPattern& pattern = whole_->pattern();
    std::vector<double> all(pattern.size());
    for (LocalIndex node = 0; node < vector.size(); ++node) all[position_of(node)] += vector[node];
    comm_.sum_each(all);
    whole_->substitute_forwards(all);
    for (LocalIndex last = 0; last < whole_->core_size(); ++last) {
      all[pattern.eliminated + last] /= whole_->core_ground()[last];
    }
    whole_->substitute_backwards(all);
    for (LocalIndex node = 0; node < vector.size(); ++node) vector[node] = all[position_of(node)];
    return static_cast<double>(pattern.rows.size());
  }

  void select(SelectedInverse& inverse) const override {
    const FactorPattern& pattern = whole_->pattern();
    SelectedInverse all(pattern);
    for (LocalIndex last = 0; last < whole_->core_size(); ++last) {
      all.diagonal[pattern.eliminated + last] = 1 / whole_->core_ground()[last];
    }
    invert_eliminated(*whole_, all);

    const LocalIndex first = part_.pattern().eliminated;
    for (LocalIndex node = 0; node < rows_.size(); ++node)
      inverse.diagonal[first + node] = all.diagonal[position_of(node)];
    part_.for_each_core_coupling([&](LocalIndex one, LocalIndex other, LocalIndex slot) {
      inverse.off_diagonal[slot] =
          all.off_diagonal[pattern.slot(position_of(one), position_of(other))];
    });
  }

 private:
  [[nodiscard]] LocalIndex position_of(LocalIndex core_node) const {
    return whole_->pattern().position_of[rows_[core_node]];
  }

  parallel::Comm comm_;
  const Factor& part_;
  std::vector<LocalIndex> rows_;
  EliminationOrder order_;
  std::optional<Factor> whole_;  // Its own core has one node for each block, and no coupling.
};

}  // namespace

std::unique_ptr<CoreInverse> try_gathered_inverse(const parallel::Comm& comm,
                                                  const Subdomain& domain, const Factor& factor) {
  const FactorPattern& pattern = factor.pattern();
  if (comm.sum<GlobalIndex>(pattern.owned - pattern.eliminated) > kMostRows ||
      comm.sum(std::ssize(pattern.rows) - pattern.starts[pattern.eliminated]) > kMostCouplings) {
    return nullptr;
  }
  std::vector<LocalIndex> rows =
      number_rows<LocalIndex>(comm, make_core_halo(comm, domain, pattern));
  std::optional<EliminationOrder> order =
      order_by_dissection(gather_core(comm, factor, rows), kMostFactorNonzeros, kMostUpdates);
  if (!comm.all(order.has_value())) return nullptr;
  return std::make_unique<GatheredInverse>(comm, factor, std::move(rows), std::move(*order));
}

}  // namespace groundwire::spectral
