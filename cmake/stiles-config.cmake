# find_package(stiles) gives the target stiles::mpdata.
include(${CMAKE_CURRENT_LIST_DIR}/core_dependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/stiles-targets.cmake)
