#include "report/scale.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>

#include "report/words.hpp"

namespace groundwire::report {
namespace {

constexpr double kMostIntervals = 7;
constexpr double kRounding = 1e-9;

int decade_of(double value) { return static_cast<int>(std::floor(std::log10(value) + kRounding)); }

// The least of 1, 2 or 5 times a power of ten that is at least `value`.
double round_step(double value) {
  const double power = std::pow(10.0, decade_of(value));
  for (const double digit : {1, 2, 5})
    if (digit * power >= value * (1 - kRounding)) return digit * power;
  return 10 * power;
}

std::vector<double> linear_ticks(double low, double high, bool is_whole) {
  const double step = std::max(round_step((high - low) / kMostIntervals), is_whole ? 1.0 : 0.0);
  const auto first = std::llround(std::floor(low / step + kRounding));
  const auto last = std::llround(std::ceil(high / step - kRounding));
  std::vector<double> ticks;
  for (auto i = first; i <= std::max(last, first + 1); ++i)
    ticks.push_back(static_cast<double>(i) * step);
  return ticks;
}

std::vector<double> log_ticks(double low, double high) {
  const double decades = std::log10(high) - std::log10(low);
  const std::vector<double> digits = decades <= 2.5 ? std::vector{1.0, 2.0, 5.0} : std::vector{1.0};
  const int stride = std::max(1, static_cast<int>(std::ceil(decades / kMostIntervals)));
  std::vector<double> ticks;
  for (int decade = decade_of(low);; decade += stride) {
    for (const double digit : digits) {
      const double tick = digit * std::pow(10.0, decade);
      if (tick <= low * (1 + kRounding)) ticks.clear();
      ticks.push_back(tick);
      if (ticks.size() > 1 && tick >= high * (1 - kRounding)) return ticks;
    }
  }
}

std::string power_of_ten(int exponent) {
  constexpr std::array kRaised = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string text = "10";
  for (const char digit : std::to_string(exponent))
    text += digit == '-' ? "⁻" : kRaised[static_cast<std::size_t>(digit - '0')];
  return text;
}

std::string tick_text(double value, bool as_power, bool is_log) {
  if (value == 0) return "0";
  if (!as_power) {
    const bool is_long = value >= 1000 && value == std::round(value);
    return is_long ? grouped(std::llround(value)) : fmt::format("{:.6g}", value);
  }
  const int exponent = decade_of(std::abs(value));
  const std::string digits = fmt::format("{:.3g}", value / std::pow(10.0, exponent));
  return digits == "1" && is_log ? power_of_ten(exponent)
                                 : fmt::format("{}×{}", digits, power_of_ten(exponent));
}

}  // namespace

Scale::Scale(const Axis& axis, std::span<const double> values) : is_log_(axis.is_log) {
  const auto is_shown = [this](double value) { return can_show(value); };
  std::vector<double> ticks;
  std::ranges::copy_if(axis.ticks, std::back_inserter(ticks), is_shown);
  std::vector<double> shown = ticks;
  std::ranges::copy_if(values, std::back_inserter(shown), is_shown);
  if (!is_log_) shown.push_back(0);
  if (shown.empty()) shown.push_back(1);
  low_ = std::ranges::min(shown);
  high_ = std::ranges::max(shown);
  if (low_ == high_) high_ = is_log_ ? 2 * low_ : 1;
  if (ticks.empty()) {
    ticks = is_log_ ? log_ticks(low_, high_) : linear_ticks(low_, high_, axis.is_whole);
    low_ = ticks.front();
    high_ = ticks.back();
  }
  const bool as_powers = std::ranges::any_of(ticks, [](double tick) {
    return tick != 0 && (std::abs(tick) < 0.99e-4 || std::abs(tick) >= 1e8);
  });
  for (const double tick : ticks) ticks_.push_back({tick, tick_text(tick, as_powers, is_log_)});
}

bool Scale::can_show(double value) const { return std::isfinite(value) && (!is_log_ || value > 0); }

double Scale::fraction(double value) const {
  if (!(value > low_)) return 0;
  if (value >= high_) return 1;
  return is_log_ ? (std::log(value) - std::log(low_)) / (std::log(high_) - std::log(low_))
                 : (value - low_) / (high_ - low_);
}

}  // namespace groundwire::report
