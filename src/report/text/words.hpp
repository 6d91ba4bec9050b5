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
/// To four digits, such as "2.545", "0.003820", "12,345" or "1.993e-05".
std::string value_text(double value);
/// A bound as value_text has it, but never rounded towards the side that is not proven.
std::string bound_text(double bound, bool is_upper);
/// To so many digits, in one direction.
double round_safely(double value, int digits, bool upwards);
/// A part such as 0.184 as "18%", without its sign.
std::string percent_text(double part);
/// What multiplying by the ratio does, such as "+18%", "−4.5%" or "×12".
std::string change_text(double ratio);
/// With its first letter as a capital, if that is a Latin one.
std::string capitalised(std::string text);
std::string three_digits(double value);
/// Such as "12.5" or "3,000,000", without the rounding errors of a sum.
std::string cost_text(double cost);

}  // namespace groundwire::report
