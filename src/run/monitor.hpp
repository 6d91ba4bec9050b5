#pragma once

#include <functional>
#include <optional>
#include <string>

#include "groundwire/detail/measure.hpp"
#include "groundwire/solve.hpp"
#include "run/checkpoint.hpp"
#include "run/pace.hpp"
#include "search/task.hpp"

namespace groundwire::detail {

/// Stands between one run and the caller's callbacks and checkpoint. All but the accessors are
/// collective.
class Monitor final : public search::Observer {
 public:
  /// What it is given by reference must outlive it.
  Monitor(const parallel::Comm& comm, const Callbacks& callbacks, const Options& options,
          const Tuning& tuning)
      : comm_(comm),
        callbacks_(callbacks),
        tuning_(tuning),
        shown_{.done = -1,
               .total = options.k.value_or(0),
               .method = options.method,
               .objective = options.objective},
        budget_(options.budget) {}

  void expect(GlobalIndex moves, bool are_leaders) {
    shown_.total = moves;
    shown_.are_leaders = are_leaders;
  }

  /// Takes over the saved design, saves there from now on, and returns where the method may start.
  [[nodiscard]] moves::Design resume(const Checkpoint& checkpoint, const moves::Limits& limits,
                                     bool is_search);
  /// From now on Callbacks::interim hears of the best design. `describe` is collective.
  void describe_interims_by(std::function<Result(const moves::Design&)> describe);
  /// Saves a finished run, so that it can be repeated or given a larger k.
  void conclude(moves::Design design);

  void notice(const std::string& text) override;
  void begin_stage(std::string_view name) override;
  [[nodiscard]] const Measure& measure() const override { return measure_of(shown_.objective); }
  /// Reports, and asks whether to stop, unless that was done just now.
  void poll(std::string_view phase);

  [[nodiscard]] bool has_stopped() const { return has_stopped_; }
  [[nodiscard]] bool has_first_eigenvalue() const { return setup_seconds_.has_value(); }
  [[nodiscard]] GlobalIndex resumed_moves() const { return resumed_moves_; }
  /// Up to the first eigenvalue, on this rank.
  [[nodiscard]] double setup_seconds() const {
    return setup_seconds_.value_or(stopwatch_.seconds());
  }
  [[nodiscard]] double seconds() const { return stopwatch_.seconds(); }

 private:
  void report(const moves::Design& present) override;
  void keep_best(bool is_urgent);
  void show_and_ask(bool is_news, bool may_stop);
  void call_back(const std::function<void()>& calls) const;

  parallel::Comm comm_;
  const Callbacks& callbacks_;
  const Tuning& tuning_;
  Progress shown_;
  std::optional<double> budget_;
  parallel::Stopwatch stopwatch_;
  parallel::Stopwatch since_asking_;
  std::optional<double> setup_seconds_;
  std::function<Result(const moves::Design&)> describe_interim_;
  Pace interim_pace_;
  std::optional<Checkpoint> checkpoint_;
  Pace saving_pace_;
  // Of a search's saved design for other limits. Saved again, it would pass for this run's work.
  std::optional<double> foreign_value_;
  GlobalIndex resumed_moves_ = 0;
  bool has_stopped_ = false;
};

}  // namespace groundwire::detail
