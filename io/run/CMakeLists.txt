stiles_library(run_files PUBLIC stiles::config stiles::netcdf stiles::analysis)
