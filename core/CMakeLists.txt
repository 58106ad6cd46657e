stiles_library(core PUBLIC MPI::MPI_CXX Threads::Threads fmt::fmt xsimd)
target_compile_options(stiles_core PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3>)
