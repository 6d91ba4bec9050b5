# What the code under src/ needs. Tests and benchmarks that reach into it link this too.
add_library(groundwire_internals INTERFACE)
target_include_directories(groundwire_internals INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(groundwire_internals INTERFACE
  PkgConfig::SLEPC PkgConfig::PETSC absl::flat_hash_map absl::flat_hash_set Eigen3::Eigen fmt::fmt)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.cpp)
list(FILTER library_sources EXCLUDE REGEX "^(cli|python)/")
add_library(groundwire SHARED ${library_sources})
compile_by_folder(groundwire)
# Highway includes this file again for each instruction set.
set_source_files_properties(linalg/kernels/kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_precompile_headers(groundwire PRIVATE
  ${common_headers} <absl/container/flat_hash_map.h> <slepceps.h>)
# The structs of the API grow with each release, so programs are compiled again for it.
set_target_properties(groundwire PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
  LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}" VISIBILITY_INLINES_HIDDEN ON)
target_compile_options(groundwire PRIVATE -fno-semantic-interposition)
target_link_options(groundwire PRIVATE
  "LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map" LINKER:-Bsymbolic-functions)
add_library(groundwire::groundwire ALIAS groundwire)
target_include_directories(groundwire PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>")
target_compile_features(groundwire PUBLIC cxx_std_20)
target_compile_definitions(groundwire PRIVATE GROUNDWIRE_VERSION="${PROJECT_VERSION}")
target_link_libraries(groundwire
  PUBLIC MPI::MPI_CXX
  PRIVATE groundwire_internals absl::strings EXPAT::EXPAT hwy::hwy ICU::uc
          LibArchive::LibArchive METIS::METIS nlohmann_json::nlohmann_json ZLIB::ZLIB)

# The command's syntax also writes its man page and its completion. These objects take only the
# library's headers, so that they need not wait for it.
set(syntax_sources cli/syntax.cpp)
add_library(groundwire_syntax OBJECT ${syntax_sources})
file(GLOB command_sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" cli/*.cpp)
list(REMOVE_ITEM command_sources ${syntax_sources})
add_library(groundwire_cli OBJECT ${command_sources})
foreach(objects groundwire_syntax groundwire_cli)
  target_include_directories(${objects} PUBLIC
    "${CMAKE_CURRENT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/include")
  target_link_libraries(${objects} PUBLIC MPI::MPI_CXX fmt::fmt)
  compile_by_folder(${objects})
endforeach()
target_link_libraries(groundwire_cli PRIVATE CLI11::CLI11 Threads::Threads ${CMAKE_DL_LIBS})

add_executable(groundwire_command)
set_target_properties(groundwire_command PROPERTIES OUTPUT_NAME groundwire)
target_link_libraries(groundwire_command PRIVATE groundwire groundwire_cli groundwire_syntax)

add_executable(groundwire_man_and_completion cli/man_and_completion/main.cpp)
target_link_libraries(groundwire_man_and_completion PRIVATE groundwire groundwire_syntax)
add_custom_command(TARGET groundwire_man_and_completion POST_BUILD COMMAND groundwire_man_and_completion
                   WORKING_DIRECTORY "${PROJECT_BINARY_DIR}")
optimise_less(-Og groundwire_syntax groundwire_cli groundwire_man_and_completion)

add_custom_target(groundwire_programs)
add_dependencies(groundwire_programs groundwire_command groundwire_man_and_completion)
