#include "report/text/words.hpp"

#include <absl/strings/ascii.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace groundwire::report {

std::string grouped(std::int64_t number) {
  std::string digits = std::to_string(number);
  for (auto at = std::ssize(digits) - 3; at > 0; at -= 3) digits.insert(digits.begin() + at, ',');
  return digits;
}

std::string counted(std::int64_t count, std::string_view one, std::string_view many) {
  if (count == 1) return fmt::format("1 {}", one);
  return many.empty() ? fmt::format("{} {}s", grouped(count), one)
                      : fmt::format("{} {}", grouped(count), many);
}

std::string three_digits(double value) {
  const bool is_whole = value >= 100 && value < 1e15;
  return is_whole ? grouped(std::llround(value)) : fmt::format("{:.3g}", value);
}

std::string cost_text(double cost) {
  std::string text = fmt::format("{:.12g}", cost);
  if (cost < 1000 || text.find_first_not_of("0123456789.") != std::string::npos) return text;
  const std::size_t point = std::min(text.find('.'), text.size());
  return grouped(std::stoll(text.substr(0, point))) + text.substr(point);
}

std::string value_text(double value) {
  if (std::isinf(value)) return "∞";
  if (value == 0) return "0";
  const bool is_whole = value >= 999.95 && value < 1e12;
  return is_whole ? grouped(std::llround(value)) : fmt::format("{:#.4g}", value);
}

double round_safely(double value, int digits, bool upwards) {
  if (value <= 0 || std::isinf(value)) return std::max(0.0, value);
  const double unit = std::pow(10.0, std::floor(std::log10(value)) + 1 - digits);
  return unit * (upwards ? std::ceil(value / unit) : std::floor(value / unit));
}

std::string bound_text(double bound, bool is_upper) {
  return value_text(round_safely(bound, 4, is_upper));
}

std::string percent_text(double part) {
  const double percent = 100 * std::abs(part);
  if (percent >= 9.95) return grouped(std::llround(percent)) + '%';
  return fmt::format("{:.2g}%", percent < 1e-3 ? 0 : percent);
}

std::string change_text(double ratio) {
  if (!std::isfinite(ratio)) return {};
  if (ratio >= 2) return "×" + three_digits(ratio);
  const std::string percent = percent_text(ratio - 1);
  return percent == "0%" ? percent : (ratio > 1 ? "+" : "−") + percent;
}

std::string capitalised(std::string text) {
  if (!text.empty()) text[0] = absl::ascii_toupper(text[0]);
  return text;
}

}  // namespace groundwire::report
