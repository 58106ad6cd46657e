cmake_minimum_required(VERSION 3.20)
project(stiles VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Implicit large-eddy simulation of convection in rotating stars")

set(STILES_ARCH native CACHE STRING "Instruction set, as for -march; empty for the compiler's own")
option(STILES_WERROR "Treat compiler warnings as errors" OFF)
option(STILES_TESTS "Build the tests" OFF)
string(COMPARE EQUAL ${CMAKE_SOURCE_DIR} ${PROJECT_SOURCE_DIR} top_level)
option(STILES_PROGRAM "Build the program, and not only the mpdata library" ${top_level})
if(top_level AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, RelWithDebInfo or Debug" FORCE)
endif()

include(cmake/targets.cmake)
include(cmake/core_dependencies.cmake)
add_subdirectory(core)
add_subdirectory(mpdata)

if(STILES_PROGRAM)
  include(cmake/dependencies.cmake)
  foreach(folder elliptic spectral physics iles twin analysis
                 io io/netcdf io/config io/run app app/cluster app/run app/report study app/commands)
    add_subdirectory(${folder})
  endforeach()
  if(STILES_TESTS)
    enable_testing()
    add_subdirectory(tests)
  endif()
endif()

include(cmake/install.cmake)
