find_package(GTest REQUIRED)
pkg_check_modules(GMP REQUIRED IMPORTED_TARGET gmpxx)

# The tests spend their time in the library, so they need little optimisation themselves.
function(compile_as_test target)
  target_link_libraries(${target} PRIVATE groundwire groundwire_internals GTest::gmock)
  target_include_directories(${target} PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
  compile_by_folder(${target})
  optimise_less(-Og ${target})
endfunction()

# Adds an executable from the sources in one folder.
function(add_test_program name folder)
  file(GLOB sources CONFIGURE_DEPENDS "${folder}/*.cpp")
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE ${ARGN})
  compile_as_test(${name})
  target_precompile_headers(${name} REUSE_FROM test_main)
endfunction()

add_library(test_main OBJECT support/main.cpp)
compile_as_test(test_main)
target_precompile_headers(test_main PRIVATE ${common_headers} <gmock/gmock.h>)

# The dense reference is the one part that computes.
file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" support/*.cpp)
list(REMOVE_ITEM sources support/main.cpp)
add_library(test_support STATIC ${sources} $<TARGET_OBJECTS:test_main>)
target_include_directories(test_support PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC groundwire groundwire_internals GTest::gmock)
target_compile_definitions(test_support PUBLIC
  SHARED_DIR="${PROJECT_SOURCE_DIR}/../shared" STORED_DIR="${CMAKE_CURRENT_SOURCE_DIR}/stored")
compile_by_folder(test_support)
optimise_less(-O2 test_support)

add_test_program(library_tests library test_support)
add_test_program(reading_tests reading test_support LibArchive::LibArchive ZLIB::ZLIB)
add_test_program(methods_tests methods test_support)
add_test_program(directed_tests directed test_support PkgConfig::GMP)
add_test_program(connectivity_tests connectivity test_support)
add_test_program(trace_tests trace test_support)
add_test_program(internals_tests internals test_support hwy::hwy)
add_test_program(outages_tests outages test_support)
add_test_program(plans_tests plans test_support)
add_test_program(what_if_tests what_if test_support)
target_sources(what_if_tests PRIVATE directed/reference.cpp)
add_test_program(traffic_tests traffic test_support)
target_sources(traffic_tests PRIVATE ../bench/scaling/traffic.cpp)
target_include_directories(traffic_tests PRIVATE ../bench)
add_test_program(command_tests command GTest::gtest_main nlohmann_json::nlohmann_json)
add_test_program(host_tests host GTest::gtest_main ${CMAKE_DL_LIBS})
target_compile_definitions(command_tests PRIVATE
  COMMAND_PATH="$<TARGET_FILE:groundwire_command>" LAUNCHER_PATH="${MPIEXEC_EXECUTABLE}"
  STORED_DIR="${CMAKE_CURRENT_SOURCE_DIR}/stored")
add_library(terminate_in_metis MODULE host/terminate_in_metis.cpp)
target_link_libraries(terminate_in_metis PRIVATE ${CMAKE_DL_LIBS})
target_compile_definitions(command_tests PRIVATE
  TERMINATE_IN_METIS_PATH="$<TARGET_FILE:terminate_in_metis>")
add_dependencies(command_tests groundwire_command terminate_in_metis)
add_test_program(report_tests report GTest::gtest_main nlohmann_json::nlohmann_json)
add_dependencies(report_tests groundwire_command groundwire_paper)
target_compile_definitions(report_tests PRIVATE PAPER_PATH="$<TARGET_FILE:groundwire_paper>"
  COMMAND_PATH="$<TARGET_FILE:groundwire_command>" LAUNCHER_PATH="${MPIEXEC_EXECUTABLE}")

# ./dev fuzz builds this with clang. Here it is only kept compiling, and linted.
add_library(fuzz_target OBJECT fuzz/fuzz_target.cpp)
target_link_libraries(fuzz_target PRIVATE groundwire groundwire_internals ZLIB::ZLIB)
optimise_less(-O0 fuzz_target)

set(GROUNDWIRE_TEST_SECONDS 1200 CACHE STRING "After how long a test counts as hung")
# The tests stay on one machine. Without its drivers for networks (mtl), Open MPI starts 0.2 s sooner.
set(environment
  OMPI_MCA_mtl=^ofi,psm,psm2 OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
  OMPI_MCA_hwloc_base_binding_policy=none PRTE_MCA_hwloc_default_binding_policy=none
  OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1 OMPI_MCA_odls_base_sigkill_timeout=0
  OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1)

add_library(yield_when_idle MODULE mpich/yield_when_idle.cpp)
target_link_libraries(yield_when_idle PRIVATE ${CMAKE_DL_LIBS})
include(CheckCXXSymbolExists)
set(CMAKE_REQUIRED_LIBRARIES MPI::MPI_CXX)
check_cxx_symbol_exists(MPICH_VERSION mpi.h GROUNDWIRE_ON_MPICH)
if(GROUNDWIRE_ON_MPICH)
  list(APPEND environment LD_PRELOAD=$<TARGET_FILE:yield_when_idle>)
endif()

# Tests run side by side, each on a core of its own, where its ranks take turns. A rank that had to
# yield to another test would wait a whole time slice for each message.
function(add_test_command name)
  add_test(NAME ${name} COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/support/in_own_folder.sh" ${ARGN})
  set_tests_properties(${name} PROPERTIES
    PROCESSOR_AFFINITY ON TIMEOUT ${GROUNDWIRE_TEST_SECONDS} ENVIRONMENT "${environment}")
endfunction()

function(add_parallel_test name program ranks)
  add_test_command(${name}
    ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:${program}> ${ARGN})
  # Two ranks do run at once. These tests go first, while two cores are free together.
  if(ranks EQUAL 2)
    set_tests_properties(${name} PROPERTIES PROCESSORS 2 COST 1000)
  endif()
endfunction()

# The longest come first.
foreach(ranks 3 2 1)
  add_parallel_test(methods_on_${ranks}_ranks methods_tests ${ranks} --gtest_filter=-Paths/*)
  add_parallel_test(paths_on_${ranks}_ranks methods_tests ${ranks} --gtest_filter=Paths/*)
  add_parallel_test(directed_on_${ranks}_ranks directed_tests ${ranks})
  add_parallel_test(outages_on_${ranks}_ranks outages_tests ${ranks})
  add_parallel_test(plans_on_${ranks}_ranks plans_tests ${ranks})
  add_parallel_test(what_if_on_${ranks}_ranks what_if_tests ${ranks})
  add_parallel_test(connectivity_on_${ranks}_ranks connectivity_tests ${ranks})
  add_parallel_test(trace_on_${ranks}_ranks trace_tests ${ranks})
endforeach()
# In parts, so that they share the cores.
add_test_command(command $<TARGET_FILE:command_tests> --gtest_filter=Command.*-*SharedInput*)
add_test_command(command_on_shared_inputs $<TARGET_FILE:command_tests> --gtest_filter=*SharedInput*)
add_test_command(command_stopped_and_resumed $<TARGET_FILE:command_tests> --gtest_filter=-Command.*)
foreach(ranks 5 3 2 1)
  add_parallel_test(library_on_${ranks}_ranks library_tests ${ranks})
  add_parallel_test(internals_on_${ranks}_ranks internals_tests ${ranks})
endforeach()
foreach(ranks 3 1)
  add_parallel_test(reading_on_${ranks}_ranks reading_tests ${ranks})
endforeach()
add_parallel_test(reading_on_2_ranks reading_tests 2 --gtest_filter=RandomFiles.*)
add_parallel_test(traffic_on_5_ranks traffic_tests 5)
add_test_command(report $<TARGET_FILE:report_tests>)
add_test_command(download "${CMAKE_CURRENT_SOURCE_DIR}/jobs/download_test.sh" "${PROJECT_BINARY_DIR}")
add_test_command(launch "${CMAKE_CURRENT_SOURCE_DIR}/host/launch_test.sh"
  $<TARGET_FILE:groundwire_command> ${MPIEXEC_EXECUTABLE})

# Each of these starts and ends MPI, which a process can do only once.
foreach(case StartsAndEndsEverythingItself LeavesTheHostsPetscRunning NeedsOnlyItsOwnRanks
             LeaksNoPetscObject DoesWithoutHypreAndMumps KeepsItsRandomNumbersAndSignalHandlers
             GetsASigtermThatComesInsideMetis)
  add_parallel_test(host_${case} host_tests 3 --gtest_filter=Host.${case})
endforeach()

if(GROUNDWIRE_PYTHON)
  set(pytest env "PYTHONPATH=${PROJECT_BINARY_DIR}/python" "GROUNDWIRE_COMMAND=$<TARGET_FILE:groundwire_command>"
             "GROUNDWIRE_LAUNCHER=${MPIEXEC_EXECUTABLE}" "${Python_EXECUTABLE}" -B -m pytest)
  set(python_tests "${CMAKE_CURRENT_SOURCE_DIR}/python")
  add_test_command(python ${pytest} "${python_tests}" "--ignore=${python_tests}/ranks_test.py")
  foreach(ranks 3 2)
    add_test_command(python_on_${ranks}_ranks
      ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${pytest} "${python_tests}/ranks_test.py")
  endforeach()
endif()

set(manual "${CMAKE_CURRENT_SOURCE_DIR}/manual")
add_test_command(readme "${manual}/commands_test.sh" "${PROJECT_BINARY_DIR}"
  "${PROJECT_SOURCE_DIR}/README.md")
file(GLOB example_inputs CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/docs/examples/*.csv"
  "${PROJECT_SOURCE_DIR}/docs/examples/*.g2o" "${PROJECT_SOURCE_DIR}/docs/examples/*.m")
foreach(recipe consensus influence pose-graphs power-grids)
  add_test_command(recipe_${recipe} "${manual}/commands_test.sh" "${PROJECT_BINARY_DIR}"
    "${PROJECT_SOURCE_DIR}/docs/recipes/${recipe}.md" ${example_inputs})
endforeach()
add_test_command(links "${manual}/links_test.sh")
add_test_command(directed_page "${manual}/commands_test.sh" "${PROJECT_BINARY_DIR}"
  "${PROJECT_SOURCE_DIR}/docs/directed.md")
add_test_command(wrong_quotes "${manual}/find_quotes_test.sh")

# An error on one rank alone ends all ranks: those of the command, and those of a program that
# catches it.
add_library(lone_fault MODULE host/lone_error/fault.cpp)
target_link_libraries(lone_fault PRIVATE MPI::MPI_CXX groundwire_internals ${CMAKE_DL_LIBS})
add_executable(catching_host host/lone_error/catching_host.cpp)
target_link_libraries(catching_host PRIVATE groundwire PkgConfig::PETSC)
optimise_less(-O0 lone_fault catching_host)
function(add_lone_error_test name fault program)
  add_test_command(lone_error_${name} "${CMAKE_CURRENT_SOURCE_DIR}/host/lone_error/lone_error_test.sh"
    ${MPIEXEC_EXECUTABLE} $<TARGET_FILE:lone_fault> ${fault} $<TARGET_FILE:${program}> ${ARGN})
endfunction()
add_lone_error_test(in_the_command 1:new groundwire_command
  solve gen:social:5000 --grounded 0 -k 3 --preconditioner cholesky)
add_lone_error_test(in_a_program 2:petsc catching_host auto)
add_lone_error_test(before_mpi_ends 0:new catching_host cholesky mpi)
add_lone_error_test(before_petsc_ends 0:petsc catching_host auto petsc)
