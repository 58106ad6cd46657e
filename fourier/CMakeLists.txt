stiles_library(fourier PUBLIC stiles::core)
target_compile_options(stiles_fourier PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3>)
