// Highway compiles this file once for each instruction set, by including it again.
#include "linalg/kernels/kernels.hpp"

#include <hwy/cache_control.h>

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

// The loops wait for memory, so AVX2 and NEON gain all that there is to gain. Highway numbers its
// better instruction sets lower, so the bits below AVX2 are all kinds of AVX-512.
#ifndef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS                                                                 \
  ((HWY_AVX2 - 1) | HWY_SSE4 | HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | \
   HWY_RVV)
#endif
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "linalg/kernels/kernels.cpp"
#include <hwy/foreach_target.h>
// It must come second.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace groundwire::linalg::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<double, kSliceRows>;
using Vector = hn::Vec<Tag>;
constexpr Tag kTag;
constexpr std::size_t kLanes = hn::MaxLanes(kTag);
constexpr std::size_t kParts = kSliceRows / kLanes;
// A number for each row of a slice.
using Eight = std::array<Vector, kParts>;

HWY_INLINE Vector load(const double* values) { return hn::LoadU(kTag, values); }
HWY_INLINE Vector load(const float* values) {
  return hn::PromoteTo(kTag, hn::LoadU(hn::Rebind<float, Tag>(), values));
}

// Plain loads are faster than a gather instruction. The number of loads limits the speed, so the
// indices are read two at a time.
HWY_INLINE Vector fetch(const double* values, const LocalIndex* indices) {
  constexpr std::size_t kLowHalf = std::endian::native == std::endian::little ? 0 : 1;
  std::array<double, kLanes + 1> fetched;
  for (std::size_t lane = 0; lane + 1 < kLanes; lane += 2) {
    std::uint64_t both = 0;
    std::memcpy(&both, indices + lane, sizeof both);
    fetched[lane + kLowHalf] = values[static_cast<LocalIndex>(both)];
    fetched[lane + 1 - kLowHalf] = values[both >> 32U];
  }
  if constexpr (kLanes == 1) fetched[0] = values[*indices];
  return load(fetched.data());
}

HWY_INLINE Eight zeros() {
  Eight all;
  for (Vector& part : all) part = hn::Zero(kTag);
  return all;
}

HWY_INLINE Eight fetch_eight(const double* values, const LocalIndex* indices) {
  Eight all;
  for (std::size_t part = 0; part < kParts; ++part)
    all[part] = fetch(values, indices + part * kLanes);
  return all;
}

// Backwards, so that the first row overwrites what the empty lanes have stored in its place.
HWY_INLINE void scatter(const Eight& all, const LocalIndex* indices, double* values) {
  std::array<double, kSliceRows> lanes;
  for (std::size_t part = 0; part < kParts; ++part)
    hn::StoreU(all[part], kTag, lanes.data() + part * kLanes);
  for (std::size_t lane = kSliceRows; lane-- > 0;) values[indices[lane]] = lanes[lane];
}

HWY_INLINE double total(const Eight& all) {
  Vector sum = hn::Zero(kTag);
  for (const Vector& part : all) sum = hn::Add(sum, part);
  return hn::GetLane(hn::SumOfLanes(kTag, sum));
}

// The processor's own prefetching stops at each page.
template <class Weight>
HWY_INLINE void prefetch_ahead(const SlicedRows<Weight>& matrix, std::size_t slot,
                               std::ptrdiff_t direction) {
  constexpr std::ptrdiff_t kSlotsAhead = 320;
  // Before the first slot, the sum wraps around.
  slot = std::min(slot + direction * kSlotsAhead, matrix.columns.size() - kSliceRows);
  hwy::Prefetch(&matrix.columns[slot]);
  hwy::Prefetch(&matrix.weights[slot]);
}

template <class Weight>
HWY_INLINE void add_slice(const SlicedRows<Weight>& matrix, std::size_t slice, const double* x,
                          Eight& sums, std::ptrdiff_t direction = 1) {
  const std::size_t end = matrix.starts[slice + 1];
  for (std::size_t step = matrix.starts[slice]; step < end; step += kSliceRows) {
    prefetch_ahead(matrix, step, direction);
    for (std::size_t part = 0, at = step; part < kParts; ++part, at += kLanes)
      sums[part] = hn::MulAdd(load(&matrix.weights[at]), fetch(x, &matrix.columns[at]), sums[part]);
  }
}

template <class Weight>
HWY_INLINE void multiply(const SlicedRows<Weight>& matrix, double scale, const double* x,
                         double* y) {
  for (std::size_t slice = 0; slice + 1 < matrix.starts.size(); ++slice) {
    Eight sums = zeros();
    add_slice(matrix, slice, x, sums);
    for (Vector& part : sums) part = hn::Mul(part, hn::Set(kTag, scale));
    scatter(sums, &matrix.rows[slice * kSliceRows], y);
  }
}

void multiply_single(const SlicedRows<float>& matrix, double scale, const double* x, double* y) {
  multiply(matrix, scale, x, y);
}

void multiply_double(const SlicedRows<double>& matrix, const double* x, double* y) {
  multiply(matrix, 1, x, y);
}

void multiply_add(const SlicedRows<float>& matrix, const double* x, double* y) {
  for (std::size_t slice = 0; slice + 1 < matrix.starts.size(); ++slice) {
    const LocalIndex* const rows = &matrix.rows[slice * kSliceRows];
    Eight sums = fetch_eight(y, rows);
    add_slice(matrix, slice, x, sums);
    scatter(sums, rows, y);
  }
}

void sum_flows(const SlicedRows<double>& couplings, const double* x, double* y) {
  for (std::size_t slice = 0; slice + 1 < couplings.starts.size(); ++slice) {
    const LocalIndex* const rows = &couplings.rows[slice * kSliceRows];
    const Eight own = fetch_eight(x, rows);
    Eight sums = zeros();
    const std::size_t end = couplings.starts[slice + 1];
    for (std::size_t step = couplings.starts[slice]; step < end; step += kSliceRows) {
      prefetch_ahead(couplings, step, 1);
      for (std::size_t part = 0, at = step; part < kParts; ++part, at += kLanes) {
        const Vector drop = hn::Sub(own[part], fetch(x, &couplings.columns[at]));
        sums[part] = hn::MulAdd(load(&couplings.weights[at]), drop, sums[part]);
      }
    }
    scatter(sums, rows, y);
  }
}

template <bool IsBackwards>
HWY_INLINE void relax(const Triangles& matrix, std::size_t slice, double scale, const double* b,
                      double* x) {
  const std::size_t first = slice * kSliceRows;
  Eight sums = fetch_eight(b, &matrix.lower.rows[first]);
  for (Vector& part : sums) part = hn::Mul(part, hn::Set(kTag, scale));
  add_slice(matrix.lower, slice, x, sums, IsBackwards ? -1 : 1);
  if constexpr (IsBackwards) add_slice(matrix.upper, slice, x, sums, -1);
  for (std::size_t part = 0; part < kParts; ++part)
    sums[part] = hn::Mul(sums[part], load(&matrix.inverse_diagonal[first + part * kLanes]));
  scatter(sums, &matrix.lower.rows[first], x);
}

void sweep_forwards(const Triangles& matrix, double scale, const double* b, double* x) {
  for (std::size_t slice = 0; slice + 1 < matrix.lower.starts.size(); ++slice)
    relax<false>(matrix, slice, scale, b, x);
}

void sweep_backwards(const Triangles& matrix, double scale, const double* b, double* x) {
  for (std::size_t slice = matrix.lower.starts.size() - 1; slice-- > 0;)
    relax<true>(matrix, slice, scale, b, x);
}

// The dense kernels go through V in blocks of so many rows, for which x and y stay in the cache.
constexpr std::size_t kBlockRows = 1024;

void combine(const Columns& matrix, std::span<const double> c, double* y) {
  for (std::size_t first = 0; first < matrix.rows; first += kBlockRows) {
    const std::size_t end = std::min(matrix.rows, first + kBlockRows);
    std::fill(y + first, y + end, 0);
    for (std::size_t column = 0; column < c.size(); ++column) {
      const float* const v = matrix.first + column * matrix.stride;
      const Vector factor = hn::Set(kTag, c[column]);
      std::size_t row = first;
      for (; row + kLanes <= end; row += kLanes)
        hn::StoreU(hn::MulAdd(load(v + row), factor, load(y + row)), kTag, y + row);
      for (; row < end; ++row) y[row] += v[row] * c[column];
    }
  }
}

void add_overlaps(const Columns& matrix, const double* x, const double* y, std::span<double> with_x,
                  std::span<double> with_y) {
  for (std::size_t first = 0; first < matrix.rows; first += kBlockRows) {
    const std::size_t end = std::min(matrix.rows, first + kBlockRows);
    for (std::size_t column = 0; column < with_x.size(); ++column) {
      const float* const v = matrix.first + column * matrix.stride;
      Eight x_sums = zeros();
      Eight y_sums = zeros();
      std::size_t row = first;
      while (row + kSliceRows <= end) {
        for (std::size_t part = 0; part < kParts; ++part, row += kLanes) {
          x_sums[part] = hn::MulAdd(load(v + row), load(x + row), x_sums[part]);
          y_sums[part] = hn::MulAdd(load(v + row), load(y + row), y_sums[part]);
        }
      }
      with_x[column] += total(x_sums);
      with_y[column] += total(y_sums);
      for (; row < end; ++row) {
        with_x[column] += v[row] * x[row];
        with_y[column] += v[row] * y[row];
      }
    }
  }
}

void add_columns(const FourColumns& columns, std::span<double> y) {
  std::size_t row = 0;
  for (; row + kLanes <= y.size(); row += kLanes) {
    Vector sum = load(&y[row]);
    for (const auto& [scale, entries] : columns)
      sum = hn::MulAdd(hn::Set(kTag, scale), load(entries + row), sum);
    hn::StoreU(sum, kTag, &y[row]);
  }
  for (; row < y.size(); ++row) {
    for (const auto& [scale, entries] : columns) y[row] += scale * entries[row];
  }
}

double add_and_dot(std::span<const double> v, double scale, double* y, const double* x) {
  Eight sums = zeros();
  std::size_t row = 0;
  while (row + kSliceRows <= v.size()) {
    for (std::size_t part = 0; part < kParts; ++part, row += kLanes) {
      const Vector entries = load(&v[row]);
      hn::StoreU(hn::MulAdd(entries, hn::Set(kTag, scale), load(y + row)), kTag, y + row);
      sums[part] = hn::MulAdd(entries, load(x + row), sums[part]);
    }
  }
  double sum = total(sums);
  for (; row < v.size(); ++row) {
    y[row] += scale * v[row];
    sum += v[row] * x[row];
  }
  return sum;
}

}  // namespace groundwire::linalg::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace groundwire::linalg::kernels {

// NOLINTBEGIN(modernize-avoid-c-arrays): Highway's tables.
HWY_EXPORT(multiply_single);
HWY_EXPORT(multiply_double);
HWY_EXPORT(multiply_add);
HWY_EXPORT(sum_flows);
HWY_EXPORT(sweep_forwards);
HWY_EXPORT(sweep_backwards);
HWY_EXPORT(combine);
HWY_EXPORT(add_overlaps);
HWY_EXPORT(add_columns);
HWY_EXPORT(add_and_dot);
// NOLINTEND(modernize-avoid-c-arrays)

void multiply(const SlicedRows<float>& matrix, double scale, const double* x, double* y) {
  HWY_DYNAMIC_DISPATCH(multiply_single)(matrix, scale, x, y);
}

void multiply(const SlicedRows<double>& matrix, const double* x, double* y) {
  HWY_DYNAMIC_DISPATCH(multiply_double)(matrix, x, y);
}

void multiply_add(const SlicedRows<float>& matrix, const double* x, double* y) {
  HWY_DYNAMIC_DISPATCH(multiply_add)(matrix, x, y);
}

void sum_flows(const SlicedRows<double>& couplings, const double* x, double* y) {
  HWY_DYNAMIC_DISPATCH(sum_flows)(couplings, x, y);
}

void sweep_forwards(const Triangles& matrix, double scale, const double* b, double* x) {
  HWY_DYNAMIC_DISPATCH(sweep_forwards)(matrix, scale, b, x);
}

void sweep_backwards(const Triangles& matrix, double scale, const double* b, double* x) {
  HWY_DYNAMIC_DISPATCH(sweep_backwards)(matrix, scale, b, x);
}

void combine(const Columns& matrix, std::span<const double> c, double* y) {
  HWY_DYNAMIC_DISPATCH(combine)(matrix, c, y);
}

void add_overlaps(const Columns& matrix, const double* x, const double* y, std::span<double> with_x,
                  std::span<double> with_y) {
  HWY_DYNAMIC_DISPATCH(add_overlaps)(matrix, x, y, with_x, with_y);
}

void add_columns(const FourColumns& columns, std::span<double> y) {
  HWY_DYNAMIC_DISPATCH(add_columns)(columns, y);
}

double add_and_dot(std::span<const double> v, double scale, double* y, const double* x) {
  return HWY_DYNAMIC_DISPATCH(add_and_dot)(v, scale, y, x);
}

}  // namespace groundwire::linalg::kernels
#endif
