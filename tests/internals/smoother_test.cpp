// What the multigrid's smoother keeps of a matrix.
#include <map>

#include "linalg/preconditioners/gauss_seidel.hpp"
#include "support/graphs.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

constexpr PetscInt kRingRows = 40;
constexpr double kRowSum = 0.5;

// A ring on each rank, whose rows have a coupling of 1 to the next ones, and `far` to those beyond.
parallel::Matrix rings(double far) {
  const PetscInt first = kRingRows * world().rank();
  std::vector<PetscInt> starts{0};
  std::vector<PetscInt> columns;
  linalg::Values values;
  for (PetscInt row = 0; row < kRingRows; ++row) {
    const auto ahead = [&](PetscInt steps) {
      return first + (row + kRingRows + steps) % kRingRows;
    };
    const std::map<PetscInt, double> entries{{ahead(-2), -far},
                                             {ahead(-1), -1},
                                             {ahead(0), kRowSum + 2 + 2 * far},
                                             {ahead(1), -1},
                                             {ahead(2), -far}};
    for (const auto& [column, value] : entries) {
      columns.push_back(column);
      values.push_back(value);
    }
    starts.push_back(static_cast<PetscInt>(columns.size()));
  }
  return linalg::matrix_from_rows(world(), kRingRows, starts, columns, values);
}

int couplings_of(const linalg::GaussSeidel& smoother, LocalIndex row) {
  int count = 0;
  for (const auto* triangle : {&smoother.triangles().lower, &smoother.triangles().upper})
    triangle->for_each(row, [&](LocalIndex /*other*/, float /*weight*/) { ++count; });
  return count;
}

TEST(Smoother, LeavesOutWeakCouplingsButKeepsThePlacesOfLinks) {
  for (const auto& [far, kept] : std::map<double, int>{{0, 4}, {0.01, 2}, {0.5, 4}}) {
    const linalg::GaussSeidel smoother(world(), rings(far).raw());
    for (LocalIndex row = 0; row < kRingRows; ++row)
      EXPECT_EQ(couplings_of(smoother, row), kept) << far;
  }
}

TEST(Smoother, KeepsEachRowsSum) {
  linalg::GaussSeidel smoother(world(), rings(0.01).raw());
  const linalg::Values sums(kRingRows, kRowSum);
  linalg::Values ones(kRingRows, 1);
  smoother.sweep_backwards(sums.data(), ones.data());
  for (const double entry : ones) EXPECT_NEAR(entry, 1, 1e-6);
}

}  // namespace
}  // namespace groundwire::test
