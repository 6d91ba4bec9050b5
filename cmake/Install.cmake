# What `cmake --install` gives. Nothing in it names the prefix, so it can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

file(RELATIVE_PATH library_from_command "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
set_target_properties(groundwire_command PROPERTIES INSTALL_RPATH "$ORIGIN/${library_from_command}")
# A cluster's PETSc is not where the loader looks.
set_target_properties(groundwire groundwire_command PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS groundwire EXPORT groundwire INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(TARGETS groundwire_command)
if(TARGET groundwire_scaling)
  set_target_properties(groundwire_scaling PROPERTIES
    INSTALL_RPATH "$ORIGIN/${library_from_command}" INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS groundwire_scaling OPTIONAL COMPONENT benchmarks)
endif()
install(DIRECTORY include/groundwire TYPE INCLUDE)

set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libopenmpi-dev, libpetsc-real-dev")
if(GROUNDWIRE_PYTHON)
  set(GROUNDWIRE_PYTHON_DIR lib/python3/dist-packages CACHE STRING
      "Where the Python package goes, under the prefix")
  file(RELATIVE_PATH library_from_module
       "${CMAKE_INSTALL_PREFIX}/${GROUNDWIRE_PYTHON_DIR}/groundwire" "${CMAKE_INSTALL_FULL_LIBDIR}")
  install_python_package("${GROUNDWIRE_PYTHON_DIR}/groundwire" "$ORIGIN/${library_from_module}")
  math(EXPR next_minor "${Python_VERSION_MINOR} + 1")
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS
         ", python3 (>= 3.${Python_VERSION_MINOR}), python3 (<< 3.${next_minor}), python3-numpy")
  string(APPEND CPACK_DEBIAN_PACKAGE_SUGGESTS
         ", python3-mpi4py, python3-networkx, python3-pandas, python3-scipy")
endif()

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/groundwire")
install(EXPORT groundwire NAMESPACE groundwire:: FILE groundwire-targets.cmake
        DESTINATION "${package_folder}")
# A program written against one release works with every later one.
write_basic_package_version_file(groundwire-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/groundwire-config.cmake "${PROJECT_BINARY_DIR}/groundwire-config-version.cmake"
        DESTINATION "${package_folder}")

file(RELATIVE_PATH headers_from_library "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/groundwire.pc.in groundwire.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/groundwire.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

install(FILES "${PROJECT_BINARY_DIR}/groundwire.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES "${PROJECT_BINARY_DIR}/groundwire.bash" RENAME groundwire
        DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")
install(DIRECTORY jobs DESTINATION "${CMAKE_INSTALL_DATADIR}/groundwire" USE_SOURCE_PERMISSIONS)
install(FILES cmake/groundwire.module DESTINATION "${CMAKE_INSTALL_DATADIR}/groundwire")
install(FILES README.md LICENSE CITATION.cff TYPE DOC)
install(DIRECTORY docs TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The groundwire maintainers")
set(CPACK_PACKAGE_DESCRIPTION
    "A solver on MPI, PETSc and SLEPc, with its library, headers, manual and Slurm scripts.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libopenblas0-serial)
include(CPack)
