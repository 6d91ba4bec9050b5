#include "report/plots/shading.hpp"

#include <algorithm>
#include <cmath>

#include "report/plots/marks.hpp"
#include "report/text/moves.hpp"

namespace groundwire::report {

std::size_t ColourScale::shade_of(double value) const {
  if (value <= least) return std::isinf(value) ? kShades - 1 : 0;
  if (value >= most) return kShades - 1;
  return std::min(kShades - 1,
                  static_cast<std::size_t>((value - least) / (most - least) * kShades));
}

Shading::Shading(const Result& result, const Drawing& drawing, Moment moment)
    : drawing_(drawing), moment_(moment) {
  const bool is_before = moment == Moment::before;
  if (drawing.raster) cells_ = is_before ? &drawing.raster->initial_cells : &drawing.raster->cells;
  for (std::size_t place = 0; place < drawing.nodes.size(); ++place) {
    if (entry(place) <= largest_entry_) continue;
    largest_entry_ = entry(place);
    slowest_ = place;
  }
  const double value = is_before ? initial_of(result) : final_of(result);
  largest_value_ = measure_of(result).is_lowered ? largest_entry_ * std::sqrt(value) : 1 / value;
  if (drawing.has_lags) largest_value_ = largest_entry_;
}

double Shading::entry(std::size_t place) const {
  const Drawing::Node& node = drawing_.nodes[place];
  if (drawing_.has_lags) return moment_ == Moment::before ? node.initial_lag : node.lag;
  return std::abs(moment_ == Moment::before ? node.initial_entry : node.entry);
}

double Shading::of_node(std::size_t place) const {
  return entry(place) > 0 ? entry(place) / largest_entry_ * largest_value_ : 0;
}

double Shading::of_level(int level) const {
  constexpr int kFirst = Drawing::Raster::kFirstLevel;
  return level > kFirst && !is_blank() ? largest_value_ * (level - kFirst) / (UINT8_MAX - kFirst)
                                       : 0;
}

void Shading::widen(ColourScale& scale) const {
  if (is_blank()) return;
  if (std::isfinite(largest_value_)) scale.most = std::max(scale.most, largest_value_);
  for (std::size_t place = 0; place < drawing_.nodes.size(); ++place) {
    if (!drawing_.nodes[place].is_grounded) scale.least = std::min(scale.least, of_node(place));
  }
  if (cells_ != nullptr) {
    for (const std::uint8_t cell : *cells_)
      if (cell >= Drawing::Raster::kFirstLevel) scale.least = std::min(scale.least, of_level(cell));
  }
  // Colour must not make much of differences that are only rounding.
  scale.least = std::min(scale.least, 0.9 * scale.most);
  if (scale.least < scale.most / kShades) scale.least = 0;
}

std::string_view shading_name(const Result& result, const Drawing& drawing) {
  if (drawing.has_lags) return "lag, in time units";
  return measure_of(result).pick("slowest mode × time constant", "standard deviation");
}

}  // namespace groundwire::report
