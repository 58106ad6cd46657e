stiles_library(iles PUBLIC stiles::physics stiles::mpdata stiles::elliptic PRIVATE PkgConfig::FFTW)
file(GLOB magnetic_sources CONFIGURE_DEPENDS magnetic/*.cpp)
target_sources(stiles_iles PRIVATE ${magnetic_sources})
# Their plain loops are left to the compiler to vectorise.
set_source_files_properties(magnetic/polar_filter.cpp magnetic/face_values.cpp
                            PROPERTIES COMPILE_OPTIONS $<$<NOT:$<CONFIG:Debug>>:-O3>)
