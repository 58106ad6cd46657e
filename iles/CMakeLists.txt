stiles_library(iles PUBLIC stiles::physics stiles::mpdata stiles::elliptic)
