#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace groundwire::io {

/// The field as a whole number, in any spelling that has only digits after an optional minus.
std::optional<std::int64_t> to_integer(std::string_view field);
inline bool is_integer(std::string_view field) { return to_integer(field).has_value(); }
std::optional<double> to_real(std::string_view field);
/// Like to_real, but also with a decimal comma, separators of thousands, a currency sign or
/// Fortran's exponent D. It takes the mark in 1,200 for a decimal one.
std::optional<double> to_weight(std::string_view field);

/// What tells whether 1,200 and 1.200 have a decimal mark or a separator of thousands.
struct NumberStyle {
  /// Learns from a field that can be read in only one way, such as 0,5 or 1,200.50.
  void see(std::string_view field);

  bool has_semicolons = false;  ///< Between the fields, as where decimal commas are usual.
  bool has_decimal_points = false;
  bool has_decimal_commas = false;
};

/// Throws a LineFault if the field is no number, or if the style leaves it open which.
double parse_weight(std::string_view field, std::string_view noun = "weight",
                    const NumberStyle& style = {});

}  // namespace groundwire::io
