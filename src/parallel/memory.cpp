#include "parallel/memory.hpp"

#include <sys/resource.h>

#include <fstream>
#include <string>

namespace groundwire::parallel {

double peak_memory_mib() {
  constexpr double kKibPerMib = 1024;
  // getrusage also counts the program that forked this one, so ask Linux's own record first.
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    double kib = 0;
    if (word == "VmHWM:" && status >> kib) return kib / kKibPerMib;
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / kKibPerMib;
}

}  // namespace groundwire::parallel
