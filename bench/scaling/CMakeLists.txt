# It reads its arguments and sets up its process as the command does, so that the two take the same
# time and memory.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
set(command_sources arguments.cpp process.cpp words.cpp)
list(TRANSFORM command_sources PREPEND "${PROJECT_SOURCE_DIR}/src/cli/")
add_executable(groundwire_scaling ${sources} ${command_sources})
target_link_libraries(groundwire_scaling PRIVATE
  groundwire groundwire_internals groundwire_syntax CLI11::CLI11 ${CMAKE_DL_LIBS})
# PETSc and hypre must find this program's MPI functions before MPI's own.
set_target_properties(groundwire_scaling PROPERTIES ENABLE_EXPORTS ON)
optimise_less(-Og groundwire_scaling)
