#pragma once

#include "objective/lowest/lowest_eigenvalue.hpp"

namespace groundwire::objective {

/// Eigenvalues that differ by less than this part are equal, and the first label wins.
inline constexpr double kTie = 1e-10;

/// What a symmetric inverse G = A⁻¹ makes fast, for a pencil without masses. A move changes G by a
/// term of rank one, so one linear solve tells what it does to every other candidate. Each function
/// stands in the file of its method.
class AcceleratorsByInverse final : public Accelerators {
 public:
  explicit AcceleratorsByInverse(LowestEigenvalue& lowest) : lowest_(lowest) {}

  moves::Picker exact_picker(const Selection& selection) override;
  std::optional<Effort> effort(const Selection& empty) override;
  std::unique_ptr<Surrogate> surrogate(const Selection& empty, double value, Start start) override;
  std::optional<std::string> refuse_best_of_all(const Selection& empty,
                                                bool is_one_of_many) override;
  std::optional<Design> best_of_all(const Selection& empty, const Design& known,
                                    std::optional<double> target,
                                    const std::function<void(const Design&)>& hear) override;
  bool tighten(const Selection& empty, const Design& known, double enough,
               moves::UpperBounds& bounds) override;

 private:
  LowestEigenvalue& lowest_;
};

}  // namespace groundwire::objective
