# shellcheck shell=bash
# Run the tests against Debian's PETSc with 64-bit indices, in build/64; arguments go to ctest.

install libslepc64-real-dev libpetsc64-real-dev
petsc=(/usr/lib/petscdir/petsc64-*/*-real)
slepc=(/usr/lib/slepcdir/slepc64-*/*-real)
test_variant 64 -DPETSC_DIR="${petsc[-1]}" -DSLEPC_DIR="${slepc[-1]}" -- "$@"
