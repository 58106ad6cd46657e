stiles_library(netcdf PUBLIC stiles::io ${HDF5_C_HL_LIBRARIES} ${HDF5_C_LIBRARIES})
target_include_directories(stiles_netcdf SYSTEM PUBLIC ${HDF5_C_INCLUDE_DIRS})
