# What the code under src/ needs. Tests and benchmarks that reach into it link this too.
add_library(groundwire_internals INTERFACE)
target_include_directories(groundwire_internals INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(groundwire_internals INTERFACE
  PkgConfig::SLEPC PkgConfig::PETSC absl::flat_hash_map absl::flat_hash_set Eigen3::Eigen fmt::fmt)

file(GLOB library_sources CONFIGURE_DEPENDS
  api/*.cpp certify/*.cpp graph/*.cpp io/*.cpp parallel/*.cpp report/*.cpp select/*.cpp spectral/*.cpp)
add_library(groundwire ${library_sources})
add_library(groundwire::groundwire ALIAS groundwire)
target_include_directories(groundwire PUBLIC "${PROJECT_SOURCE_DIR}/include")
target_compile_features(groundwire PUBLIC cxx_std_20)
target_compile_definitions(groundwire PRIVATE GROUNDWIRE_VERSION="${PROJECT_VERSION}")
target_link_libraries(groundwire
  PUBLIC MPI::MPI_CXX
  PRIVATE groundwire_internals EXPAT::EXPAT Iconv::Iconv LibArchive::LibArchive
          LibLZMA::LibLZMA METIS::METIS nlohmann_json::nlohmann_json ZLIB::ZLIB)

file(GLOB command_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(groundwire_command ${command_sources})
set_target_properties(groundwire_command PROPERTIES OUTPUT_NAME groundwire)
target_include_directories(groundwire_command PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(groundwire_command PRIVATE groundwire CLI11::CLI11 fmt::fmt ${CMAKE_DL_LIBS})
