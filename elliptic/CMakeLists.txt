stiles_library(elliptic PUBLIC stiles::core
               PRIVATE PkgConfig::PETSC PkgConfig::FFTW LAPACK::LAPACK ${CMAKE_DL_LIBS})
target_compile_options(stiles_elliptic PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3>)
