#include "report/text/words.hpp"

#include <fmt/format.h>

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

std::string eigenvalue_text(double lambda) { return fmt::format("{:.4e}", lambda); }

}  // namespace groundwire::report
