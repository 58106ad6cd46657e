find_package(ZLIB REQUIRED)
stiles_library(stars PUBLIC stiles::netcdf stiles::physics stiles::spectral PRIVATE ZLIB::ZLIB)
