# shellcheck shell=bash
# Run the tests against conda-forge's PETSc and SLEPc $PETSC (default: the newest) on $MPI (openmpi or mpich).

variant=conda-${PETSC:-newest}-${MPI:=openmpi}
packages=${build:?}/$variant-packages
conda_packages "$packages" "petsc=${PETSC:+$PETSC.}*=real*" "slepc=${PETSC:+$PETSC.}*=real*" "$MPI" \
  cxx-compiler c-compiler pkg-config metis libabseil cli11 eigen fmt nlohmann_json zlib libarchive expat \
  icu libhwy gtest gmock gmp benchmark
set +u
eval "$(micromamba shell activate --shell bash --prefix "$packages")"
set -u
export PETSC_DIR=$packages SLEPC_DIR=$packages
# The tests stay on one machine, and Open MPI 5 warns if that has no network.
export OMPI_MCA_btl=self,sm
test_variant "$variant" -DCMAKE_PREFIX_PATH="$packages" -- "$@"
