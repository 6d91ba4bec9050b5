"""Builds groundwire from a checkout: spack dev-build groundwire@main."""

from spack.package import depends_on, license, version
from spack_repo.builtin.build_systems.cmake import CMakePackage


class Groundwire(CMakePackage):
    """Picks the new edges that most raise the smallest eigenvalue of a grounded Laplacian."""

    has_code = False  # There is no public address to fetch it from.

    license("BSD-2-Clause")
    version("main")

    for tool in ("c", "cxx", "cmake@3.22:", "pkgconfig"):
        depends_on(tool, type="build")
    for library in (
        "mpi",
        "petsc@3.18: +mpi +double ~complex +hypre",
        "slepc@3.18:",
        "metis@5:",
        "abseil-cpp",
        "cli11@2:",
        "eigen@3.4:",
        "expat",
        "fmt@8:",
        "highway@1:",
        "icu4c",
        "libarchive",
        "nlohmann-json@3.9:",
        "zlib-api",
    ):
        depends_on(library)

    # Spack runs on Python 3.6, which cannot evaluate this annotation.
    def cmake_args(self) -> "list[str]":
        return [
            self.define("PETSC_DIR", self.spec["petsc"].prefix),
            self.define("SLEPC_DIR", self.spec["slepc"].prefix),
        ]
