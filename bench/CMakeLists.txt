find_package(benchmark REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(groundwire_bench ${sources})
compile_by_folder(groundwire_bench)
target_link_libraries(groundwire_bench PRIVATE groundwire groundwire_internals benchmark::benchmark)
add_subdirectory(scaling)
