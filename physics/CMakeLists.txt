stiles_library(physics PUBLIC stiles::core)
