#include "run/monitor.hpp"

#include "parallel/agreement.hpp"

namespace groundwire::detail {

void Monitor::call_back(const std::function<void()>& calls) const {
  parallel::fail_together(comm_, [&] {
    try {
      calls();
    } catch (const Error&) {
      throw;
    } catch (const std::exception& error) {
      fail(ErrorKind::internal, "a callback threw: {}", error.what());
    } catch (...) {
      fail(ErrorKind::internal, "a callback threw something that is no std::exception");
    }
  });
}

void Monitor::notice(const std::string& text) {
  call_back([&] {
    if (callbacks_.notice && !text.empty()) callbacks_.notice(printable(text));
  });
}

void Monitor::begin_stage(std::string_view name) {
  if (shown_.stage == name) return;
  shown_.stage = name;
  if (name.empty()) return;
  Progress news = shown_;
  news.done = std::max<GlobalIndex>(0, news.done);
  news.phase = name;
  call_back([&] {
    if (callbacks_.progress) callbacks_.progress(news);
  });
}

moves::Design Monitor::resume(const Checkpoint& checkpoint, const moves::Limits& limits,
                              bool is_search) {
  const auto [saved, has_same_limits, may_be_foreign] = checkpoint.load();
  resumed_moves_ = saved.size();
  const std::string_view noun = shown_.are_leaders ? "leader" : "edge";
  const std::string edges =
      fmt::format("{} saved {}{}", saved.size(), noun, saved.size() == 1 ? "" : "s");
  if (saved.cost() > moves::Limits{.budget = budget_}.funds()) {
    fail(ErrorKind::usage,
         "the checkpoint's {}s cost {:g}, but the budget is {:g}; raise it, or choose another name "
         "for the checkpoint",
         noun, saved.cost(), *budget_);
  }
  if (saved.size() > limits.moves) {
    fail(ErrorKind::usage,
         "the checkpoint has {} {}s, but k is {}; raise k, or choose another name for the "
         "checkpoint",
         saved.size(), noun, limits.moves);
  }
  // The answer may have fewer edges, and saving it would lose the others.
  if (!has_same_limits && limits.is_reached_by(saved.value)) {
    notice(
        fmt::format("the target is met by the {}, so the checkpoint is left as it is; choose "
                    "another name to save this run",
                    edges));
    if (is_search) best_ = saved;
  } else if (may_be_foreign) {
    notice(
        fmt::format("resuming from {}; the checkpoint does not show whether its network was "
                    "directed, so it is left as it is; choose another name to save this run",
                    edges));
    best_ = saved;
  } else {
    if (saved.size() > 0) notice("resuming from " + edges);
    checkpoint_.emplace(checkpoint);
    best_ = saved;
    if (is_search && !has_same_limits) foreign_value_ = saved.value;
  }
  return has_same_limits || !is_search ? saved : moves::Design();
}

void Monitor::describe_interims_by(std::function<Result(const moves::Design&)> describe) {
  if (comm_.any(callbacks_.interim != nullptr)) describe_interim_ = std::move(describe);
}

void Monitor::keep_best(bool is_urgent) {
  const auto run_if_due = [&](Pace& pace, const auto& chore) {
    if (is_urgent || comm_.broadcast(pace.is_due())) pace.run(chore);
  };
  if (describe_interim_ && has_first_eigenvalue()) {
    run_if_due(interim_pace_, [&] {
      const Result interim = describe_interim_(best_);
      call_back([&] {
        if (callbacks_.interim) callbacks_.interim(interim);
      });
    });
  }
  if (checkpoint_ && !best_.steps.empty() && best_.value != foreign_value_)
    run_if_due(saving_pace_, [&] { checkpoint_->save(best_); });
}

void Monitor::show_and_ask(bool is_news, bool may_stop) {
  // If a save is due, it comes before the progress is shown.
  keep_best(/*is_urgent=*/false);
  bool cancels = false;
  call_back([&] {
    if (callbacks_.progress && is_news) callbacks_.progress(shown_);
    cancels = may_stop && callbacks_.cancel && callbacks_.cancel();
  });
  since_asking_ = {};
  has_stopped_ = comm_.any(cancels);
  if (!has_stopped_) return;
  keep_best(/*is_urgent=*/true);
  throw Stop();
}

void Monitor::report(const moves::Design& present) {
  setup_seconds_ = setup_seconds();
  const bool is_news = present.size() != shown_.done || present.sweeps != shown_.sweep;
  shown_.done = present.size();
  shown_.lambda = measure().value(present.value);
  shown_.sweep = present.sweeps;
  shown_.phase.clear();
  if (budget_) shown_.spent = *budget_ > 0 ? std::min(1.0, present.cost() / *budget_) : 1;
  // A run that could save nothing goes on to its first edge, unless a long phase comes before that.
  show_and_ask(is_news, !checkpoint_ || !best_.steps.empty());
}

void Monitor::poll(std::string_view phase) {
  if (has_stopped_ || !comm_.any(since_asking_.seconds() >= tuning_.seconds_between_reports))
    return;
  shown_.done = std::max<GlobalIndex>(0, shown_.done);
  shown_.phase = phase;
  show_and_ask(/*is_news=*/true, /*may_stop=*/true);
}

void Monitor::conclude(moves::Design design) {
  if (has_stopped_ || design.steps.empty()) return;
  design.too_few = best_.too_few;
  best_ = std::move(design);
  foreign_value_.reset();
  keep_best(/*is_urgent=*/true);
}

}  // namespace groundwire::detail
