// A Mat that is not symmetric.
#include "groundwire/petsc.hpp"
#include "parallel/petsc.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// The questions on the matrix with these entries, whose ends lie on different ranks.
std::vector<std::string> questions_on(const std::vector<Edge>& entries, MatType type = MATAIJ,
                                      const ReadOptions& options = {}) {
  constexpr PetscInt kRows = 10;
  parallel::Matrix matrix;
  GROUNDWIRE_PETSC(MatCreate(MPI_COMM_WORLD, matrix.out()));
  GROUNDWIRE_PETSC(MatSetSizes(matrix.raw(), PETSC_DECIDE, PETSC_DECIDE, kRows, kRows));
  GROUNDWIRE_PETSC(MatSetType(matrix.raw(), type));
  GROUNDWIRE_PETSC(MatSetUp(matrix.raw()));
  for (const auto& [row, column, value] : entries)
    GROUNDWIRE_PETSC(MatSetValue(matrix.raw(), row, column, value, INSERT_VALUES));
  parallel::finish_assembly(matrix);
  return network_from_matrix(session(), matrix.raw(), options).info().questions;
}

TEST(Asymmetry, OfThePatternIsAQuestion) {
  const std::vector<Edge> entries = {{0, 9, 2}, {9, 0, 2}, {4, 9, 1}, {9, 4, 0}, {7, 0, 1}};
  for (const bool is_unweighted : {false, true}) {
    EXPECT_THAT(questions_on(entries, MATAIJ, {.unweighted = is_unweighted}),
                ElementsAre(HasSubstr("without a reverse (2 pairs, such as '4' to '9')")));
  }
  EXPECT_THAT(questions_on(entries, MATAIJ, {.undirected = true}), IsEmpty());
}

TEST(Asymmetry, OfTheValuesIsAQuestion) {
  const std::vector<Edge> entries = {{0, 9, 2}, {9, 0, 3}, {4, 9, 1}, {9, 4, 1}};
  for (const MatType type : {MATAIJ, MATDENSE}) {
    EXPECT_THAT(questions_on(entries, type),
                ElementsAre(AllOf(HasSubstr("differ in weight (1 pair"), HasSubstr("--directed"))));
  }
  EXPECT_THAT(questions_on(entries, MATAIJ, {.unweighted = true}), IsEmpty());
}

TEST(Asymmetry, IsNeitherRoundingNorAStoredTriangle) {
  EXPECT_THAT(questions_on({{0, 9, 0.3}, {9, 0, 0.1 + 0.2}, {9, 9, 5}}), IsEmpty());
  EXPECT_THAT(questions_on({{0, 9, 2}, {4, 9, 1}}, MATSBAIJ), IsEmpty());
}

}  // namespace
}  // namespace groundwire::test
