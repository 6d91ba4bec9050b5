# shellcheck shell=bash
# Run the tests against conda-forge's newest PETSc and SLEPc, in build/conda; arguments go to ctest.

packages=${build:?}/conda-packages
conda_packages "$packages" 'petsc=*=real*' 'slepc=*=real*' openmpi cxx-compiler c-compiler pkg-config \
  metis libabseil cli11 eigen fmt nlohmann_json zlib libarchive expat icu gtest gmock benchmark
set +u
eval "$(micromamba shell activate --shell bash --prefix "$packages")"
set -u
export PETSC_DIR=$packages SLEPC_DIR=$packages
# The tests stay on one machine, and Open MPI 5 warns if that has no network.
export OMPI_MCA_btl=self,sm
test_variant conda -DCMAKE_PREFIX_PATH="$packages" -- "$@"
