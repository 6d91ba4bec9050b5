# shellcheck shell=bash
# Run the tests against conda-forge's newest PETSc and SLEPc, in build/conda; arguments go to ctest.

packages=${build:?}/conda-packages
conda_packages "$packages" 'petsc=*=real*' 'slepc=*=real*' openmpi cxx-compiler c-compiler pkg-config \
  metis libabseil cli11 eigen fmt nlohmann_json liblzma-devel zlib libarchive expat libiconv gtest gmock benchmark
set +u
eval "$(micromamba shell activate --shell bash --prefix "$packages")"
set -u
export PETSC_DIR=$packages SLEPC_DIR=$packages
test_variant conda -DCMAKE_PREFIX_PATH="$packages" -- "$@"
