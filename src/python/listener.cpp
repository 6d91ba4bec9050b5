#include "python/listener.hpp"

#include <pybind11/stl.h>

namespace groundwire::python {
namespace {

// Returns whether anything has been raised by now.
bool call_python(Listener& listener, const std::function<void()>& call) {
  const pybind11::gil_scoped_acquire lock;
  if (!listener.raised.is_none()) return true;
  try {
    if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
    call();
    return false;
  } catch (const pybind11::error_already_set& error) {
    listener.raised = error.value();
    if (error.trace()) PyException_SetTraceback(error.value().ptr(), error.trace().ptr());
    return true;
  }
}

}  // namespace

Callbacks Listener::callbacks() {
  const auto show = [this](const Progress& now) {
    call_python(*this, [&] {
      if (progress.is_none()) return;
      progress(now.done, now.total, now.lambda, now.sweep, now.method, now.phase, now.spent,
               now.stage);
    });
  };
  const auto ask = [this] {
    bool wants = false;
    const bool has_raised =
        call_python(*this, [&] { wants = !cancel.is_none() && pybind11::bool_(cancel()); });
    return has_raised || wants;
  };
  return {.progress = show,
          .notice = [this](const std::string& text) { notices.push_back(text); },
          .cancel = ask};
}

}  // namespace groundwire::python
