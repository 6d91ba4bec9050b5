// The inner loops of the eigensolver. Each is written once, with Highway, and runs with the vector
// instructions that the processor turns out to have. Nothing here communicates.
#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "linalg/kernels/sliced_rows.hpp"

namespace groundwire::linalg::kernels {

/// y = scale·W x.
void multiply(const SlicedRows<float>& matrix, double scale, const double* x, double* y);
void multiply(const SlicedRows<double>& matrix, const double* x, double* y);
/// y += W x.
void multiply_add(const SlicedRows<float>& matrix, const double* x, double* y);

/// yᵢ = Σ wᵢⱼ(xᵢ − xⱼ), the product with a Laplacian. It stays accurate where x is nearly constant.
void sum_flows(const SlicedRows<double>& couplings, const double* x, double* y);

/// A matrix D − L − U for Gauss–Seidel. Both triangles have the same lanes. L couples a row to
/// earlier slices and U to later ones, so that the rows of one slice can be relaxed at once. Any
/// coupling within a slice is in U for both its rows, and takes the old values, as in Jacobi's
/// method.
struct Triangles {
  SlicedRows<float> lower;
  SlicedRows<float> upper;
  std::vector<double> inverse_diagonal;  ///< By lane.
};

/// x = (D − L)⁻¹ scale·b.
void sweep_forwards(const Triangles& matrix, double scale, const double* b, double* x);
/// x = (D − U)⁻¹ (scale·b + L x).
void sweep_backwards(const Triangles& matrix, double scale, const double* b, double* x);

/// Some rows of a dense matrix V in single precision, which is stored by columns.
struct Columns {
  const float* first = nullptr;
  std::size_t rows = 0;
  std::size_t stride = 0;  ///< From one column to the next.
};

/// y = V c, in double precision.
void combine(const Columns& matrix, std::span<const double> c, double* y);
/// Adds Vᵀx and Vᵀy to the sums, in one pass over V.
void add_overlaps(const Columns& matrix, const double* x, const double* y, std::span<double> with_x,
                  std::span<double> with_y);

// For the dense blocks of a factor.
struct ScaledColumn {
  double scale = 0;
  const double* entries = nullptr;
};
using FourColumns = std::array<ScaledColumn, 4>;
/// Adds the columns to y.
void add_columns(const FourColumns& columns, std::span<double> y);
/// y += scale·v, and returns vᵀx.
double add_and_dot(std::span<const double> v, double scale, double* y, const double* x);

}  // namespace groundwire::linalg::kernels
