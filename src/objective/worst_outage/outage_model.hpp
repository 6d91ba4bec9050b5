#pragma once

#include <map>
#include <random>
#include <tuple>

#include "objective/reduced_model.hpp"
#include "objective/worst_outage/soft_minimum.hpp"
#include "objective/worst_outage/worst_outage.hpp"

namespace groundwire::objective {

/// What Refine steers by under the worst outage: a SoftMinimum over the outages of the new edges
/// and of the watched circuits. A design costs one small eigenproblem, and no solve.
///
/// Its terminals are those circuits and a pool of promising candidates, and its modes follow the
/// designs that it is asked about. It can miss an outage or a mode, and so it has the objective
/// check each design that seems the best so far, and learns from what that finds.
class OutageModel final : public Surrogate, public ReducedModel {
 public:
  /// `lambda` is the objective's own, and `value` that of some good design. All but that must
  /// outlive this.
  OutageModel(WorstOutage& objective, LowestEigenvalue& lambda, const Selection& selection,
              double value);

  void add(const Move& /*move*/) override {}
  void remove(const Move& /*move*/) override {}
  std::optional<Move> best_move(bool minds_prices) override;
  double merit() override;
  double estimate_value(double rival) override;
  void steer() override;
  bool has_settled(double /*estimate*/) override { return false; }
  [[nodiscard]] GlobalIndex affordable_sweeps() const override;

  void focus() override { steer(); }
  [[nodiscard]] Schedule schedule() const override;
  std::vector<Prospect> prospects() override;

 private:
  using Terminals = SoftMinimum::Terminals;
  using MoveKey =
      std::tuple<Address, Address, double, double, std::optional<graph::Key>, moves::Group>;

  // A candidate in the pool.
  struct Member {
    Move move{};
    LocalIndex candidate = kNoIndex;  // On the rank that has it.
    GlobalIndex last_use = -1;
  };

  static MoveKey key_of(const Move& move) {
    return {move.node, move.other, move.weight, move.cost, move.source, move.group};
  }
  [[nodiscard]] const parallel::Comm& comm() const { return objective_.comm(); }
  [[nodiscard]] double step_work() const;
  [[nodiscard]] bool is_cut();
  Terminals present();
  const SoftMinimum& evaluate(Terminals design);
  Eigen::Index admit(const Move& move);
  void watch();
  void learn();
  bool sharpen(const Terminals& design);
  void recruit(const Terminals& design);

  WorstOutage& objective_;
  const Selection& selection_;
  Selection empty_;
  GlobalIndex choices_;
  double shift_;
  std::vector<Member> pool_;  // The first terminals. Those of the watched circuits follow.
  ReducedInverse inverse_;
  Eigen::VectorXd impedances_;
  Eigen::ArrayXd can_fail_;
  Values least_resistances_;  // By candidate.
  std::map<MoveKey, Eigen::Index> terminals_;
  std::vector<Address> watched_;
  std::map<Terminals, SoftMinimum> evaluated_;
  GlobalIndex clock_ = 0;
  int doublings_;
  int steerings_ = 0;
  std::mt19937_64 random_;  // NOLINT(cert-msc32-c, cert-msc51-cpp): runs must be repeatable.
};

}  // namespace groundwire::objective
