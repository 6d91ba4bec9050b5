# Built only for ./dev paper and the tests. It sets up its process as the command does.
add_executable(groundwire_paper catalogue.cpp findings_page.cpp main.cpp
  "${PROJECT_SOURCE_DIR}/src/cli/process.cpp")
target_link_libraries(groundwire_paper PRIVATE groundwire groundwire_internals ${CMAKE_DL_LIBS})
optimise_less(-Og groundwire_paper)
