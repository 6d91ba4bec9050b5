// Property tests: many seeded cases of one family, and a count of how they ended.
#pragma once

#include <cstdlib>
#include <iostream>
#include <string>

#include "support/graphs.hpp"
#include "support/world.hpp"

namespace groundwire::test {

/// Collective. `check` draws a case, runs it, and returns what is wrong with the result, or
/// nothing. None may be wrong, and under 1% may end with no convergence. The environment variable
/// GROUNDWIRE_PROPERTY_CASES raises the number of cases.
inline void check_property(const std::string& family, int cases,
                           const std::function<std::string(Random&)>& check) {
  if (const char* wanted = std::getenv("GROUNDWIRE_PROPERTY_CASES"))
    cases = std::max(cases, std::stoi(wanted));
  int wrong = 0;
  std::vector<int> unconverged;
  for (int seed = 0; seed < cases; ++seed) {
    Random random(seed);
    std::string fault;
    try {
      fault = check(random);
    } catch (const Error& error) {
      if (error.kind() == ErrorKind::no_convergence) {
        unconverged.push_back(seed);
      } else {
        fault = error.what();
      }
    }
    if (fault.empty()) continue;
    ++wrong;
    ADD_FAILURE() << family << ", seed " << seed << ": " << fault;
  }
  if (world().is_root()) {
    std::cout << family << ": " << cases << " cases, " << wrong << " wrong, " << unconverged.size()
              << " with no convergence\n";
  }
  EXPECT_LT(100 * std::ssize(unconverged), cases) << testing::PrintToString(unconverged);
}

}  // namespace groundwire::test
