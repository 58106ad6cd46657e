stiles_library(spectral PUBLIC stiles::core PRIVATE PkgConfig::FFTW)
target_compile_options(stiles_spectral PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3>)
