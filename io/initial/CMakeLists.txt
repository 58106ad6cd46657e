# For netCDF-3. Debian's parallel build, which shares our HDF5, has its own name and folder.
find_library(NETCDF_LIBRARY NAMES netcdf_mpi netcdf REQUIRED)
cmake_path(GET NETCDF_LIBRARY PARENT_PATH netcdf_folder)
find_path(NETCDF_INCLUDE_DIR netcdf.h REQUIRED
          HINTS ${netcdf_folder}/netcdf/mpi/include ${netcdf_folder}/../include)

stiles_library(initial PUBLIC stiles::physics stiles::netcdf PRIVATE ${NETCDF_LIBRARY})
target_include_directories(stiles_initial SYSTEM PRIVATE ${NETCDF_INCLUDE_DIR})
