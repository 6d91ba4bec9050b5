#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "io/text/source.hpp"

namespace groundwire::io {

/// The field as a whole number, in any spelling that has only digits after an optional minus.
std::optional<std::int64_t> to_integer(std::string_view field);
inline bool is_integer(std::string_view field) { return to_integer(field).has_value(); }
std::optional<double> to_real(std::string_view field);
/// Like to_real, but also with a decimal comma or Fortran's exponent D.
std::optional<double> to_weight(std::string_view field);
/// Throws a LineFault.
double parse_weight(std::string_view field, std::string_view noun = "weight");

/// Whether a field such as 1,234 could as well have a separator of thousands as a decimal comma.
bool has_doubtful_comma(std::string_view field);
std::string explain_doubtful_comma(std::string_view field, std::string_view noun = "weight");

/// Watches the weights of a file, to tell decimal commas from separators of thousands.
class DecimalMarks {
 public:
  void expect_commas() { expects_commas_ = true; }
  void see(std::string_view weight, const Source& source);
  /// Collective. Throws unless the weights can be read in only one way.
  void check(const parallel::Comm& comm, const Source& source) const;
  /// Collective. A caveat if commas are expected, and every point could separate thousands.
  [[nodiscard]] std::optional<std::string> doubt_points(const parallel::Comm& comm,
                                                        const Source& source) const;

 private:
  bool expects_commas_ = false;
  bool has_point_ = false;
  bool has_sure_point_ = false;
  bool has_sure_comma_ = false;
  std::optional<Remark> first_comma_;
  std::optional<Remark> first_point_;
};

}  // namespace groundwire::io
