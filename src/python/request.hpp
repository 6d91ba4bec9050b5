// From plain Python values to the library's structs.
#pragma once

#include <pybind11/pybind11.h>

#include "groundwire/compare.hpp"

namespace groundwire::python {

/// All that a call is told. Fields that `values` does not name keep their defaults.
struct Request {
  explicit Request(const pybind11::dict& values);

  ReadOptions reading;
  Grounding grounding;
  Options options;
  ComparisonPlan plan;
};

}  // namespace groundwire::python
