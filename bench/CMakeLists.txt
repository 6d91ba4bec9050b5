find_package(benchmark REQUIRED)

add_executable(groundwire_bench cases.cpp main.cpp reading.cpp)
target_link_libraries(groundwire_bench PRIVATE groundwire groundwire_internals benchmark::benchmark)
add_subdirectory(scaling)
