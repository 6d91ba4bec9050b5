// Numbers as a sentence has them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace groundwire::report {

/// Such as "1,070,376".
std::string grouped(std::int64_t number);
/// Such as "1 edge" or "2 edges". `many` is for a plural that is not made with an s.
std::string counted(std::int64_t count, std::string_view one, std::string_view many = {});
std::string eigenvalue_text(double lambda);
std::string three_digits(double value);
/// Such as "12.5" or "3,000,000", without the rounding errors of a sum.
std::string cost_text(double cost);

}  // namespace groundwire::report
