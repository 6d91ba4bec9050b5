#pragma once

#include "objective/trace/coherence.hpp"

namespace groundwire::objective {

/// The covariance knows each candidate's true gain, so no method needs to try moves on the value.
class AcceleratorsByCovariance final : public Accelerators {
 public:
  explicit AcceleratorsByCovariance(Coherence& coherence) : coherence_(coherence) {}

  std::optional<Move> best_absent_link(const Selection& selection) override;
  moves::Picker exact_picker(const Selection& selection) override;
  std::optional<Effort> effort(const Selection& empty) override;
  std::unique_ptr<Surrogate> surrogate(const Selection& empty, double value, Start start) override;
  bool tighten(const Selection& empty, const Design& known, double enough,
               moves::UpperBounds& bounds) override;

 private:
  Coherence& coherence_;
};

}  // namespace groundwire::objective
