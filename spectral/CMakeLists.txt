stiles_library(spectral PUBLIC stiles::fourier)
target_compile_options(stiles_spectral PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3>)
