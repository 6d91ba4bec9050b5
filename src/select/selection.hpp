#pragma once

#include <memory>
#include <span>
#include <vector>

#include "select/task.hpp"
#include "spectral/grounded_system.hpp"

namespace groundwire::select {

/// A grounded system and the edges added to it so far, each with the eigenvalue after it. All but
/// the accessors are collective.
class Selection {
 public:
  /// Finds the first eigenvalue, and takes over the task's resumed steps. `planned` are the edges
  /// to come, if they are known.
  explicit Selection(Task task, std::span<const graph::NewEdge> planned = {});

  [[nodiscard]] const Task& task() const { return task_; }
  /// Those that are left.
  [[nodiscard]] const Candidates& candidates() const { return task_.candidates; }
  [[nodiscard]] spectral::GroundedSystem& system() const { return *system_; }
  [[nodiscard]] const Draft& draft() const { return draft_; }
  [[nodiscard]] const std::vector<Step>& steps() const { return draft_.steps; }
  [[nodiscard]] const spectral::Eigenpair& initial() const { return initial_; }
  [[nodiscard]] double lambda() const { return draft_.lambda; }
  [[nodiscard]] bool reaches_target() const { return task_.is_reached_by(lambda()); }
  [[nodiscard]] bool wants_more() const {
    return goes_on_ && std::ssize(steps()) < task_.budget && !reaches_target();
  }

  /// Adds the follower's next candidate.
  void join(const graph::Node& follower) { add(task_.candidates.take(follower)); }
  /// Joins the target if the source is grounded, for one grounded node is as good as another.
  void join_or_add(const graph::NewEdge& edge) {
    task_.graph().is_grounded(edge.source.key) ? join(edge.target) : add(edge);
  }
  /// Adds any absent edge.
  void add(const graph::NewEdge& edge);
  /// Makes the last eigenvalue as accurate as the first.
  void finish();
  /// Throws unless a method's own value for the present eigenvalue is right.
  void confirm(double expected) const;

  /// From how many sources the method estimated a centrality, if it did.
  std::optional<GlobalIndex> sampled_sources;

 private:
  void solve_last_step(double epsilon);
  void report();

  Task task_;
  std::unique_ptr<spectral::GroundedSystem> system_;
  spectral::Eigenpair initial_;
  Draft draft_;
  parallel::Stopwatch since_last_step_;
  bool goes_on_ = true;
};

/// Collective. The finished selection of exactly these edges, with nobody watching.
Selection replay(const Task& task, std::span<const Step> design);

}  // namespace groundwire::select
