stiles_library(analysis PUBLIC stiles::spectral stiles::physics PRIVATE LAPACK::LAPACK)
target_compile_options(stiles_analysis PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3>)
