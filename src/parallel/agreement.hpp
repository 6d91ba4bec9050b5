#pragma once

#include <functional>

#include "parallel/comm.hpp"

namespace groundwire::parallel {

/// Collective. Runs work that may throw on some ranks only, but not while another rank awaits its
/// message. Then every rank throws the Error of the first of them, so that none is left waiting.
void fail_together(const Comm& comm, const std::function<void()>& local_work);

/// Collective. The same for work that the root does alone.
void on_root(const Comm& comm, const std::function<void()>& work);

}  // namespace groundwire::parallel
