# The readers alone, with libFuzzer and the sanitizers. See ./dev fuzz.
cmake_minimum_required(VERSION 3.22)
project(groundwire_fuzz LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(root "${PROJECT_SOURCE_DIR}/../..")
include("${root}/cmake/Dependencies.cmake")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS
  "${root}/src/graph/*.cpp" "${root}/src/io/*.cpp" "${root}/src/parallel/*.cpp")
list(FILTER sources EXCLUDE REGEX "/io/results/")
add_executable(groundwire_fuzz fuzz_target.cpp ${sources})
set_target_properties(groundwire_fuzz PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
  string(REGEX REPLACE ".*/([a-z]+)/[a-z_]+.cpp" "\\1" folder "${source}")
  set_source_files_properties("${source}" PROPERTIES UNITY_GROUP "${folder}")
endforeach()

set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=undefined)
target_compile_options(groundwire_fuzz PRIVATE -O1 -gline-tables-only ${sanitizers})
target_link_options(groundwire_fuzz PRIVATE ${sanitizers})
target_compile_definitions(groundwire_fuzz PRIVATE
  FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION _GLIBCXX_ASSERTIONS NDEBUG)
target_include_directories(groundwire_fuzz PRIVATE "${root}/include" "${root}/src")
target_link_libraries(groundwire_fuzz PRIVATE
  absl::flat_hash_map absl::flat_hash_set EXPAT::EXPAT fmt::fmt ICU::uc LibArchive::LibArchive
  METIS::METIS MPI::MPI_CXX PkgConfig::SLEPC PkgConfig::PETSC ZLIB::ZLIB)
