# What core and mpdata need. It is installed too, for find_package(stiles).
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(xsimd REQUIRED)
# Its own check of a version accepts only the same major one.
if(xsimd_VERSION VERSION_LESS 8)
  message(FATAL_ERROR "stiles needs xsimd 8 or later, but found ${xsimd_VERSION} in ${xsimd_DIR}. "
                      "Set xsimd_ROOT to a later one.")
endif()
if(NOT TARGET xtl)
  # Debian 12's xsimd links to xtl, which it neither needs nor installs.
  set_target_properties(xsimd PROPERTIES INTERFACE_LINK_LIBRARIES "")
endif()
