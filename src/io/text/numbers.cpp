#include "io/text/numbers.hpp"

#include <algorithm>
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

bool may_mark_thousands(std::string_view field, char mark) {
  if (field.starts_with('-') || field.starts_with('+')) field.remove_prefix(1);
  const std::size_t place = field.find(mark);
  return place >= 1 && place <= 3 && field.front() != '0' && field.size() == place + 4 &&
         std::ranges::all_of(field.substr(place + 1), is_digit);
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
  std::string respelled = to_lower(field);
  std::ranges::replace(respelled, ',', '.');
  std::ranges::replace(respelled, 'd', 'e');
  return to_real(respelled);
}

double parse_weight(std::string_view field, std::string_view noun) {
  const std::optional<double> weight = to_weight(field);
  if (!weight) {
    throw LineFault("the {} {} is not a number that a double holds; write it like 1200 or 0.5",
                    noun, excerpt(field));
  }
  return *weight;
}

bool has_doubtful_comma(std::string_view field) { return may_mark_thousands(field, ','); }

std::string explain_doubtful_comma(std::string_view field, std::string_view noun) {
  return fmt::format(
      "the comma in the {0} {1} could mark decimals or thousands; write all {0}s with a "
      "decimal point and without separators of thousands",
      noun, excerpt(field));
}

void DecimalMarks::see(std::string_view weight, const Source& source) {
  const std::size_t mark = weight.find_first_of(".,");
  if (mark == std::string_view::npos) return;
  if (weight[mark] == '.') {
    has_point_ = true;
    has_sure_point_ = has_sure_point_ || !expects_commas_ || !may_mark_thousands(weight, '.');
    if (!has_sure_point_ && !first_point_) {
      source.remark(first_point_, fmt::format("the point in {} is read as a decimal point; if it "
                                              "marks thousands, remove all such points",
                                              excerpt(weight)));
    }
    return;
  }
  has_sure_comma_ = has_sure_comma_ || !has_doubtful_comma(weight);
  if (!first_comma_) source.remark(first_comma_, explain_doubtful_comma(weight));
}

void DecimalMarks::check(const parallel::Comm& comm, const Source& source) const {
  if (comm.any(has_point_) || !comm.any(has_sure_comma_ || expects_commas_))
    source.fail_at_first(comm, first_comma_);
}

std::optional<std::string> DecimalMarks::doubt_points(const parallel::Comm& comm,
                                                      const Source& source) const {
  return comm.any(has_sure_point_) ? std::nullopt : source.first_of(comm, first_point_);
}

}  // namespace groundwire::io
