stiles_library(study PUBLIC stiles::run)
