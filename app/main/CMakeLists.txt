add_executable(stiles main.cpp library_threads.cpp)
target_link_libraries(stiles PRIVATE stiles::commands)
stiles_compile_options(stiles)
set_target_properties(stiles PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_sources(stiles PRIVATE needed_extensions.cpp processor_check.cpp tuned_builds.cpp)
  set_source_files_properties(library_threads.cpp processor_check.cpp PROPERTIES
                              COMPILE_OPTIONS -march=x86-64 SKIP_UNITY_BUILD_INCLUSION ON)
  include(GNUInstallDirs)
  if(STILES_TUNED_BUILDS)
    file(RELATIVE_PATH tuned_from_bin ${CMAKE_INSTALL_FULL_BINDIR}
         ${CMAKE_INSTALL_FULL_LIBEXECDIR}/stiles)
    install(PROGRAMS ${STILES_TUNED_BUILDS} DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/stiles)
  endif()
  target_compile_definitions(stiles PRIVATE STILES_TUNED_FROM_BIN="${tuned_from_bin}")
endif()
