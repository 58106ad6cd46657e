# What core and mpdata need. It is installed too, for find_package(stiles).
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(fmt REQUIRED)
find_package(xsimd REQUIRED)
if(NOT TARGET xtl)
  # Debian 12's xsimd links to xtl, which it neither needs nor installs.
  set_target_properties(xsimd PROPERTIES INTERFACE_LINK_LIBRARIES "")
endif()
