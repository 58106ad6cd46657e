stiles_library(elliptic PUBLIC stiles::fourier
               PRIVATE PkgConfig::PETSC LAPACK::LAPACK ${CMAKE_DL_LIBS})
target_compile_options(stiles_elliptic PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3>)

# The fast vectors need a private header of PETSc, which may be missing or may change. The probe is
# the file that uses it.
if(NOT DEFINED STILES_FAST_VECTORS)
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  try_compile(STILES_FAST_VECTORS ${CMAKE_CURRENT_BINARY_DIR}/probe
              SOURCES ${CMAKE_CURRENT_SOURCE_DIR}/petsc_vector.cpp CXX_STANDARD 20
              CMAKE_FLAGS -DINCLUDE_DIRECTORIES=${PROJECT_SOURCE_DIR}
              LINK_LIBRARIES PkgConfig::PETSC MPI::MPI_CXX fmt::fmt xsimd OUTPUT_VARIABLE log)
  if(NOT STILES_FAST_VECTORS)
    file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/probe.log "${log}")
    message(WARNING "This PETSc's petsc/private/vecimpl.h is missing or does not suit stiles, so "
                    "the pressure solve will take PETSc's own vectors, which are slower. See "
                    "${CMAKE_CURRENT_BINARY_DIR}/probe.log.")
  endif()
endif()
if(NOT STILES_FAST_VECTORS)
  target_compile_definitions(stiles_elliptic PRIVATE STILES_PLAIN_VECTORS)
endif()
