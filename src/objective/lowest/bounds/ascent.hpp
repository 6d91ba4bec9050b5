#pragma once

#include <deque>
#include <functional>

#include "linalg/basics.hpp"

namespace groundwire::objective {

using linalg::Values;

/// Climbs a smooth function of a distributed vector by limited-memory BFGS. It is collective.
class Ascent {
 public:
  /// Returns the value at a point, and writes the gradient there.
  using Function = std::function<double(const Values& point, Values& gradient)>;

  /// No step changes an entry by more than `longest`.
  Ascent(const parallel::Comm& comm, Function function, Values start, double longest);

  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] const Values& point() const { return point_; }
  /// False if it finds no way up.
  bool step();

 private:
  struct Secant {
    Values step;
    Values bend;  // The gradient's fall.
    double curvature = 0;
  };

  [[nodiscard]] Values direction() const;

  parallel::Comm comm_;
  Function function_;
  double longest_;
  Values point_;
  Values gradient_;
  double value_;
  std::deque<Secant> secants_;  // The latest first.
};

}  // namespace groundwire::objective
