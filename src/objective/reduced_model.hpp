#pragma once

#include <vector>

#include "moves/selection.hpp"

namespace groundwire::objective {

/// What Refine's annealing runs on: a stand-in for the objective that is cheap enough to be asked
/// about thousands of designs. It answers for the moves that one selection holds at the time.
/// Everything is collective.
class ReducedModel {
 public:
  /// One of this rank's candidates, and what it would add to the merit, in any unit.
  struct Prospect {
    LocalIndex candidate = 0;
    double gain = 0;
  };
  /// How long a search is worth its time.
  struct Schedule {
    GlobalIndex exchanges = 0;  ///< In each sweep.
    int sweeps = 0;
    int idle_sweeps = 0;    ///< It ends after so many in a row that find nothing better.
    double least_gain = 0;  ///< A design that leads by less than this part is not worth a check.
  };

  ReducedModel() = default;
  ReducedModel(const ReducedModel&) = delete;
  ReducedModel& operator=(const ReducedModel&) = delete;
  virtual ~ReducedModel() = default;

  /// Prepares for designs near the present one, which the objective has too.
  virtual void focus() {}
  /// It is asked after the first `focus`.
  [[nodiscard]] virtual Schedule schedule() const = 0;
  /// The heat falls from 1 to 0 in each sweep. The higher it is, the smoother the merit may be.
  virtual void set_heat(double /*heat*/) {}

  /// The candidates that have room and are worth a try.
  virtual std::vector<Prospect> prospects() = 0;
  /// The value, or a smoother number near it. More is better.
  virtual double merit() = 0;
  /// The objective's value, which errs upwards; by little if it is above `rival`.
  virtual double estimate_value(double rival) = 0;
};

}  // namespace groundwire::objective
