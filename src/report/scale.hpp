#pragma once

#include <span>
#include <string>
#include <vector>

namespace groundwire::report {

struct Axis {
  std::string label{};
  bool is_log = false;          ///< If not, the axis includes 0.
  bool is_whole = false;        ///< Ticks at whole numbers only.
  std::vector<double> ticks{};  ///< If empty, round numbers are chosen.
};

/// An axis that is fitted to values.
class Scale {
 public:
  struct Tick {
    double value = 0;
    std::string text{};
  };

  Scale(const Axis& axis, std::span<const double> values);

  /// False for what is not finite, and on a log axis for what is not positive.
  [[nodiscard]] bool can_show(double value) const;
  /// From 0 at the low end to 1 at the high end. What is beyond an end is put there.
  [[nodiscard]] double fraction(double value) const;
  [[nodiscard]] const std::vector<Tick>& ticks() const { return ticks_; }

 private:
  bool is_log_;
  double low_ = 0;
  double high_ = 1;
  std::vector<Tick> ticks_;
};

}  // namespace groundwire::report
