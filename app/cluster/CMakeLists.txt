stiles_library(cluster PUBLIC stiles::app)
