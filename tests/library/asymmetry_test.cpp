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

// The notes of a result for the matrix with these entries, whose ends lie on different ranks.
std::vector<std::string> notes_on(const std::vector<Edge>& entries, MatType type = MATAIJ,
                                  bool is_weighted = true) {
  constexpr PetscInt kRows = 10;
  parallel::Matrix matrix;
  GROUNDWIRE_PETSC(MatCreate(MPI_COMM_WORLD, matrix.out()));
  GROUNDWIRE_PETSC(MatSetSizes(matrix.raw(), PETSC_DECIDE, PETSC_DECIDE, kRows, kRows));
  GROUNDWIRE_PETSC(MatSetType(matrix.raw(), type));
  GROUNDWIRE_PETSC(MatSetUp(matrix.raw()));
  for (const auto& [row, column, value] : entries)
    GROUNDWIRE_PETSC(MatSetValue(matrix.raw(), row, column, value, INSERT_VALUES));
  parallel::finish_assembly(matrix);
  const Network network = network_from_matrix(session(), matrix.raw(), {.weighted = is_weighted});
  return evaluate(network, {.labels = {"0"}}, {.largest_component = true}).input.notes;
}

TEST(Asymmetry, OfThePatternIsNoted) {
  const std::vector<Edge> entries = {{0, 9, 2}, {9, 0, 2}, {4, 9, 1}, {9, 4, 0}, {7, 0, 1}};
  for (const bool is_weighted : {false, true}) {
    EXPECT_THAT(notes_on(entries, MATAIJ, is_weighted),
                ElementsAre(HasSubstr("pattern is not symmetric: took 2 entries")));
  }
}

TEST(Asymmetry, OfTheValuesIsNoted) {
  const std::vector<Edge> entries = {{0, 9, 2}, {9, 0, 3}, {4, 9, 1}, {9, 4, 1}};
  for (const MatType type : {MATAIJ, MATDENSE}) {
    EXPECT_THAT(
        notes_on(entries, type),
        ElementsAre(AllOf(HasSubstr("values are not symmetric at 1 edge"), HasSubstr("stronger"))));
  }
  EXPECT_THAT(notes_on(entries, MATAIJ, false), ElementsAre(HasSubstr("values are not")));
}

TEST(Asymmetry, IsNeitherRoundingNorAStoredTriangle) {
  EXPECT_THAT(notes_on({{0, 9, 0.3}, {9, 0, 0.1 + 0.2}, {9, 9, 5}}), IsEmpty());
  EXPECT_THAT(notes_on({{0, 9, 2}, {4, 9, 1}}, MATSBAIJ), IsEmpty());
}

}  // namespace
}  // namespace groundwire::test
