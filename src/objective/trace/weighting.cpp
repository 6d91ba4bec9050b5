#include "objective/trace/weighting.hpp"

#include <cmath>
#include <numeric>

namespace groundwire::objective {

Weighting::Weighting(const matrix::Pencil& pencil, bool is_centred)
    : comm_(pencil.comm()),
      is_centred_(is_centred),
      masses_(pencil.times_masses(pencil.ones())),
      total_mass_(comm_.sum(std::reduce(masses_.begin(), masses_.end()))) {}

double Weighting::centre(std::span<const double> vector) const {
  return is_centred_ ? linalg::dot(comm_, masses_, vector) / total_mass_ : 0;
}

linalg::Values Weighting::times(std::span<const double> vector) const {
  const double mean = centre(vector);
  linalg::Values product = masses_;
  for (std::size_t node = 0; node < product.size(); ++node) product[node] *= vector[node] - mean;
  return product;
}

double Weighting::square(std::span<const double> vector) const {
  const double mean = centre(vector);
  return comm_.sum(std::transform_reduce(
      masses_.begin(), masses_.end(), vector.begin(), 0.0, std::plus<>(),
      [mean](double mass, double entry) { return mass * (entry - mean) * (entry - mean); }));
}

linalg::Values Weighting::colour(linalg::Values signs) const {
  for (std::size_t node = 0; node < signs.size(); ++node) signs[node] *= std::sqrt(masses_[node]);
  if (is_centred_)
    linalg::add_scaled(signs, -comm_.sum(std::reduce(signs.begin(), signs.end())) / total_mass_,
                       masses_);
  return signs;
}

}  // namespace groundwire::objective
