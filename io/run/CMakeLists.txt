stiles_library(run_files PUBLIC stiles::config stiles::netcdf stiles::analysis)
file(GLOB more_sources CONFIGURE_DEPENDS series/*.cpp)
target_sources(stiles_run_files PRIVATE ${more_sources})
