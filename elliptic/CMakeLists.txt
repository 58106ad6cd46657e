stiles_library(elliptic PUBLIC stiles::fourier
               PRIVATE PkgConfig::PETSC LAPACK::LAPACK ${CMAKE_DL_LIBS})
target_compile_options(stiles_elliptic PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3>)
