stiles_library(mpdata PUBLIC stiles::core)
