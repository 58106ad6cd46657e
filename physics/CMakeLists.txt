stiles_library(physics PUBLIC stiles::core stiles::mpdata stiles::elliptic)
