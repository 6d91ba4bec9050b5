// A PETSc that was built without its optional packages, imitated by denying that it has them.
#include <dlfcn.h>
#include <gmock/gmock.h>
#include <petscsys.h>

#include "groundwire/groundwire.hpp"

namespace {
bool denies_packages = false;
}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): this stands in for PETSc's own.
PetscErrorCode PetscHasExternalPackage(const char* package, PetscBool* has) {
  const auto original = reinterpret_cast<decltype(&PetscHasExternalPackage)>(
      dlsym(RTLD_NEXT, "PetscHasExternalPackage"));
  return original(denies_packages ? "none" : package, has);
}

namespace groundwire {
namespace {

using testing::HasSubstr;

TEST(Host, DoesWithoutHypreAndMumps) {
  const Network network = Network::read(Session(MPI_COMM_WORLD), "gen:road:5000");
  const Grounding grounding{.labels = {"0"}};
  const double expected = solve(network, grounding, {.k = 3}).lambda_final;
  denies_packages = true;
  EXPECT_THAT(dependency_versions(), HasSubstr("no hypre"));
  EXPECT_NEAR(solve(network, grounding, {.k = 3}).lambda_final / expected, 1, 2e-6);
  EXPECT_NEAR(
      solve(network, grounding, {.k = 3, .preconditioner = "cholesky"}).lambda_final / expected, 1,
      2e-6);
  EXPECT_THAT(
      [&] { std::ignore = solve(network, grounding, {.k = 1, .preconditioner = "boomeramg"}); },
      testing::ThrowsMessage<Error>(HasSubstr("without hypre")));
}

}  // namespace
}  // namespace groundwire
