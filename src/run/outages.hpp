// Outages as a result has them. Everything is collective.
#pragma once

#include <memory>

#include "run/monitor.hpp"

namespace groundwire::objective {
class OutageRanker;
class WorstOutage;
}  // namespace groundwire::objective

namespace groundwire::detail {

/// The work of the call `outages`.
class OutageStudy {
 public:
  /// `lambda` is of a graph with circuits, and has no changes. It and the labels must outlive this.
  OutageStudy(objective::Objective& lambda, const graph::Labels& labels, const Options& options);
  OutageStudy(const OutageStudy&) = delete;
  OutageStudy& operator=(const OutageStudy&) = delete;
  ~OutageStudy();

  /// Ranks the outages, until the monitor stops that. The objective is left without changes.
  void carry_out(Monitor& monitor);
  /// Adds what is known by now to the result of the intact network.
  void describe(Result& result) const;

 private:
  objective::Objective& lambda_;
  const graph::Labels& labels_;
  GlobalIndex wanted_;
  std::unique_ptr<objective::OutageRanker> ranker_;
  OutageRanking cuts_;  // Its `worst` are the bridges that count as outages.
  double epsilon_;
  bool is_finished_ = false;
  bool is_proven_ = false;
};

/// Adds the worst outage and the intact λ of the objective's design, which is the result's.
void describe_worst_outage(objective::WorstOutage& objective, const graph::Labels& labels,
                           Result& result);

}  // namespace groundwire::detail
