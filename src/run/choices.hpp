// From the names in Options to what they stand for. A wrong name throws.
#pragma once

#include "groundwire/options.hpp"
#include "select/methods.hpp"
#include "spectral/settings.hpp"

namespace groundwire::detail {

const select::Method& chosen_method(const Options& options);
spectral::Settings chosen_settings(const Options& options);

}  // namespace groundwire::detail
