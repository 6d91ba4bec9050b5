#include "io/text/numbers.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "io/text/lines.hpp"

namespace groundwire::io {
namespace {

template <class T>
std::optional<T> to_number(std::string_view field) {
  T value{};
  const auto [end, error] = std::from_chars(field.begin(), field.end(), value);
  return error == std::errc{} && end == field.end() ? std::optional(value) : std::nullopt;
}

std::string_view without_currency(std::string_view field) {
  field = trim(field);  // Excel's format for accounts pads the cell inside its quotes.
  for (const std::string_view sign : {"$", "€", "£", "¥", "₹", " ", "\u00a0"}) {
    if (field.starts_with(sign)) field.remove_prefix(sign.size());
    if (field.ends_with(sign)) field.remove_suffix(sign.size());
  }
  return trim(field);
}

// The number that the field is with that decimal mark. Other marks may stand between thousands.
std::optional<double> read_with(std::string_view field, char decimal) {
  const bool is_percent = field.ends_with('%');
  std::string_view rest = without_currency(field.substr(0, field.size() - (is_percent ? 1 : 0)));
  const std::size_t sign = rest.starts_with('-') ? 1 : 0;
  const std::size_t lead = std::min(rest.find_first_not_of("0123456789", sign), rest.size());
  std::string plain(rest.substr(0, lead));
  rest.remove_prefix(lead);
  const bool may_be_grouped = lead > sign && lead <= sign + 3 && plain[sign] != '0';
  for (const std::string_view mark : {decimal == '.' ? "," : ".", " ", "'", "\u00a0", "\u202f"}) {
    while (may_be_grouped && rest.starts_with(mark)) {
      rest.remove_prefix(mark.size());
      if (std::min(rest.find_first_not_of("0123456789"), rest.size()) != 3) return std::nullopt;
      plain += rest.substr(0, 3);
      rest.remove_prefix(3);
    }
  }
  if (decimal == ',' && rest.find('.') != std::string_view::npos) return std::nullopt;
  plain += to_lower(rest);
  std::ranges::replace(plain, decimal, '.');
  std::ranges::replace(plain, 'd', 'e');
  return to_real(is_percent ? plain + "e-2" : plain);
}

}  // namespace

std::optional<std::int64_t> to_integer(std::string_view field) {
  return to_number<std::int64_t>(field);
}

std::optional<double> to_real(std::string_view field) {
  if (field.starts_with('+') && !field.starts_with("+-")) field.remove_prefix(1);
  return to_number<double>(field);
}

std::optional<double> to_weight(std::string_view field) {
  if (const std::optional<double> plain = to_real(field)) return plain;
  if (std::ranges::none_of(field, is_digit)) return std::nullopt;
  const std::optional<double> with_comma = read_with(field, ',');
  return with_comma ? with_comma : read_with(field, '.');
}

void NumberStyle::see(std::string_view field) {
  const bool fits_point = read_with(field, '.').has_value();
  const bool fits_comma = read_with(field, ',').has_value();
  has_decimal_points = has_decimal_points || (fits_point && !fits_comma);
  has_decimal_commas = has_decimal_commas || (fits_comma && !fits_point);
}

double parse_weight(std::string_view field, std::string_view noun, const NumberStyle& style) {
  const std::optional<double> plain = to_real(field);
  const bool expects_commas = style.has_semicolons || style.has_decimal_commas;
  if (plain && (!expects_commas || field.find('.') == std::string_view::npos)) return *plain;
  const std::optional<double> with_point = read_with(field, '.');
  const std::optional<double> with_comma = read_with(field, ',');
  if (!with_point && !with_comma) {
    throw LineFault("the {} {} is not a number that a double holds; write it like 1200 or 0.5",
                    noun, excerpt(field));
  }
  if (!with_point || !with_comma || with_point == with_comma)
    return with_point ? *with_point : *with_comma;
  if (style.has_decimal_points != style.has_decimal_commas)
    return style.has_decimal_points ? *with_point : *with_comma;
  // Without other numbers to go by, the separator tells the country of a price or a comma.
  const bool has_comma = field.find(',') != std::string_view::npos;
  if (!style.has_decimal_points &&
      (without_currency(field) != field || (has_comma && style.has_semicolons)))
    return style.has_semicolons ? *with_comma : *with_point;
  throw LineFault(
      "the {0} in the {1} {2} could mark decimals or thousands; write all {1}s without separators "
      "of thousands, and one with more or fewer decimals than three",
      has_comma ? "comma" : "point", noun, excerpt(field));
}

}  // namespace groundwire::io
