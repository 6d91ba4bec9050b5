#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "groundwire/options.hpp"
#include "objective/objective.hpp"

namespace groundwire::detail {

/// The file in which a run's best design is kept, and the problem that it belongs to.
class Checkpoint {
 public:
  /// What was found in the file.
  struct Saved {
    moves::Design design{};
    bool has_same_limits = true;  ///< Whether it was made for this k, target and sweeps.
    bool may_be_foreign = false;  ///< Its edges will do, but it may be of the other direction.
  };

  /// Throws if the file cannot be written. The options, the candidates and the objective
  /// must outlive this. Everything is collective.
  Checkpoint(const Options& options, const graph::Labels& labels,
             const moves::Candidates& candidates, objective::Objective& objective);

  /// An empty design if there is no file. Throws if it is damaged or another problem's.
  [[nodiscard]] Saved load() const;
  /// Whole or not at all.
  void save(const moves::Design& design) const;

 private:
  /// Sums of hashes, which depend neither on the ranks nor on the release.
  struct Fingerprints {
    std::uint64_t graph = 0;
    std::uint64_t grounding = 0;
    std::uint64_t rules = 0;
    std::uint64_t weights = 0;  ///< To the last bit, where the others allow for rounding.
  };

  [[nodiscard]] std::string read_own_body() const;
  [[nodiscard]] bool confirm_direction(moves::Design& design, double epsilon, bool is_solved) const;

  const Options& options_;
  const moves::Candidates& candidates_;
  objective::Objective& objective_;
  Fingerprints fingerprints_;
};

}  // namespace groundwire::detail
