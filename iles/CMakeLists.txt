stiles_library(iles PUBLIC stiles::physics stiles::mpdata stiles::elliptic)
file(GLOB more_sources CONFIGURE_DEPENDS diffusion/*.cpp magnetic/*.cpp)
target_sources(stiles_iles PRIVATE ${more_sources})
# Their plain loops are left to the compiler to vectorise.
set_source_files_properties(flow_report.cpp diffusion/diffusion_force.cpp magnetic/axis.cpp
                            magnetic/face_values.cpp
                            PROPERTIES COMPILE_OPTIONS $<$<NOT:$<CONFIG:Debug>>:-O3>)
