#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace groundwire::io {

struct MatrixHeader {
  enum class Field { unstated, pattern, real, complex };
  enum class Symmetry { unstated, general, symmetric, skew };

  bool is_array = false;
  Field field = Field::unstated;
  Symmetry symmetry = Symmetry::unstated;
  std::int64_t rows = 0;
  std::int64_t columns = 0;
  std::int64_t entries = 0;
  std::int64_t size_line = 0;
  std::size_t body_start = 0;

  [[nodiscard]] bool is_triangle() const { return symmetry >= Symmetry::symmetric; }
};

/// From the first lines of the Matrix Market file that messages call `name`.
MatrixHeader parse_matrix_header(const std::string& name, std::string_view head);

}  // namespace groundwire::io
