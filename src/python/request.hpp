// From plain Python values to the library's structs.
#pragma once

#include <pybind11/pybind11.h>

#include "groundwire/compare.hpp"
#include "groundwire/detail/frame.hpp"

namespace groundwire::python {

/// From a Table of _tables.py that is spelt.
detail::Frame to_frame(const pybind11::handle& table);

/// All that a call is told. Fields that `values` does not name keep their defaults.
struct Request {
  explicit Request(const pybind11::dict& values);

  ReadOptions reading;
  Grounding grounding;
  Options options;
  ComparisonPlan plan;
};

}  // namespace groundwire::python
