cmake_minimum_required(VERSION 3.20)
project(stiles VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Implicit large-eddy simulation of convection in rotating stars")

set(STILES_ARCH native CACHE STRING "Instruction set, as for -march; empty for the compiler's own")
option(STILES_WERROR "Treat compiler warnings as errors" OFF)
option(STILES_TESTS "Build the tests" OFF)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, RelWithDebInfo or Debug" FORCE)
endif()

include(cmake/targets.cmake)
include(cmake/dependencies.cmake)

foreach(folder core mpdata elliptic physics io app)
  add_subdirectory(${folder})
endforeach()

if(STILES_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
