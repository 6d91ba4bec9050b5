#include "report/text/words.hpp"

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

std::string eigenvalue_text(double lambda) { return fmt::format("{:.4e}", lambda); }

}  // namespace groundwire::report
