stiles_library(twin PUBLIC stiles::physics stiles::spectral)
target_compile_options(stiles_twin PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3>)
