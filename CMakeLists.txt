cmake_minimum_required(VERSION 3.22)
project(groundwire VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Picks new edges that raise the smallest eigenvalue of a grounded Laplacian")

option(GROUNDWIRE_TESTS "Build the tests" OFF)
option(GROUNDWIRE_BENCHMARKS "Build the benchmarks" OFF)
option(GROUNDWIRE_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

include(cmake/Dependencies.cmake)
include(cmake/Compile.cmake)

add_subdirectory(src)
add_subdirectory(bench/paper EXCLUDE_FROM_ALL)
if(GROUNDWIRE_TESTS)
  enable_testing()
  add_subdirectory(tests)
  # For the lint. ./dev test-install builds and runs them, against an installation.
  add_subdirectory(docs/examples EXCLUDE_FROM_ALL)
endif()
if(GROUNDWIRE_BENCHMARKS)
  add_subdirectory(bench)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Install.cmake)
endif()
