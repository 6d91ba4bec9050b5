#pragma once

#include <functional>
#include <optional>
#include <string>

#include "groundwire/solve.hpp"
#include "run/checkpoint.hpp"

namespace groundwire::detail {

/// Stands between a running method and the caller's callbacks and checkpoint. All but the accessors
/// are collective.
class Monitor {
 public:
  /// The callbacks must outlive this.
  Monitor(const parallel::Comm& comm, const Callbacks& callbacks)
      : comm_(comm), callbacks_(callbacks) {}

  void notice(const std::string& text) const;
  /// Has the task report here. It resumes from the checkpoint, if there is one.
  void attach(select::Task& task, std::string method,
              std::optional<io::Checkpoint> checkpoint = {});
  /// Saves a finished run, so that it can be repeated or given a larger k.
  void conclude(select::Draft draft, bool is_search);

  [[nodiscard]] bool has_stopped() const { return has_stopped_; }
  /// Up to the first eigenvalue, on this rank.
  [[nodiscard]] double setup_seconds() const {
    return setup_seconds_.value_or(stopwatch_.seconds());
  }
  [[nodiscard]] double seconds() const { return stopwatch_.seconds(); }

 private:
  void call_back(const std::function<void()>& calls) const;
  bool watch(const select::Draft& draft);

  parallel::Comm comm_;
  const Callbacks& callbacks_;
  parallel::Stopwatch stopwatch_;
  std::optional<double> setup_seconds_;
  std::optional<io::Checkpoint> checkpoint_;
  Progress shown_;
  GlobalIndex too_few_ = 0;
  bool has_stopped_ = false;
};

}  // namespace groundwire::detail
