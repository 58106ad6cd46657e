stiles_library(physics PUBLIC stiles::core stiles::elliptic)
