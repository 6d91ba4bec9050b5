#pragma once

#include "parallel/phase.hpp"

namespace groundwire::detail {

/// Lets a chore, such as saving, take 1% of the time. It is due at first. Ranks may disagree.
class Pace {
 public:
  [[nodiscard]] bool is_due() const {
    constexpr double kWorkPerChore = 100;
    return since_chore_.seconds() >= kWorkPerChore * chore_seconds_;
  }

  template <class Chore>
  void run(const Chore& chore) {
    const parallel::Stopwatch stopwatch;
    chore();
    chore_seconds_ = stopwatch.seconds();
    since_chore_ = {};
  }

 private:
  parallel::Stopwatch since_chore_;
  double chore_seconds_ = 0;
};

}  // namespace groundwire::detail
