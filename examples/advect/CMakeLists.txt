cmake_minimum_required(VERSION 3.20)
project(advect LANGUAGES CXX)

set(STILES_GIT_URL "" CACHE STRING "Where to fetch stiles from; empty for an installed one")
if(STILES_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(stiles GIT_REPOSITORY ${STILES_GIT_URL} GIT_TAG origin/HEAD)
  FetchContent_MakeAvailable(stiles)
else()
  find_package(stiles 0.1 REQUIRED)
endif()

add_executable(advect advect.cpp)
target_link_libraries(advect PRIVATE stiles::mpdata)
