#pragma once

#include <pybind11/pybind11.h>

#include <string>
#include <vector>

#include "groundwire/solve.hpp"

namespace groundwire::python {

/// Stands between the library's callbacks and Python. What a callable or a signal handler raises,
/// such as KeyboardInterrupt, is kept, and cancels the run.
struct Listener {
  /// It must outlive them. They take Python's lock.
  Callbacks callbacks();

  pybind11::object progress = pybind11::none();
  pybind11::object cancel = pybind11::none();
  pybind11::object raised = pybind11::none();
  std::vector<std::string> notices;
};

}  // namespace groundwire::python
