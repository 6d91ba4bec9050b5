# The package is put together in the build's folder python, from the module and links to the sources.
set(package "${PROJECT_BINARY_DIR}/python/groundwire")

file(GLOB module_sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.cpp)
Python_add_library(groundwire_python MODULE WITH_SOABI ${module_sources})
target_include_directories(groundwire_python PRIVATE ..)
target_link_libraries(groundwire_python PRIVATE groundwire pybind11::headers)
set_target_properties(groundwire_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY "${package}" CXX_VISIBILITY_PRESET hidden)
compile_by_folder(groundwire_python)
optimise_less(-Og groundwire_python)
add_dependencies(groundwire_programs groundwire_python)

file(MAKE_DIRECTORY "${package}")
file(GLOB python_sources CONFIGURE_DEPENDS groundwire/*.py groundwire/*.pyi groundwire/py.typed)
foreach(source IN LISTS python_sources)
  cmake_path(GET source FILENAME name)
  file(CREATE_LINK "${source}" "${package}/${name}" SYMBOLIC)
endforeach()

function(install_python_package folder library_folder)
  set_target_properties(groundwire_python PROPERTIES
    INSTALL_RPATH "${library_folder}" INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS groundwire_python LIBRARY DESTINATION "${folder}")
  install(DIRECTORY "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/groundwire/" DESTINATION "${folder}"
          PATTERN __pycache__ EXCLUDE)
endfunction()
