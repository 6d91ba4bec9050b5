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

void Monitor::notice(const std::string& text) const {
  call_back([&] {
    if (callbacks_.notice && !text.empty()) callbacks_.notice(text);
  });
}

void Monitor::attach(select::Task& task, std::string method,
                     std::optional<io::Checkpoint> checkpoint) {
  shown_ = {.done = -1, .total = task.budget, .method = std::move(method)};
  task.watch = [this](const select::Draft& draft) { return watch(draft); };
  if (!checkpoint) return;
  task.resumed = checkpoint_.emplace(std::move(*checkpoint)).load();
  const GlobalIndex saved = std::ssize(task.resumed.steps);
  if (saved > task.budget) {
    fail(ErrorKind::usage,
         "the checkpoint has {} edges, but k is {}; raise k, or choose another name for the "
         "checkpoint",
         saved, task.budget);
  }
  if (saved > 0)
    notice(fmt::format("resuming from {} saved {}", saved, saved == 1 ? "edge" : "edges"));
}

bool Monitor::watch(const select::Draft& draft) {
  if (has_stopped_) return false;
  setup_seconds_ = setup_seconds();
  too_few_ = draft.too_few;
  const bool is_news = std::ssize(draft.steps) != shown_.done || draft.sweeps != shown_.sweep;
  shown_.done = std::ssize(draft.steps);
  shown_.sweep = draft.sweeps;
  shown_.lambda = draft.lambda;
  // A run that could save nothing goes on to its first edge, so that each resumption gets further.
  const bool may_stop = !checkpoint_ || !draft.steps.empty();
  bool cancels = false;
  call_back([&] {
    if (callbacks_.progress && is_news) callbacks_.progress(shown_);
    cancels = may_stop && callbacks_.cancel && callbacks_.cancel();
  });
  has_stopped_ = comm_.any(cancels);
  if (checkpoint_ && may_stop)
    has_stopped_ ? checkpoint_->save(draft) : checkpoint_->save_if_due(draft);
  return !has_stopped_;
}

void Monitor::conclude(select::Draft draft, bool is_search) {
  if (!checkpoint_ || has_stopped_ || draft.steps.empty()) return;
  if (is_search) draft.sweeps = std::max<GlobalIndex>(1, shown_.sweep);
  draft.too_few = too_few_;
  checkpoint_->save(draft);
}

}  // namespace groundwire::detail
