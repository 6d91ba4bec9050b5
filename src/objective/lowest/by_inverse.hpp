#pragma once

#include "objective/lowest/lowest_eigenvalue.hpp"

namespace groundwire::objective {

/// Eigenvalues that differ by less than this part are equal, and the first label wins.
inline constexpr double kTie = 1e-10;

/// What a symmetric inverse G = A⁻¹ makes fast. A move changes G by a
/// term of rank one, so one linear solve tells what it does to every other candidate. Each function
/// stands in the file of its method.
class AcceleratorsByInverse final : public Accelerators {
 public:
  explicit AcceleratorsByInverse(LowestEigenvalue& lowest) : lowest_(lowest) {}

  [[nodiscard]] bool has_many_moves(const Selection& empty, Care care) const override;
  std::optional<Design> choose_at_once(const Selection& empty, Care care,
                                       const std::function<void(const Design&)>& hear) override;
  moves::Picker exact_picker(const Selection& selection) override;
  std::optional<Effort> effort(const Selection& empty) override;
  std::unique_ptr<Surrogate> surrogate(const Selection& empty, double value, Start start) override;
  std::unique_ptr<ReducedModel> reduced_model(const Selection& selection,
                                              const Design& start) override;
  std::optional<std::string> refuse_best_of_all(const Selection& empty,
                                                bool is_one_of_many) override;
  std::optional<Design> best_of_all(const Selection& empty, const Design& known,
                                    std::optional<double> target,
                                    const std::function<void(const Design&)>& hear) override;
  bool tighten(const Selection& empty, const Design& known, double enough,
               moves::UpperBounds& bounds) override;

 private:
  /// Leaders among hubs raise λ up to the modes of many small branches. No one vector can stand for
  /// those, so the energy is of little use, and so are bounds by resolvents.
  [[nodiscard]] bool has_scattered_modes(const Candidates& candidates) const {
    return candidates.ground_nodes() && lowest_.settings().profile.has_hubs;
  }
  [[nodiscard]] bool has_reduced_model(const Candidates& candidates, GlobalIndex moves) const;

  LowestEigenvalue& lowest_;
};

}  // namespace groundwire::objective
