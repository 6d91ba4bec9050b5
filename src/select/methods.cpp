#include "select/methods.hpp"

#include <array>

namespace groundwire::select {

std::span<const Method> methods() {
  static constexpr std::array kMethods = {
      Method{"fast", select_fast},
      Method{"eigen-approx", select_eigen_approx},
  };
  return kMethods;
}

}  // namespace groundwire::select
