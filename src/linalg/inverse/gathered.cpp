// A small core is eliminated further, on every rank and to its end, by the same Factor. That needs
// no subtraction, follows an update along one path, and gives the inverse's entries.
#include "linalg/inverse/core_inverse.hpp"

namespace groundwire::linalg {
namespace {

class GatheredInverse final : public CoreInverse {
 public:
  GatheredInverse(const Elimination& part, const FactorPattern& pattern)
      : part_(part), pattern_(pattern), whole_(pattern) {
    refactor();
  }

  void refactor() override {
    std::vector<Subdomain::Coupling> leaders;
    for (const GlobalIndex row : part_.leaders())
      leaders.push_back({static_cast<LocalIndex>(row), kNoIndex, kInfinity});
    whole_.eliminate(pattern_.lay_out(part_.gather_core()), leaders, 0);
  }

  void apply(const RankOneChange& change) override { whole_.update(change); }

  double solve(std::span<double> vector) override {
    Values all(pattern_.size());
    for (LocalIndex node = 0; node < vector.size(); ++node) all[position_of(node)] += vector[node];
    part_.analysis().comm().sum_each(all);
    whole_.substitute_forwards(all);
    solve_roots(all);
    whole_.substitute_backwards(all);
    for (LocalIndex node = 0; node < vector.size(); ++node) vector[node] = all[position_of(node)];
    return static_cast<double>(pattern_.rows.size());
  }

  void select(Entries& inverse) const override {
    Entries all = inverse_at_roots();
    whole_.invert_eliminated(all);
    copy_own(all, inverse);
  }

  void select_with_square(Entries& inverse, Entries& square) const override {
    Entries whole_square = sum_over_ranks(square);
    whole_.differentiate(whole_square);
    Entries all = inverse_at_roots();
    for (LocalIndex root = pattern_.eliminated; root < pattern_.size(); ++root)
      whole_square.by_position[root] *= all.by_position[root] * all.by_position[root];
    whole_.invert_eliminated(all, whole_square);
    copy_own(all, inverse);
    copy_own(whole_square, square);
  }

 private:
  [[nodiscard]] Entries inverse_at_roots() const {
    Entries all{Values(pattern_.size()), Values(pattern_.rows.size())};
    std::fill(all.by_position.begin() + pattern_.eliminated, all.by_position.end(), 1);
    solve_roots(all.by_position);
    return all;
  }

  // From the core's part of each rank's entries.
  [[nodiscard]] Entries sum_over_ranks(const Entries& share) const {
    const FactorPattern& own = part_.factor().pattern();
    Entries all{Values(pattern_.size()), Values(pattern_.rows.size())};
    for (LocalIndex node = 0; node < own.core_size(); ++node)
      all.by_position[position_of(node)] += share.by_position[own.eliminated + node];
    own.for_each_core_coupling([&](LocalIndex one, LocalIndex other, LocalIndex slot) {
      all.by_slot[pattern_.slot(position_of(one), position_of(other))] += share.by_slot[slot];
    });
    part_.analysis().comm().sum_each(all.by_position);
    part_.analysis().comm().sum_each(all.by_slot);
    return all;
  }

  void copy_own(const Entries& all, Entries& inverse) const {
    const FactorPattern& own = part_.factor().pattern();
    for (LocalIndex node = 0; node < own.core_size(); ++node)
      inverse.by_position[own.eliminated + node] = all.by_position[position_of(node)];
    own.for_each_core_coupling([&](LocalIndex one, LocalIndex other, LocalIndex slot) {
      inverse.by_slot[slot] = all.by_slot[pattern_.slot(position_of(one), position_of(other))];
    });
  }

  void solve_roots(Values& by_position) const {
    for (LocalIndex root = 0; root < pattern_.core_size(); ++root)
      by_position[pattern_.eliminated + root] /= whole_.core_ground()[root];
    for (const GlobalIndex row : part_.leaders()) by_position[pattern_.position_of[row]] = 0;
  }

  [[nodiscard]] LocalIndex position_of(LocalIndex core_node) const {
    return pattern_.position_of[part_.analysis().rows()[core_node]];
  }

  const Elimination& part_;
  const FactorPattern& pattern_;
  Factor whole_;  // Its own core has one root for each block, and no coupling.
};

}  // namespace

std::unique_ptr<CoreInverse> make_gathered_inverse(const Elimination& part,
                                                   const FactorPattern& whole) {
  return std::make_unique<GatheredInverse>(part, whole);
}

}  // namespace groundwire::linalg
