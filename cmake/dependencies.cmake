# What the program needs beyond core_dependencies.cmake.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__GLIBCXX__ cstddef STILES_HAS_LIBSTDCXX)
if(NOT CMAKE_SYSTEM_NAME STREQUAL Linux OR NOT STILES_HAS_LIBSTDCXX)
  message(FATAL_ERROR "stiles needs Linux and libstdc++. Elsewhere, use a container, or build only "
                      "the mpdata library with -DSTILES_PROGRAM=OFF.")
endif()

find_package(PkgConfig REQUIRED)
pkg_check_modules(PETSC REQUIRED IMPORTED_TARGET PETSc>=3.18)
find_file(petsc_settings petscconf.h HINTS ${PETSC_INCLUDE_DIRS} ${PETSC_INCLUDEDIR} REQUIRED)
file(STRINGS ${petsc_settings} petsc_scalars REGEX "^#define PETSC_USE_(COMPLEX|REAL_DOUBLE) ")
unset(petsc_settings CACHE)
if(petsc_scalars MATCHES COMPLEX OR NOT petsc_scalars MATCHES REAL_DOUBLE)
  message(FATAL_ERROR "stiles needs PETSc with real scalars in double precision, but found another "
                      "in ${PETSC_PREFIX}. Put a real one first in CMAKE_PREFIX_PATH.")
endif()
find_package(LAPACK REQUIRED)

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 REQUIRED COMPONENTS C HL)
# The second is the name in the package of HDF5 2.
if(NOT HDF5_IS_PARALLEL AND NOT HDF5_PROVIDES_PARALLEL)
  message(FATAL_ERROR "stiles needs the parallel build of HDF5, but found a serial one in "
                      "${HDF5_INCLUDE_DIRS}. Set HDF5_ROOT to a parallel one.")
endif()

find_package(yaml-cpp REQUIRED)
if(NOT TARGET yaml-cpp)
  # From version 0.8 on, the target that knows the headers is yaml-cpp::yaml-cpp.
  add_library(yaml-cpp INTERFACE IMPORTED)
  target_link_libraries(yaml-cpp INTERFACE yaml-cpp::yaml-cpp)
endif()
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
