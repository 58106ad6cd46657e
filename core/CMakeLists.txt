stiles_library(core PUBLIC MPI::MPI_CXX fmt::fmt xsimd)
