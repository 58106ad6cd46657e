stiles_library(run PUBLIC stiles::cluster)
