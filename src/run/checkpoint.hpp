#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "design/budget.hpp"

namespace groundwire::detail {

/// The file in which a run's best design is kept, and the problem that it belongs to.
class Checkpoint {
 public:
  /// What was found in the file.
  struct Saved {
    design::Design design{};
    bool has_same_limits = true;  ///< Whether it was made for this k, target and sweeps.
  };

  /// Throws if the file cannot be written. The moves, which are all untaken, and the options must
  /// outlive this. Everything is collective.
  Checkpoint(const Options& options, const graph::Labels& labels, const design::MoveSet& moves);

  /// An empty design if there is no file. Throws if it is damaged or another problem's.
  [[nodiscard]] Saved load() const;
  /// Whole or not at all.
  void save(const design::Design& design);
  /// Saves the first design, and later ones as often as takes 1% of the time.
  void save_if_due(const design::Design& design);

 private:
  /// Sums of hashes, which depend neither on the ranks nor on the release.
  struct Fingerprints {
    std::uint64_t graph = 0;
    std::uint64_t grounding = 0;
    std::uint64_t rules = 0;
  };

  const Options& options_;
  const design::MoveSet& moves_;
  Fingerprints fingerprints_;
  parallel::Stopwatch since_saving_;
  double saving_seconds_ = 0;
};

}  // namespace groundwire::detail
