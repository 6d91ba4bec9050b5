# What keeps the build short. Most of a compiler's time goes on other libraries' headers and on
# their templates, so each folder is compiled as one unit, after a precompiled header.
option(CMAKE_UNITY_BUILD "Compile the sources of one folder as one unit" ON)

add_compile_options(-Wall -Wextra $<$<BOOL:${GROUNDWIRE_WERROR}>:-Werror>)
if(CMAKE_UNITY_BUILD)
  # g++ takes a source that a unit includes for a header.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endif()

set(common_headers
  <algorithm> <array> <bit> <charconv> <chrono> <cmath> <filesystem> <fstream> <functional> <map>
  <memory> <numeric> <optional> <random> <set> <span> <sstream> <string> <vector>
  <fmt/format.h> <fmt/ranges.h>)

function(compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY "${PROJECT_SOURCE_DIR}")
    string(MAKE_C_IDENTIFIER "${folder}" unit)
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${unit})
  endforeach()
endfunction()

# For code in which no run spends its time. Other kinds of build than Release keep their flags.
function(optimise_less level)
  foreach(target IN LISTS ARGN)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:${level}>)
  endforeach()
endfunction()
