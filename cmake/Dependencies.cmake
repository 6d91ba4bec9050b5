set(MPI_CXX_SKIP_MPICXX ON CACHE BOOL "Leave out MPI's obsolete C++ bindings")
find_package(MPI REQUIRED COMPONENTS CXX)

# A cluster's modules name PETSc and SLEPc by these variables. They go before the system's.
foreach(name PETSC_DIR PETSC_ARCH SLEPC_DIR)
  if(NOT DEFINED ${name})
    set(${name} "$ENV{${name}}")
  endif()
endforeach()
foreach(root IN ITEMS "${SLEPC_DIR}" "${PETSC_DIR}")
  if(root)
    set(ENV{PKG_CONFIG_PATH}
        "${root}/${PETSC_ARCH}/lib/pkgconfig:${root}/lib/pkgconfig:$ENV{PKG_CONFIG_PATH}")
  endif()
endforeach()
find_package(PkgConfig REQUIRED)
pkg_search_module(PETSC IMPORTED_TARGET PETSc>=3.18 petsc>=3.18)
pkg_search_module(SLEPC IMPORTED_TARGET SLEPc>=3.18 slepc>=3.18)
if(NOT PETSC_FOUND OR NOT SLEPC_FOUND)
  message(FATAL_ERROR "PETSc and SLEPc 3.18 or later were not found. Set PETSC_DIR and SLEPC_DIR "
                      "(and PETSC_ARCH), or run ./dev build on Debian or Ubuntu.")
endif()

# METIS ships no package file. PETSc can bring its own.
find_path(METIS_INCLUDE_DIR metis.h HINTS ${PETSC_INCLUDE_DIRS} ENV METIS_DIR
          PATH_SUFFIXES include REQUIRED)
find_library(METIS_LIBRARY metis HINTS ${PETSC_LIBRARY_DIRS} ENV METIS_DIR
             PATH_SUFFIXES lib REQUIRED)
add_library(METIS::METIS UNKNOWN IMPORTED)
set_target_properties(METIS::METIS PROPERTIES
  IMPORTED_LOCATION "${METIS_LIBRARY}" INTERFACE_INCLUDE_DIRECTORIES "${METIS_INCLUDE_DIR}")

find_package(absl REQUIRED)
find_package(CLI11 2 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)  # Its own check would refuse version 5.
  message(FATAL_ERROR "Eigen 3.4 or later is needed, not ${Eigen3_VERSION}.")
endif()
find_package(EXPAT REQUIRED)
find_package(fmt 8 REQUIRED)
find_package(hwy 1.0 REQUIRED CONFIG)
find_package(ICU 60 REQUIRED COMPONENTS uc)
find_package(LibArchive 3.3.3 REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)

if(GROUNDWIRE_PYTHON)
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(pybind11 CONFIG REQUIRED)
endif()
