# It sets up its process as the command does, so that the two take the same time and memory.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(groundwire_scaling ${sources} "${PROJECT_SOURCE_DIR}/src/cli/process.cpp")
target_link_libraries(groundwire_scaling PRIVATE groundwire groundwire_internals ${CMAKE_DL_LIBS})
# PETSc and hypre must find this program's MPI functions before MPI's own.
set_target_properties(groundwire_scaling PROPERTIES ENABLE_EXPORTS ON)
optimise_less(-Og groundwire_scaling)
