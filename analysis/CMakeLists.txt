stiles_library(analysis PUBLIC stiles::spectral stiles::twin stiles::physics PRIVATE LAPACK::LAPACK)
