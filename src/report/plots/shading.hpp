// What the colours of a map stand for: the followers' lags, if the drawing has them. An eigenvector
// has no size of its own, so in their place it is scaled to end at its time constant 1/λ. Either
// way a faster network is paler, and maps can share one scale. Under the trace the entries are
// scaled to the standard deviations that they are parts of.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string_view>
#include <vector>

#include "groundwire/result.hpp"

namespace groundwire::report {

/// Without a result's moves, or with them.
enum class Moment { before, after };

/// The values of the palest and of the darkest colour.
struct ColourScale {
  double least = std::numeric_limits<double>::infinity();
  double most = 0;

  /// From 0 up to kShades − 1.
  [[nodiscard]] std::size_t shade_of(double value) const;
};

/// The values of a drawing at one moment. They are infinite where followers are cut off.
class Shading {
 public:
  /// The drawing must outlive this.
  Shading(const Result& result, const Drawing& drawing, Moment moment);

  /// Whether the drawing has no vector for that moment.
  [[nodiscard]] bool is_blank() const { return !slowest_; }
  /// The place of the node with the largest value.
  [[nodiscard]] std::optional<std::size_t> slowest() const { return slowest_; }
  [[nodiscard]] double of_node(std::size_t place) const;
  /// Of a level of the raster.
  [[nodiscard]] double of_level(int level) const;
  [[nodiscard]] const std::vector<std::uint8_t>& cells() const { return *cells_; }
  /// Makes the scale span these values too.
  void widen(ColourScale& scale) const;

 private:
  [[nodiscard]] double entry(std::size_t place) const;

  const Drawing& drawing_;
  Moment moment_;
  const std::vector<std::uint8_t>* cells_ = nullptr;
  std::optional<std::size_t> slowest_;
  double largest_entry_ = 0;
  double largest_value_ = 0;
};

/// What the values are, for the key.
std::string_view shading_name(const Result& result, const Drawing& drawing);

}  // namespace groundwire::report
