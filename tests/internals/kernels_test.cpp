// Each kernel against a plain loop, under every instruction set that this processor has.
#include "linalg/kernels/kernels.hpp"

#include <hwy/targets.h>

#include "linalg/basics.hpp"
#include "support/graphs.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

using linalg::SlicedRows;
using linalg::Values;
namespace kernels = linalg::kernels;
using Row = std::vector<std::pair<LocalIndex, double>>;

class Kernels : public testing::TestWithParam<bool> {
 protected:
  void SetUp() override {
    if (GetParam()) hwy::SetSupportedTargetsForTest(HWY_SCALAR | HWY_EMU128);
  }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

  // Sixteenths, so that sums are exact in any order and in single precision.
  double number() { return static_cast<double>(draw(random, 65)) / 16 - 2; }
  Values numbers(std::size_t count) {
    Values values(count);
    for (double& value : values) value = number();
    return values;
  }
  // Empty, short and long rows.
  Row row_between(LocalIndex begin, LocalIndex end) {
    if (begin >= end) return {};
    Row row(draw(random, draw(random, 20) == 0 ? 150 : 7));
    for (auto& entry : row) entry = {begin + draw(random, end - begin), number()};
    return row;
  }
  template <class Weight>
  static SlicedRows<Weight> sliced(const std::vector<Row>& rows,
                                   const std::vector<LocalIndex>& lanes = {}) {
    std::vector<LocalIndex> lengths(rows.size());
    std::ranges::transform(rows, lengths.begin(), &Row::size);
    return {lanes.empty() ? linalg::lanes_by_length(lengths) : lanes, lengths,
            [&](LocalIndex row, const auto& add) {
              for (const auto& [column, weight] : rows[row]) add(column, weight);
            }};
  }
  static double times(const Row& row, const Values& x, double from = 0) {
    double sum = 0;
    for (const auto& [column, weight] : row) sum += weight * (x[column] - from);
    return sum;
  }

  Random random{5};
};

TEST_P(Kernels, ProductsAreThoseOfTheRows) {
  for (const LocalIndex count : {0, 1, 7, 8, 9, 100, 4500}) {
    std::vector<Row> rows(count);
    for (Row& row : rows) row = row_between(0, count + 5);
    const Values x = numbers(count + 5);
    const Values addend = numbers(count);
    Values plain = addend;
    Values scaled = addend;
    Values added = addend;
    Values flows = addend;
    kernels::multiply(sliced<double>(rows), x.data(), plain.data());
    kernels::multiply(sliced<float>(rows), 4, x.data(), scaled.data());
    kernels::multiply_add(sliced<float>(rows), x.data(), added.data());
    kernels::sum_flows(sliced<double>(rows), x.data(), flows.data());
    for (LocalIndex row = 0; row < count; ++row) {
      ASSERT_EQ(plain[row], times(rows[row], x)) << count << ' ' << row;
      ASSERT_EQ(scaled[row], 4 * plain[row]);
      ASSERT_EQ(added[row], addend[row] + plain[row]);
      ASSERT_EQ(flows[row], -times(rows[row], x, x[row]));
    }
  }
}

TEST_P(Kernels, SweepsRelaxRowByRow) {
  // Five rows in each slice, so that lanes stay empty.
  constexpr LocalIndex kCount = 200;
  constexpr LocalIndex kInSlice = 5;
  constexpr double kDiagonal = 64;
  std::vector<Row> lower(kCount);
  std::vector<Row> upper(kCount);
  std::vector<LocalIndex> lanes;
  for (LocalIndex row = 0; row < kCount; ++row) {
    const LocalIndex first = row - row % kInSlice;
    lower[row] = row_between(0, first);
    upper[row] = row_between(first + kInSlice, kCount);
    lanes.push_back(row);
    if (row + 1 == first + kInSlice) linalg::close_slice(lanes);
  }
  const kernels::Triangles matrix{sliced<float>(lower, lanes), sliced<float>(upper, lanes),
                                  Values(lanes.size(), 1 / kDiagonal)};
  const Values b = numbers(kCount);
  // A forward sweep must not read what it has not written.
  Values x(kCount, std::nan(""));
  Values expected = x;
  kernels::sweep_forwards(matrix, 3, b.data(), x.data());
  for (LocalIndex row = 0; row < kCount; ++row)
    expected[row] = (3 * b[row] + times(lower[row], expected)) / kDiagonal;
  EXPECT_THAT(x, testing::Pointwise(testing::DoubleNear(1e-14), expected));
  kernels::sweep_backwards(matrix, 3, b.data(), x.data());
  for (LocalIndex row = kCount; row-- > 0;)
    expected[row] =
        (3 * b[row] + times(lower[row], expected) + times(upper[row], expected)) / kDiagonal;
  EXPECT_THAT(x, testing::Pointwise(testing::DoubleNear(1e-14), expected));
}

TEST_P(Kernels, DenseProductsTakeEveryRow) {
  constexpr std::size_t kColumns = 3;
  for (const std::size_t rows : {0, 3, 8, 1024, 2061}) {
    const std::size_t stride = rows + 2;
    const Values entries = numbers(kColumns * stride);
    const std::vector<float> matrix(entries.begin(), entries.end());
    const Values c = numbers(kColumns);
    const Values x = numbers(rows);
    Values y = x;
    Values with_x = c;
    Values with_y = c;
    kernels::combine({matrix.data(), rows, stride}, c, y.data());
    kernels::add_overlaps({matrix.data(), rows, stride}, x.data(), y.data(), with_x, with_y);
    Values expected(rows);
    for (std::size_t column = 0; column < kColumns; ++column) {
      const double* const v = &entries[column * stride];
      linalg::add_scaled(expected, c[column], {v, rows});
      EXPECT_EQ(with_x[column], std::inner_product(x.begin(), x.end(), v, c[column]));
      EXPECT_EQ(with_y[column], std::inner_product(y.begin(), y.end(), v, c[column]));
    }
    EXPECT_EQ(y, expected);
  }
}

TEST_P(Kernels, ColumnsOfAFactorTakeEveryRow) {
  for (const std::size_t rows : {0, 1, 3, 8, 21}) {
    const Values entries = numbers(4 * rows);
    const Values x = numbers(rows);
    Values y = numbers(rows);
    Values expected = y;
    kernels::FourColumns columns;
    for (std::size_t i = 0; i < columns.size(); ++i) {
      columns.at(i) = {number(), entries.data() + i * rows};
      linalg::add_scaled(expected, columns.at(i).scale, {columns.at(i).entries, rows});
    }
    kernels::add_columns(columns, y);
    EXPECT_EQ(y, expected);
    linalg::add_scaled(expected, 3, entries);
    EXPECT_EQ(kernels::add_and_dot({entries.data(), rows}, 3, y.data(), x.data()),
              std::inner_product(x.begin(), x.end(), entries.begin(), 0.0));
    EXPECT_EQ(y, expected);
  }
}

INSTANTIATE_TEST_SUITE_P(Instructions, Kernels, testing::Bool(),
                         [](const auto& info) { return info.param ? "Scalar" : "Best"; });

}  // namespace
}  // namespace groundwire::test
