cmake_minimum_required(VERSION 3.22)
project(groundwire_examples LANGUAGES CXX)

if(NOT TARGET groundwire::groundwire)
  find_package(groundwire REQUIRED)
endif()
foreach(name from_file from_edges long_running petsc_host two_halves what_if)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE groundwire::groundwire)
endforeach()

# Only a program that calls PETSc itself needs it. It must be the one that groundwire was built with.
if(NOT TARGET PkgConfig::PETSC)
  find_package(PkgConfig REQUIRED)
  pkg_search_module(PETSC REQUIRED IMPORTED_TARGET PETSc petsc)
endif()
target_link_libraries(petsc_host PRIVATE PkgConfig::PETSC)
