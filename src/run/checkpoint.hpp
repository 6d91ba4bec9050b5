#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "select/task.hpp"

namespace groundwire::io {

/// The file in which a run's draft is kept, and the problem that it belongs to.
class Checkpoint {
 public:
  /// Collective. Throws if the file cannot be written. The task's graph must outlive this.
  Checkpoint(std::string path, const graph::Labels& labels, const select::Task& task,
             std::string method);

  /// Collective. An empty draft if there is no file. Throws if it is damaged or another problem's.
  [[nodiscard]] select::Draft load() const;
  /// Collective. Whole or not at all.
  void save(const select::Draft& draft);
  /// Collective. Saves the first draft, and later ones as often as takes 1% of the time.
  void save_if_due(const select::Draft& draft);

 private:
  /// Sums of hashes, which depend neither on the ranks nor on the release.
  struct Fingerprints {
    std::uint64_t graph = 0;
    std::uint64_t grounding = 0;
    std::uint64_t rules = 0;
  };

  std::string path_;
  const graph::GroundedGraph& graph_;
  std::string method_;
  double weight_;
  Fingerprints fingerprints_;
  parallel::Stopwatch since_saving_;
  double saving_seconds_ = 0;
};

}  // namespace groundwire::io
