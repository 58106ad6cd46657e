stiles_library(elliptic PUBLIC stiles::core
               PRIVATE PkgConfig::PETSC PkgConfig::FFTW LAPACK::LAPACK ${CMAKE_DL_LIBS})
