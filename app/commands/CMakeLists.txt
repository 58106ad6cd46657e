stiles_library(commands PUBLIC stiles::study stiles::report PRIVATE CLI11::CLI11)
